using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace CsgmDsl;

/// <summary>The dual values, or shadow prices, of an optimal solve, by the name of a constraint or of a variable.</summary>
/// <remarks>
/// Element k of a constraint is the rate at which the optimal value changes as the right side of its condition k rises. Conditions count by row,
/// and then as written. Element k of a variable is the same for the bound that its element k lies on, or zero.
/// </remarks>
[SuppressMessage("Naming", "CA1710:Identifiers should have correct suffix", Justification = "It is named like TermValues.")]
public sealed class DualValues : IReadOnlyDictionary<string, IReadOnlyList<double>>
{
    private readonly Dictionary<string, IReadOnlyList<double>> _members;

    internal DualValues(Dictionary<string, IReadOnlyList<double>> members) => _members = members;

    /// <summary>The number of constraints and variables, or zero if there are no dual values.</summary>
    public int Count => _members.Count;

    /// <summary>The names of the constraints, then of the variables.</summary>
    public IEnumerable<string> Keys => _members.Keys;

    /// <inheritdoc/>
    public IEnumerable<IReadOnlyList<double>> Values => _members.Values;

    internal static DualValues None { get; } = new([]);

    /// <summary>The dual values of the constraint or the variable called <paramref name="key"/>.</summary>
    /// <exception cref="KeyNotFoundException">There is no such member, or the solve has no dual values.</exception>
    public IReadOnlyList<double> this[string key] => TryGetValue(key, out IReadOnlyList<double>? values) ? values : throw new KeyNotFoundException(Count == 0
        ? "There are no dual values. They come with the status Optimal, from a generated Solve with SolveOptions.ReportDuals set."
        : $"There is no constraint or variable called {key}. The names are: {string.Join(", ", Keys)}.");

    /// <inheritdoc/>
    public bool ContainsKey(string key) => _members.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(string key, [MaybeNullWhen(false)] out IReadOnlyList<double> value) => _members.TryGetValue(key, out value);

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, IReadOnlyList<double>>> GetEnumerator() => _members.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

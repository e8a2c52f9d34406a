using System.Collections;
using System.Text.Json.Serialization;
using CsgmDsl.Numerics;

namespace CsgmDsl;

/// <summary>One term's share of the objective.</summary>
/// <param name="Name">The member that declares the term.</param>
/// <param name="Value">Its value at the returned point.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct TermValue(string Name, double Value);

/// <summary>The objective broken down by term. Up to 16 values are held without allocating.</summary>
public readonly struct TermValues : IReadOnlyList<TermValue>
{
    private readonly string[]? _names;
    private readonly double[]? _many;
    private readonly LaneBuffer _few;

    internal TermValues(string[] names, ReadOnlySpan<double> values, double sign = 1)
    {
        _names = names;
        if (values.Length > LaneBuffer.Length)
            _many = values.ToArray();
        else
            values.CopyTo(_few);
        for (int t = 0; sign < 0 && t < values.Length; t++)
            (_many is null ? ref _few[t] : ref _many[t]) = 0.0 - values[t];
    }

    /// <summary>The number of terms.</summary>
    public int Count => _names?.Length ?? 0;

    /// <summary>The term at a position, in the order declared.</summary>
    public TermValue this[int index] =>
        (uint)index < (uint)Count ? new(_names![index], _many?[index] ?? _few[index]) : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The value of the term that the member called <paramref name="name"/> declares.</summary>
    /// <exception cref="KeyNotFoundException">There is no such term.</exception>
    public double this[string name] => Array.IndexOf(_names ?? [], name) is int index and >= 0
        ? this[index].Value
        : throw new KeyNotFoundException($"There is no term called {name}. The terms are: {string.Join(", ", _names ?? [])}.");

    /// <inheritdoc/>
    public IEnumerator<TermValue> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

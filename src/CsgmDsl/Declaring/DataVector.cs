using System.ComponentModel;

namespace CsgmDsl;

/// <summary>A list or an array of numbers that is not a span of <see cref="double"/>. It converts by itself, so that <c>Dot</c> can take it.</summary>
/// <remarks>Overloads of <c>Dot</c> for each of those types would make a call with a collection expression ambiguous.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct DataVector
{
    private readonly System.Collections.ICollection? _values;

    private DataVector(System.Collections.ICollection? values) => _values = values;

    internal bool IsNull => _values is null;

    internal int Length => _values?.Count ?? 0;

    internal double this[int index] => _values switch
    {
        List<double> values => values[index],
        List<int> values => values[index],
        float[] values => values[index],
        _ => ((int[])_values!)[index],
    };

    /// <summary>Takes a list.</summary>
    public static implicit operator DataVector(List<double>? values) => new(values);

    /// <summary>Takes a list of whole numbers.</summary>
    public static implicit operator DataVector(List<int>? values) => new(values);

    /// <summary>Takes an array of whole numbers.</summary>
    public static implicit operator DataVector(int[]? values) => new(values);

    /// <summary>Takes an array of floats.</summary>
    public static implicit operator DataVector(float[]? values) => new(values);
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CsgmDsl.Kernels;

/// <summary>The user's object behind a variable of many elements, seen as one flat run of them.</summary>
internal abstract class VariableStore
{
    public abstract void CopyTo(Span<double> x);

    public abstract void CopyFrom(ReadOnlySpan<double> x);

    /// <summary>The sizes or the keys that say which element is which.</summary>
    public abstract IEnumerable<string> Layout();

    /// <summary>Drops every reference to the user's objects.</summary>
    public abstract void Release();
}

/// <summary>A vector, a matrix, or the rows of a jagged array.</summary>
internal sealed class ArrayStore : VariableStore
{
    public List<Array> Arrays { get; } = [];

    /// <summary>The rows, unless it is a vector.</summary>
    public Grid Grid { get; } = new();

    public override void CopyTo(Span<double> x)
    {
        foreach (Array array in Arrays)
        {
            Elements(array).CopyTo(x);
            x = x[array.Length..];
        }
    }

    public override void CopyFrom(ReadOnlySpan<double> x)
    {
        foreach (Array array in Arrays)
        {
            x[..array.Length].CopyTo(Elements(array));
            x = x[array.Length..];
        }
    }

    public override IEnumerable<string> Layout() =>
        Arrays.Select(array => FormattableString.Invariant(
            array.Rank == 2 ? $"{array.GetLength(0)}x{array.GetLength(1)}" : (FormattableString)$"{array.Length}"));

    public override void Release() => Arrays.Clear();

    private static Span<double> Elements(Array array) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);
}

/// <summary>The values of a dictionary, in the order that it enumerates them.</summary>
internal sealed class KeyedStore<TKey> : VariableStore
    where TKey : notnull
{
    private Dictionary<TKey, double>? _values;

    public List<TKey> Keys { get; } = [];

    public Dictionary<TKey, int> Positions { get; private set; } = [];

    public void Take(Dictionary<TKey, double> values)
    {
        _values = values;
        if (!ReferenceEquals(Positions.Comparer, values.Comparer))
            Positions = new Dictionary<TKey, int>(values.Comparer);
        foreach (TKey key in values.Keys)
        {
            Positions[key] = Keys.Count;
            Keys.Add(key);
        }
    }

    public override void CopyTo(Span<double> x)
    {
        for (int k = 0; k < Keys.Count; k++)
            x[k] = _values![Keys[k]];
    }

    public override void CopyFrom(ReadOnlySpan<double> x)
    {
        for (int k = 0; k < Keys.Count; k++)
            _values![Keys[k]] = x[k];
    }

    public override IEnumerable<string> Layout() => Keys.Select(key => FormattableString.Invariant($"{key}"));

    public override void Release()
    {
        _values = null;
        Keys.Clear();
        Positions.Clear();
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Preparation;

/// <summary>
/// The strict upper triangle of a symmetric matrix, by columns. A long column is sorted, so that a dense one can be read as a vector.
/// </summary>
internal sealed class UpperTriangle
{
    /// <summary>The length from which a column is worth vector arithmetic.</summary>
    private const int LongColumn = 8;

    private Buffer<int> _starts = new();
    private Buffer<int> _indices = new();
    private Buffer<double> _values = new();

    public ReadOnlySpan<int> Starts => _starts.Span;

    public ReadOnlySpan<int> Indices => _indices.Span;

    public Span<double> Values => _values.Span;

    public long BytesHeld => _starts.Bytes + _indices.Bytes + _values.Bytes;

    [MethodImpl(Jit.Inline)]
    public ReadOnlySpan<int> IndicesOf(int column) => Indices[_starts[column].._starts[column + 1]];

    [MethodImpl(Jit.Inline)]
    public Span<double> ValuesOf(int column) => Values[_starts[column].._starts[column + 1]];

    public void Reset(int columns, int entries)
    {
        _starts.Truncate(0);
        _indices.Truncate(0);
        _values.Truncate(0);
        _starts.Room(columns + 1);
        _indices.Room(entries);
        _values.Room(entries);
        _starts.Add(0);
    }

    /// <summary>Room for the entries of the next column, which <see cref="EndColumn"/> takes in.</summary>
    [MethodImpl(Jit.Inline)]
    public void BeginColumn(int most, out Span<int> indices, out Span<double> values)
    {
        indices = _indices.Room(most);
        values = _values.Room(most);
    }

    [MethodImpl(Jit.Inline)]
    public void EndColumn(int length)
    {
        if (length >= LongColumn)
            Sort(_indices.Room(length), _values.Room(length));
        _indices.Truncate(_indices.Count + length);
        _values.Truncate(_indices.Count);
        _starts.Add(_indices.Count);
    }

    /// <summary>
    /// Adds the product of <paramref name="vector"/> with some columns, and <paramref name="mirror"/> times that with their transposes.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void AddProduct(int first, int end, double mirror, ReadOnlySpan<double> vector, Span<double> result)
    {
        ReadOnlySpan<int> starts = Starts;
        if (starts[first] == starts[end])
            return;

        // An index is less than its column, and the two slices check that every column is inside.
        ref double input = ref MemoryMarshal.GetReference(vector[..end]);
        ref double output = ref MemoryMarshal.GetReference(result[..end]);
        ref int indices = ref MemoryMarshal.GetReference(Indices);
        ref double values = ref MemoryMarshal.GetReference(Values);
        nint e = starts[first];
        for (int k = first; k < end; k++)
        {
            (nint stop, double element, double total) = (starts[k + 1], Unsafe.Add(ref input, k), 0);
            int length = (int)(stop - e);
            if (length >= LongColumn && Unsafe.Add(ref indices, stop - 1) - Unsafe.Add(ref indices, e) == length - 1)
            {
                ReadOnlySpan<double> dense = MemoryMarshal.CreateSpan(ref Unsafe.Add(ref values, e), length);
                total = Vectors.Dot(dense, vector[Unsafe.Add(ref indices, e)..]);
                Vectors.AddScaled(result.Slice(Unsafe.Add(ref indices, e), length), element, dense);
                e = stop;
            }

            for (; e < stop; e++)
            {
                (nint i, double value) = (Unsafe.Add(ref indices, e), Unsafe.Add(ref values, e));
                total += value * Unsafe.Add(ref input, i);
                Unsafe.Add(ref output, i) += value * element;
            }

            Unsafe.Add(ref output, k) += mirror * total;
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Sort(Span<int> indices, Span<double> values)
    {
        // Most columns are in order, or are so but for a few entries such as an intercept, and insertion suits those.
        int moves = 4 * indices.Length;
        for (int e = 1; e < indices.Length; e++)
        {
            if (indices[e] > indices[e - 1])
                continue;
            (int index, double value, int place) = (indices[e], values[e], e);
            for (; place > 0 && indices[place - 1] > index; place--, moves--)
                (indices[place], values[place]) = (indices[place - 1], values[place - 1]);
            (indices[place], values[place]) = (index, value);
            if (moves < 0)
            {
                indices.Sort(values);
                return;
            }
        }
    }
}

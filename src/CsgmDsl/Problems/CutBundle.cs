using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>The latest evaluations. Each is a cut, f(y) ≥ f(xᵢ) + gᵢ·(y − xᵢ).</summary>
internal sealed class CutBundle
{
    private double[] _store = [];
    private int _dimension;
    private int _stride;
    private int _next;

    public int Capacity { get; private set; }

    public int Count { get; private set; }

    /// <summary>A proof rests on at most n + 1 cuts, and the dilation method surrounds the minimiser within a few times that.</summary>
    public void Start(int dimension)
    {
        _dimension = dimension;
        _stride = 2 + (2 * dimension);
        Capacity = (6 * dimension) + 20;
        (_next, Count) = (0, 0);
        Arrays.Reserve(ref _store, Capacity * _stride);
    }

    public double Value(int age) => Entry(age)[0];

    /// <summary>Whether the point missed a condition.</summary>
    public bool IsViolating(int age) => Entry(age)[1] > 0;

    public ReadOnlySpan<double> Point(int age) => Entry(age).Slice(2, _dimension);

    public ReadOnlySpan<double> Gradient(int age) => Entry(age)[(2 + _dimension)..];

    public void Add(Sample sample)
    {
        _next = (_next + 1) % Capacity;
        Count = Math.Min(Count + 1, Capacity);
        Span<double> entry = Entry(0);
        (entry[0], entry[1]) = (sample.Value, sample.Violation);
        sample.Point.CopyTo(entry[2..]);
        sample.Gradient.CopyTo(entry[(2 + _dimension)..]);
    }

    /// <summary>The newest has the age 0.</summary>
    private Span<double> Entry(int age) => _store.AsSpan((_next - 1 - age + Capacity) % Capacity * _stride, _stride);
}

using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Problems;

/// <summary>The latest evaluations. Each is a cut, f(y) ≥ f(xᵢ) + gᵢ·(y − xᵢ), and likewise for the weighted violation.</summary>
internal sealed class CutBundle
{
    private const int Scalars = 3;

    private double[] _store = [];
    private (int Condition, double Factor)[][]? _violatedRows;
    private int _dimension;
    private int _stride;
    private int _next;

    public int Capacity { get; private set; }

    public int Count { get; private set; }

    /// <summary>A proof rests on at most n + 1 cuts, and the dilation method surrounds the minimiser within a few times that.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="constrained">Whether there are constraints.</param>
    /// <param name="keepsRows">Whether <see cref="ViolatedRows"/> will be asked for.</param>
    public void Start(int dimension, bool constrained, bool keepsRows = false)
    {
        (_dimension, Capacity, _next, Count) = (dimension, (6 * dimension) + 20, 0, 0);
        _stride = Scalars + ((constrained ? 3 : 2) * dimension);
        Arrays.Reserve(ref _store, Capacity * _stride);
        _violatedRows = keepsRows ? new (int, double)[Capacity][] : null;
    }

    public double Value(int index) => _store[index * _stride];

    public double Violation(int index) => _store[(index * _stride) + 1];

    /// <summary>The size of the numbers that went into the violation.</summary>
    public double ViolationMagnitude(int index) => _store[(index * _stride) + 2];

    public Span<double> Point(int index) => Vector(index, 0);

    public Span<double> Gradient(int index) => Vector(index, 1);

    public Span<double> ViolationGradient(int index) => Vector(index, 2);

    /// <summary>The constraints' rows that make up a cut of the violation, with the weights that they had then.</summary>
    public (int Condition, double Factor)[] ViolatedRows(int index) => _violatedRows![index];

    /// <summary>Adds the sample, which must be the point at which the constraints were last evaluated.</summary>
    public void Add(Sample sample, ConstraintSet constraints)
    {
        (_store[_next * _stride], _store[(_next * _stride) + 1]) = (sample.Value, sample.Violation);
        sample.Point.CopyTo(Point(_next));
        sample.Gradient.CopyTo(Gradient(_next));
        if (sample.Violation > 0)
        {
            sample.ViolationGradient.CopyTo(ViolationGradient(_next));
            _store[(_next * _stride) + 2] = constraints.Magnitude();
            _violatedRows?[_next] = constraints.ViolatedRows();
        }

        _next = (_next + 1) % Capacity;
        Count = Math.Min(Count + 1, Capacity);
    }

    private Span<double> Vector(int index, int which) => _store.AsSpan((index * _stride) + Scalars + (which * _dimension), _dimension);
}

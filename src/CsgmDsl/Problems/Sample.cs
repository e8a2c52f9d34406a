using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>Everything that one evaluation found.</summary>
internal sealed class Sample
{
    private double[] _point = [];
    private double[] _gradient = [];
    private double[] _violationGradient = [];
    private int _dimension;
    private bool _constrained;

    public Span<double> Point => _point.AsSpan(0, _dimension);

    /// <summary>The objective, with no penalty.</summary>
    public double Value { get; set; }

    public Span<double> Gradient => _gradient.AsSpan(0, _dimension);

    /// <summary>
    /// What is added to the value when points are compared: the proximal term, and the rounding inside a hand-written oracle.
    /// </summary>
    public double Regularisation { get; set; }

    /// <summary>The weighted violation of the constraints.</summary>
    public double Violation { get; set; }

    /// <summary>Its subgradient, or empty if there are no constraints.</summary>
    public Span<double> ViolationGradient => _violationGradient.AsSpan(0, _constrained ? _dimension : 0);

    public void Prepare(int dimension, bool constrained)
    {
        (_dimension, _constrained) = (dimension, constrained);
        Arrays.Reserve(ref _point, dimension);
        Arrays.Reserve(ref _gradient, dimension);
        Arrays.Reserve(ref _violationGradient, constrained ? dimension : 0);
        (Value, Violation, Regularisation) = (double.PositiveInfinity, 0, 0);
    }

    public void CopyFrom(Sample other)
    {
        Prepare(other._dimension, other._constrained);
        other.Point.CopyTo(Point);
        other.Gradient.CopyTo(Gradient);
        other.ViolationGradient.CopyTo(ViolationGradient);
        (Value, Violation, Regularisation) = (other.Value, other.Violation, other.Regularisation);
    }
}

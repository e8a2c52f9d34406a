using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Tracking;

/// <summary>The answer so far: the lowest feasible point seen or, failing that, the least infeasible, and the best proved bound.</summary>
internal sealed class Incumbent
{
    private double[] _point = [];
    private double[] _terms = [];
    private int _dimension;
    private int _termCount;

    public ReadOnlySpan<double> Point => _point.AsSpan(0, _dimension);

    public ReadOnlySpan<double> Terms => _terms.AsSpan(0, _termCount);

    public double Value { get; private set; }

    /// <summary>What is added to the value when points are compared.</summary>
    public double Regularisation { get; set; }

    public bool IsFeasible { get; private set; }

    /// <summary>The weighted sum of the violations, which ranks infeasible points.</summary>
    public double Infeasibility { get; set; }

    public double MaxViolation { get; private set; }

    public double LowerBound { get; private set; }

    public double Gap => Value - LowerBound;

    /// <summary>Rounding, or a violation within tolerance, can put the value just under the bound. The lower of the two is still a bound.</summary>
    public double ReportedBound => Value < LowerBound ? Value : LowerBound;

    /// <summary>Where the optimum lies, in the user's sign.</summary>
    public (double Lower, double Upper) Interval(double sign)
    {
        double attained = IsFeasible ? Value : double.PositiveInfinity;
        return sign > 0 ? (ReportedBound, attained) : (0.0 - attained, 0.0 - ReportedBound);
    }

    public void Start(ReadOnlySpan<double> start, int termCount, double lowerBound)
    {
        (_dimension, _termCount) = (start.Length, termCount);
        start.CopyTo(Arrays.Reserve(ref _point, _dimension));
        Arrays.Reserve(ref _terms, termCount).Fill(double.NaN);
        (Value, IsFeasible, Infeasibility, MaxViolation) = (double.NaN, false, double.PositiveInfinity, 0);
        LowerBound = lowerBound;
    }

    public void Replace(Sample sample, ReadOnlySpan<double> terms, bool feasible, Violation violation)
    {
        sample.Point.CopyTo(_point);
        terms.CopyTo(_terms);
        (Value, Regularisation, IsFeasible, Infeasibility, MaxViolation) = (sample.Value, sample.Regularisation, feasible, violation.Weighted, violation.Largest);
    }

    /// <summary>Lets the next point offered replace this one.</summary>
    public void Discard() => (IsFeasible, Infeasibility) = (false, double.PositiveInfinity);

    public void ForgetBound() => LowerBound = double.NegativeInfinity;

    public void Raise(double lowerBound)
    {
        if (lowerBound > LowerBound)
            LowerBound = lowerBound;
    }
}

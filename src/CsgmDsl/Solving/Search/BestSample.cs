using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// The point that a subgradient search holds for its best: the lowest feasible one or, failing that, the least infeasible.
/// </summary>
/// <remarks>
/// It steers the search, which may give it up. Appraising a point costs more than evaluating it, so the judge sees it only when that
/// matters.
/// </remarks>
internal sealed class BestSample(Judge judge)
{
    private readonly Reading _reading = new();
    private bool _isOffered;

    public Reading Reading => _reading;

    public ReadOnlySpan<double> Point => _reading.Point;

    public double Value => _reading.Value;

    public double MaxViolation => _reading.MaxViolation;

    public bool IsFeasible { get; private set; }

    /// <summary>What is added to the value when points are compared.</summary>
    public double Regularisation { get; set; }

    /// <summary>The weighted sum of the violations, which ranks infeasible points.</summary>
    public double Infeasibility { get; set; }

    /// <summary>How far the value lies above the judge's bound.</summary>
    public double Gap => Value - judge.LowerBound;

    public void Start(ReadOnlySpan<double> start)
    {
        _reading.Clear(start, 0);
        _isOffered = true;
        Discard();
    }

    public void Replace(Sample sample, ReadOnlySpan<double> terms, bool isFeasible, Violation violation)
    {
        _reading.Set(sample.Point, sample.Value, terms, violation.Largest);
        (IsFeasible, Infeasibility) = (isFeasible, violation.Weighted);
        Regularisation = sample.Regularisation;
        _isOffered = false;
    }

    /// <summary>Lets the next point replace this one.</summary>
    public void Discard() => (IsFeasible, Infeasibility) = (false, double.PositiveInfinity);

    /// <summary>Shows the point to the judge, unless it has seen it.</summary>
    public void Offer()
    {
        if (!_isOffered)
            judge.OfferPoint(_reading);
        _isOffered = true;
    }
}

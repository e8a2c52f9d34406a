using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Programs;
using CsgmDsl.Proof;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Stopping;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>How large the data makes each of the user's variables, and so whether a point has drifted beyond that.</summary>
/// <remarks>
/// A variable's size is that of its origin, centre or nearest bound, plus its unit times the size of the least-squares start.
/// </remarks>
internal sealed class DataRange
{
    private double[] _sizes = [];
    private double[] _widest = [];
    private int _dimension;
    private bool _isMeasured;

    /// <summary>Forgets the runs so far. Until the next, no point is known to have drifted, or to be near.</summary>
    public void Reset(int dimension)
    {
        (_dimension, _isMeasured) = (dimension, false);
        Arrays.Cleared(ref _sizes, dimension);
        Arrays.Cleared(ref _widest, dimension);
    }

    /// <summary>Takes the sizes from the start of a run.</summary>
    /// <param name="program">The program.</param>
    /// <param name="presolve">Has its bounds, its origin and its scaled form.</param>
    /// <param name="start">The start, in that form.</param>
    /// <param name="followsIterates">Whether the origin or the scales come from iterates, which may themselves have drifted.</param>
    public void Measure(ConicProgram program, Presolve presolve, ReadOnlySpan<double> start, bool followsIterates)
    {
        _isMeasured = true;
        double startSize = Math.Max(1, Vectors.MaxAbs(start));
        for (int j = 0; j < _dimension; j++)
        {
            if (presolve.VariablePlaces[j] is not (>= 0 and int place))
                continue;
            (double lower, double upper) = presolve.Bounds(j);
            double placed = Math.Max(Math.Abs(presolve.Origin[j]), Math.Abs(Math.Clamp(program.Variables[j].Centre, lower, upper)));
            _sizes[j] = placed + (startSize * presolve.Form.Scales[place]);
            _widest[j] = followsIterates ? _widest[j] : Math.Max(_widest[j], _sizes[j]);
        }
    }

    /// <summary>
    /// Whether a point lies so far beyond the last run's sizes that a violation which matters could pass for its rounding.
    /// </summary>
    public bool HasDrifted(ReadOnlySpan<double> x) => Exceeds(x, Drift, _sizes);

    /// <summary>The same, or the last run has followed its iterates so far that the data itself is lost in their rounding.</summary>
    public bool IsFar(ReadOnlySpan<double> x) => HasDrifted(x) || Exceeds(x, Runaway, _widest);

    /// <summary>Whether the judge's point lies near enough for its rounding floor to be the data's own.</summary>
    /// <remarks>A variable that is in no term and no binding condition adds nothing to the floor, however far out it is.</remarks>
    public bool HoldsBestPoint(Judge judge)
    {
        if (!_isMeasured)
            return false;
        double ofData = judge.VaryingTerms(_widest.AsSpan(0, _dimension));
        return !Exceeds(judge.Best.Point, FloorDrift, _widest) || (ofData > 0 && judge.VaryingTerms(judge.Best.Point) <= 2 * ofData);
    }

    private bool Exceeds(ReadOnlySpan<double> x, double factor, double[] sizes)
    {
        for (int j = 0; j < _dimension; j++)
        {
            if (sizes[j] > 0 && Math.Abs(x[j]) > factor * sizes[j])
                return true;
        }

        return false;
    }
}

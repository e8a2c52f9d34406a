using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Proof;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Passes the candidates of a run on the program itself to the judge, and ends the run once they are good enough.</summary>
/// <param name="method">The method that runs. It knows how far out a point lies.</param>
internal sealed class OptimumSearch(PrimalDualMethod method) : ICandidateSink
{
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private double[] _tangent = [];
    private double[] _multipliers = [];
    private double[] _zeros = [];
    private bool _hasClosePoint;
    private bool _isConceded;
    private bool _hasBeenAtFloor;
    private bool _triedZeros;

    public bool IsSettled => Judge.HasDecided || _isConceded;

    public bool WatchesIterates => _host.WatchesIterates;

    /// <summary>The best bound that any run's multipliers have proved.</summary>
    public double Bound { get; private set; }

    /// <summary>The point at which they were checked, in all the program's variables.</summary>
    public ReadOnlySpan<double> Tangent => _tangent.AsSpan(0, _program.Variables.Length);

    public Span<double> Multipliers => _multipliers.AsSpan(0, _program.Rows.Length);

    /// <summary>Whether the judge's point lies near enough for its rounding floor to be the data's own.</summary>
    public bool IsNear => Judge.HasFeasiblePoint && method.Range.HoldsBestPoint(Judge);

    /// <summary>Whether that point may owe its feasibility to the rounding of large numbers.</summary>
    public bool IsDoubtful => Judge.BestGrade == Grade.Rounded || (Judge.HasFeasiblePoint && method.Range.HasDrifted(Judge.Best.Point));

    /// <summary>Whether the conditions are known not to clash. Until then, a point that has drifted must meet them outright.</summary>
    public bool TakesFarPoints { get; set; }

    private Judge Judge => _host.Judge;

    public void Reset(ConicProgram program, IConicHost host)
    {
        (_program, _host) = (program, host);
        Bound = double.NegativeInfinity;
        (_triedZeros, TakesFarPoints) = (false, false);
        Arrays.Reserve(ref _tangent, program.Variables.Length);
        Arrays.Reserve(ref _multipliers, program.Rows.Length);
        Arrays.Reserve(ref _zeros, Math.Min(program.Rows.Length, ConicProgram.SmallSize));
        BeginRun();
    }

    public void BeginRun() => (_hasClosePoint, _isConceded, _hasBeenAtFloor) = (false, false, false);

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => Judge.Tolerance.At(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(estimatedGap);

    public void Observe(ReadOnlySpan<double> x, Span<double> y)
    {
        if (!y.IsEmpty)
            Judge.OfferMultipliers(_program, x, y);
        Offer(x);
    }

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y)
    {
        BoundCheck check = Judge.OfferMultipliers(_program, x, y);
        if (check.Bound > Bound)
        {
            Bound = check.Bound;
            x.CopyTo(_tangent);
            y.CopyTo(_multipliers);
            Settle();
        }

        return check.Exists && 2 * check.Drop <= Tolerance(check.Bound);
    }

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        bool isClose = Offer(x) >= Grade.Rounded;
        _hasClosePoint |= isClose;
        Settle();
        return isClose;
    }

    public void Concede()
    {
        // A minimum of zero may need no multipliers at all, and iterations only approach that.
        if (!_triedZeros && Judge.HasFeasiblePoint && Judge.LowerBound < 0 && Judge.Best.Value >= 0 && double.IsFinite(Bound))
        {
            _triedZeros = true;
            OfferMultipliers(Tangent, Arrays.Cleared(ref _zeros, _program.Rows.Length));
        }

        // The floor is a generous estimate, so the iterations get one more chance to come well under it.
        _isConceded = Judge.IsWithin(_hasBeenAtFloor ? Standard.Floor : Standard.Tolerance);
        _hasBeenAtFloor = Judge.IsWithin(Standard.Floor);
    }

    private Grade Offer(ReadOnlySpan<double> x)
    {
        Reading point = _host.Read(x[.._program.Dimension]);
        bool isTaken = TakesFarPoints || !method.Range.HasDrifted(x) || Judge.IsFeasibleOutright(point);
        return isTaken ? Judge.OfferPoint(point) : Grade.Infeasible;
    }

    /// <summary>Far out, a violation that matters could pass for rounding, so the solver first looks for a clash.</summary>
    private void Settle()
    {
        if (!_hasClosePoint || !Judge.IsWithin(Standard.Strict))
            return;
        _isConceded = true;
        if (!IsDoubtful)
            Judge.TryClose(Standard.Strict);
    }
}

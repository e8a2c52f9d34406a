using CsgmDsl.Certificates;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Keeps the best point and the best proved bound among the candidates, and is settled when the gap between them is closed.</summary>
internal sealed class OptimalityJudge : ICandidateJudge
{
    private readonly ConicBound _certificate = new();
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private PrimalDualMethod? _method;
    private double[] _point = [];
    private double[] _multipliers = [];
    private double[] _reducedCosts = [];
    private Assessment _best;
    private double _provedBound;
    private double _latestFloor;
    private double _floor;
    private Fit _needed;

    public bool IsSettled { get; private set; }

    public bool WatchesIterates => _host.WatchesIterates;

    /// <summary>Whether <see cref="Point"/> is at least tolerable.</summary>
    public bool HasPoint => _best.Fit != Fit.Infeasible;

    public ReadOnlySpan<double> Point => _point.AsSpan(0, _program.Variables.Length);

    public double Bound => Math.Max(_provedBound, _host.KnownBound);

    /// <summary>The multipliers of the best bound that was proved, or zeros.</summary>
    public ReadOnlySpan<double> Multipliers => _multipliers.AsSpan(0, _program.Rows.Length);

    /// <summary>The multipliers of the bounds that go with those.</summary>
    public ReadOnlySpan<double> ReducedCosts => _reducedCosts.AsSpan(0, _program.Dimension);

    /// <summary>The gap that rounding accounts for at the best point.</summary>
    public double Floor => _floor;

    private ReadOnlySpan<double> Units => _method is null ? default : _method.Units;

    /// <param name="program">The program.</param>
    /// <param name="host">Judges points.</param>
    /// <param name="method">Knows the sizes of the variables. It may be null if there are no constraints.</param>
    public void Reset(ConicProgram program, IConicHost host, PrimalDualMethod? method)
    {
        _method = method;
        (_program, _host, _best, _needed) = (program, host, new Assessment(double.PositiveInfinity, Fit.Infeasible), Fit.Feasible);
        (_provedBound, _floor, _latestFloor, IsSettled) = (double.NegativeInfinity, 0, 0, false);
        Arrays.Reserve(ref _point, program.Variables.Length);
        Arrays.Cleared(ref _multipliers, program.Rows.Length);
        Arrays.Cleared(ref _reducedCosts, program.Dimension);
    }

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => _host.Tolerance(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(estimatedGap);

    public void Observe(ReadOnlySpan<double> x, Span<double> y) =>
        _host.Observe(x[.._program.Dimension], !y.IsEmpty && _certificate.Check(_program, x, y, Units) ? _certificate.Bound : double.NegativeInfinity);

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y)
    {
        bool proves = _certificate.Check(_program, x, y, Units);
        _latestFloor = _certificate.Floor / (_method?.Excursion(x) ?? 1);
        if (InteriorPointSettings.Trace)
            Console.WriteLine($"   bound {_certificate.Bound:R} floor {_certificate.Floor:e1}");
        if (proves && _certificate.Bound > _provedBound)
        {
            _provedBound = _certificate.Bound;
            y.CopyTo(_multipliers);
            _certificate.ReducedCosts[.._program.Dimension].CopyTo(_reducedCosts);
            Settle();
        }

        return proves && _certificate.Drop <= Math.Max(0.5 * Tolerance(_certificate.Bound), 0.5 * _certificate.Floor);
    }

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        Assessment found = _host.Assess(x[.._program.Dimension]);
        if (InteriorPointSettings.Trace)
            Console.WriteLine($"   point {found}");
        if (!double.IsFinite(found.Value) || found.Fit == Fit.Infeasible || Cheats(x, found, _latestFloor))
            return false;

        // A point that meets the constraints outranks one that is only tolerable, and otherwise the lower wins.
        int rank = (found.Fit >= Fit.Feasible).CompareTo(_best.Fit >= Fit.Feasible);
        if (rank > 0 || (rank == 0 && found.Value < _best.Value) || Closes(found, _latestFloor))
        {
            (_best, _floor) = (found, _latestFloor);
            x.CopyTo(_point);
            Settle();
        }

        return found.Fit >= Fit.Feasible;
    }

    public void Concede()
    {
        _needed = Fit.Tolerable;
        Settle();
    }

    private void Settle()
    {
        if (HasPoint && Cheats(Point, _best, _floor))
            _best = new Assessment(double.PositiveInfinity, Fit.Infeasible);
        IsSettled = Closes(_best, _floor);
    }

    private bool Closes(Assessment point, double floor) => point.Fit >= _needed && point.Value - Bound <= Math.Max(Tolerance(point.Value), floor);

    /// <summary>Whether a point owes more than half of the tolerance to its violations, or to rounding that puts it under the bound.</summary>
    private bool Cheats(ReadOnlySpan<double> x, Assessment point, double floor)
    {
        double allowed = Math.Max(0.5 * Tolerance(point.Value), floor);
        return point.Value < Bound - allowed || (point.Fit != Fit.Exact && ConicBound.ViolationGain(_program, x, Multipliers) > allowed);
    }
}

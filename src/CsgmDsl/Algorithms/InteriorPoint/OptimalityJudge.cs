using CsgmDsl.Certificates;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Keeps the best point and the best proved bound among the candidates, and is settled when the gap between them is closed.</summary>
internal sealed class OptimalityJudge : ICandidateJudge
{
    /// <summary>The minimiser may lie further out than the point, so leftover slopes are charged this many times, as far as that is cheap.</summary>
    private const double DropMargin = 100;

    /// <summary>The share of the tolerance that counts as cheap.</summary>
    private const double SpareTolerance = 1e-3;

    /// <summary>Room is made for this many leftover slopes at once, so that a small problem's later solves allocate none.</summary>
    private const int ReservedLeftovers = 4096;

    private readonly ConicBound _certificate = new();
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private PrimalDualMethod? _method;
    private double[] _point = [];
    private double[] _multipliers = [];
    private double[] _reducedCosts = [];
    private Buffer<(int Variable, double Slope, double Reach)> _leftovers = new();
    private Assessment _best;
    private double _provedBound;
    private double _latestFloor;
    private double _latestNoise;
    private double _floor;
    private double _noise;
    private Fit _needed;

    public bool IsSettled { get; private set; }

    public bool WatchesIterates => _host.WatchesIterates;

    /// <summary>Whether <see cref="Point"/> is at least tolerable.</summary>
    public bool HasPoint => _best.Fit != Fit.Infeasible;

    public ReadOnlySpan<double> Point => _point.AsSpan(0, _program.Variables.Length);

    public double Bound => BoundAt(HasPoint ? Point : default);

    /// <summary>The multipliers of the best bound that was proved, or zeros.</summary>
    public ReadOnlySpan<double> Multipliers => _multipliers.AsSpan(0, _program.Rows.Length);

    /// <summary>The multipliers of the bounds that go with those.</summary>
    public ReadOnlySpan<double> ReducedCosts => _reducedCosts.AsSpan(0, _program.Dimension);

    /// <summary>The gap that rounding accounts for at the best point.</summary>
    public double Floor => _floor;

    /// <summary>Whether a gap that is down to the rounding at a new candidate counts as closed.</summary>
    public bool AcceptsFloor { get; set; }

    /// <summary>Whether the best point may owe its feasibility to the rounding of large numbers.</summary>
    public bool IsDoubtful => _best.RestsOnRounding || (_program.HasConstraints && _method?.Excursion(Point) > InteriorPointSettings.Stopping.FarOut);

    /// <param name="program">The program.</param>
    /// <param name="host">Judges points.</param>
    /// <param name="method">Knows the sizes of the variables. It may be null if there are no constraints.</param>
    public void Reset(ConicProgram program, IConicHost host, PrimalDualMethod? method)
    {
        (_method, AcceptsFloor) = (method, true);
        (_program, _host, _best, _needed) = (program, host, new Assessment(double.PositiveInfinity, Fit.Infeasible), Fit.Feasible);
        (_provedBound, _floor, _latestFloor, IsSettled) = (double.NegativeInfinity, 0, 0, false);
        _leftovers.Truncate(0);
        _leftovers.Room(Math.Min(program.Variables.Length, ReservedLeftovers));
        _certificate.Reset();
        Arrays.Reserve(ref _point, program.Variables.Length);
        Arrays.Cleared(ref _multipliers, program.Rows.Length);
        Arrays.Cleared(ref _reducedCosts, program.Dimension);
    }

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => _host.Tolerance(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(estimatedGap);

    public void Observe(ReadOnlySpan<double> x, Span<double> y) =>
        _host.Observe(x[.._program.Dimension], !y.IsEmpty && Check(x, y) ? _certificate.Bound : double.NegativeInfinity);

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y)
    {
        bool proves = Check(x, y);
        bool isBalanced = proves && _certificate.Drop <= Math.Max(0.5 * Tolerance(_certificate.Bound), 0.5 * _certificate.Floor);
        _latestNoise = _certificate.Noise;
        _latestFloor = AcceptsFloor ? _certificate.Floor : 0;
        double bound = _certificate.Bound - Math.Min(DropMargin * _certificate.Drop, SpareTolerance * Tolerance(_certificate.Bound));
        if (proves && bound > _provedBound)
        {
            _provedBound = bound;
            y.CopyTo(_multipliers);
            _certificate.ReducedCosts[.._program.Dimension].CopyTo(_reducedCosts);
            _leftovers.Truncate(0);
            for (int j = 0; j < x.Length; j++)
            {
                if (_certificate.Leftovers[j] > 0)
                    _leftovers.Add((j, _certificate.Leftovers[j], Math.Abs(x[j])));
            }

            Settle();
        }

        return isBalanced;
    }

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        Assessment found = _host.Assess(x[.._program.Dimension]);
        if (!double.IsFinite(found.Value) || found.Fit == Fit.Infeasible || (found.Fit == Fit.Tolerable && MissesInUnits(x)) || Cheats(x, found, _latestFloor))
            return false;

        // A point that meets the constraints outranks one that is only tolerable, and otherwise the lower wins.
        int rank = (found.Fit >= Fit.Feasible).CompareTo(_best.Fit >= Fit.Feasible);
        if (rank > 0 || (rank == 0 && found.Value + _latestNoise < _best.Value + _noise) || Closes(x, found, _latestFloor, _latestNoise))
        {
            (_best, _floor, _noise) = (found, _latestFloor, _latestNoise);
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

    private bool Check(ReadOnlySpan<double> x, Span<double> y) =>
        _method is null ? _certificate.Check(_program, x, y, default) : _certificate.Check(_program, x, y, _method.Units, _method.Excursion(x));

    private void Settle()
    {
        if (HasPoint && Cheats(Point, _best, _floor))
            _best = new Assessment(double.PositiveInfinity, Fit.Infeasible);
        IsSettled = Closes(Point, _best, _floor, _noise);
    }

    /// <summary>The best bound, less what its leftover slopes come to on the way out to a point and as far again.</summary>
    private double BoundAt(ReadOnlySpan<double> x)
    {
        double bound = _provedBound;
        foreach ((int j, double slope, double reach) in x.IsEmpty ? default : _leftovers.Span)
            bound -= 2 * slope * Math.Max(0, Math.Abs(x[j]) - reach);
        return Math.Max(bound, _host.KnownBound);
    }

    /// <summary>A value counts as higher by whatever of its rounding the floor does not own to.</summary>
    private bool Closes(ReadOnlySpan<double> x, Assessment point, double floor, double noise)
    {
        double gap = point.Value + Math.Max(0, noise - floor) - BoundAt(x);
        if (point.Fit < _needed || !(gap <= Math.Max(Tolerance(point.Value), floor)))
            return false;
        if (gap <= Tolerance(point.Value))
            return true;

        // That floor came with a candidate whose multipliers may have been wild, or whose point has since been corrected.
        Check(x, _multipliers.AsSpan(0, _program.Rows.Length));
        return gap <= _certificate.Floor;
    }

    /// <summary>
    /// Whether a constraint is missed by more than the tolerance once each variable is measured in its own unit. The host tolerates a miss that is
    /// tiny beside a variable's largest element, and cannot know that its elements differ in scale.
    /// </summary>
    private bool MissesInUnits(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> units = _method is null ? default : _method.Units;
        double extent = 0;
        for (int j = 0; j < units.Length; j++)
            extent = Math.Max(extent, Math.Abs(x[j]) / units[j]);
        foreach (ConicProgram.Block block in _program.Blocks)
        {
            Row row = _program.Rows[block.First];
            if (units.IsEmpty || block.Cone >= 0 || _program.Origins[block.First].Condition < 0 || !row.IsHard)
                continue;
            (double residual, double size) = _program.Residual(block.First, x);
            ReadOnlySpan<int> columns = _program.Columns(block.First);
            for (int e = 0; e < columns.Length; e++)
                size += Math.Abs(_program.Values(block.First)[e]) * units[columns[e]] * extent;
            if (double.IsInfinity(residual > 0 ? row.Upper : row.Lower) && Math.Abs(residual) > Feasibility.LooseTolerance * size)
                return true;
        }

        return false;
    }

    /// <summary>Whether a point owes more than half of the tolerance to its violations, or to rounding that puts it under the bound.</summary>
    private bool Cheats(ReadOnlySpan<double> x, Assessment point, double floor)
    {
        double allowed = Math.Max(0.5 * Tolerance(point.Value), floor);
        return point.Value < BoundAt(x) - allowed || (point.Fit != Fit.Exact && ConicBound.ViolationGain(_program, x, Multipliers) > allowed);
    }
}

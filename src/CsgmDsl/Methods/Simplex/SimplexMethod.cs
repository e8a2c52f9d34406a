using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Simplex.SimplexSettings;

namespace CsgmDsl.Methods.Simplex;

/// <summary>
/// The simplex method for a piecewise linear function, after Barrodale and Roberts. Each pivot takes the steepest edge out of the
/// current vertex, and a long-step ratio test follows it to its lowest point, past as many breakpoints as lie on the way.
/// </summary>
/// <remarks>
/// The multiplier of a row outside the basis is the slope of the side that it is on. The active rows, which form the basis, take the
/// multipliers that cancel the gradient of the rest. When each of those lies between its row's two slopes, the vertex is optimal.
/// Phase one leaves out the cost and the kinks, and minimises the violation of the constraints.
/// </remarks>
internal sealed class SimplexMethod
{
    private readonly ScaledMatrix _matrix;
    private readonly RowStates _rows = new();
    private readonly RatioTest _ratioTest = new();
    private double[] _position = [];
    private double[] _direction = [];
    private double[] _gradient = [];
    private double[] _rates = [];
    private bool[] _isLevel = [];
    private bool _feasible;
    private double _multiplierTotal;
    private double _farthest;

    public SimplexMethod(ScaledMatrix matrix) => (_matrix, Basis) = (matrix, new SimplexBasis(matrix));

    public SimplexBasis Basis { get; }

    public Span<double> Position => _position.AsSpan(0, Basis.Size);

    /// <summary>The last edge taken, of unit length: the ray, if there is one.</summary>
    public Span<double> Direction => _direction.AsSpan(0, Basis.Size);

    /// <summary>The rate at which the model falls along the ray.</summary>
    public double RayDescent { get; private set; }

    /// <summary>Each row's multiplier, in the matrix's units.</summary>
    public Span<double> Multipliers => _rows.Multipliers;

    /// <summary>The cost, unless in phase one, plus the rows that are not active.</summary>
    private Span<double> Gradient => _gradient.AsSpan(0, Basis.Size);

    public void MakeRoom(int rows)
    {
        Arrays.Reserve(ref _rates, rows);
        _ratioTest.Reset(rows);
        _rows.MakeRoom(rows);
    }

    /// <summary>Pivots from the centre of <paramref name="model"/>, which the matrix must have been loaded from.</summary>
    public SimplexOutcome Run(SimplexModel model, SimplexSettings settings, ILimits limits)
    {
        Basis.Reset();
        (int size, _farthest) = (Basis.Size, 0);
        Arrays.Cleared(ref _position, size);
        Arrays.Reserve(ref _direction, size);
        Arrays.Reserve(ref _gradient, size);
        MakeRoom(_matrix.Stride);
        _rows.Load(model, _matrix, settings.Perturbation);
        if (settings.CrashStart)
            Crash();
        BeginPhase(feasible: !_rows.AnyConstraintViolated());

        bool fresh = true;
        int limit = MaxPivots(size, _matrix.RowCount);
        for (int pivots = 0; pivots < limit;)
        {
            if (!TryPrice(fresh ? FreshNoise : RunningNoise, out int slot, out double sign, out double descent))
            {
                if (fresh && !_feasible && _rows.TryShiftViolated(PathRounding * _farthest))
                {
                    BeginPhase(feasible: true);
                    continue;
                }

                if (fresh)
                    return Conclude(_feasible ? SimplexOutcome.Optimal : SimplexOutcome.Infeasible);
                Refresh();
                fresh = true;
                continue;
            }

            if (limits.IsRequested() || (settings.PivotCost > 0 && limits.Stopped))
                return SimplexOutcome.Abandoned;
            if (!TryPivot(slot, sign, descent))
            {
                if (fresh && _feasible && RayDescent > RunningNoise * _multiplierTotal)
                    return Conclude(SimplexOutcome.Unbounded);

                // An endless edge that falls no faster than rounding is level. If it is not, the multipliers will fail their check.
                if (!fresh)
                    Refresh();
                else
                    _isLevel[slot] = true;
                fresh = true;
                continue;
            }

            limits.CountShare(settings.PivotCost);
            fresh = false;
            if (!_feasible && !_rows.AnyConstraintViolated())
                BeginPhase(feasible: true);
            if (++pivots % RefactorInterval(size) != 0)
                continue;
            if (!Basis.Refactor())
                break;
            Refresh();
        }

        return SimplexOutcome.Abandoned;
    }

    /// <summary>
    /// Changes the active rows' multipliers so as to cancel <paramref name="residual"/>, a gradient over the matrix's columns.
    /// </summary>
    public void RefineMultipliers(ReadOnlySpan<double> residual)
    {
        for (int slot = 0; slot < Basis.Size; slot++)
        {
            if (Basis.Active[slot] is int row and not SimplexBasis.Pinned)
            {
                double refined = Multipliers[row] - Vectors.Dot(residual, Basis.Edge(slot));
                Multipliers[row] = Math.Clamp(refined, _rows.Left[row], _rows.Right[row]);
            }
        }
    }

    /// <summary>
    /// A multiplier that should be zero comes out as rounding, which nothing cancels where it is a coordinate's only term.
    /// </summary>
    public void DropNegligibleMultipliers(SimplexModel model)
    {
        double negligible = NegligibleMultiplier * Vectors.MaxAbs(Multipliers);
        foreach (int row in Basis.Active)
        {
            if (row != SimplexBasis.Pinned && Math.Abs(Multipliers[row]) < negligible && model.Rows[row] is { Left: <= 0, Right: >= 0 })
                Multipliers[row] = 0;
        }
    }

    /// <summary>
    /// Starts from the vertex where the rows nearest to the centre meet, leaving out those that nearly depend on nearer ones.
    /// </summary>
    private void Crash()
    {
        Span<Ranked> rows = _ratioTest.Buffer[.._matrix.RowCount];
        for (int k = 0; k < rows.Length; k++)
            rows[k] = new Ranked(Math.Abs(_rows.Offsets[k]), 1, k);
        rows = rows[..Selection.Quantile(rows, Basis.Size + 1)];
        for (int tried = 0; tried < rows.Length; tried++)
        {
            Selection.Quantile(rows[tried..], 1);
            Basis.TryActivate(rows[tried].Row, CrashCosine);
        }

        RefineVertex(_rows.Offsets);
        Matrices.Multiply(_rows.Residuals, _matrix.Entries, _matrix.Stride, Position);
        _rows.TakeSides(Basis.Active);
    }

    private void BeginPhase(bool feasible)
    {
        _feasible = feasible;
        _rows.SetMultipliers(feasible);
        Refresh();
    }

    /// <summary>Computes from the matrix what the pivots keep up by increments.</summary>
    private void Refresh()
    {
        Arrays.Cleared(ref _isLevel, Basis.Size);
        if (Basis.Active.ContainsAnyExcept(SimplexBasis.Pinned))
        {
            RefineVertex(_rows.Offsets);
            Matrices.Multiply(_rows.Residuals, _matrix.Entries, _matrix.Stride, Position);
            Vectors.AddScaled(_rows.Residuals, 1, _rows.Offsets);
        }

        _multiplierTotal = _feasible ? Vectors.Norm(_matrix.Cost) : 0;
        foreach (double slope in Multipliers)
            _multiplierTotal += Math.Abs(slope);
        for (int i = 0; i < Basis.Size; i++)
            Gradient[i] = (_feasible ? _matrix.Cost[i] : 0) + Vectors.Dot(Multipliers, _matrix.Column(i));
    }

    /// <summary>One step of iterative refinement towards the point where the active rows, with these offsets, are zero.</summary>
    [MethodImpl(Jit.Hot)]
    private void RefineVertex(ReadOnlySpan<double> offsets)
    {
        ReadOnlySpan<double> entries = _matrix.Entries;
        Span<double> position = Position;
        Span<double> correction = Gradient;
        correction.Clear();
        for (int slot = 0; slot < Basis.Size; slot++)
        {
            int row = Basis.Active[slot];
            if (row == SimplexBasis.Pinned)
                continue;
            double residual = offsets[row];
            for (int i = 0; i < position.Length; i++)
                residual += entries[(i * _matrix.Stride) + row] * position[i];
            Vectors.AddScaled(correction, -residual, Basis.Edge(slot));
        }

        Vectors.AddScaled(position, 1, correction);
    }

    [MethodImpl(Jit.Hot)]
    private bool TryPrice(double noise, out int slot, out double sign, out double descent)
    {
        (slot, sign, descent) = (-1, 0, noise * _multiplierTotal);
        ReadOnlySpan<int> active = Basis.Active;
        for (int s = 0; s < active.Length; s++)
        {
            double needed = -Vectors.Dot(Gradient, Basis.Edge(s));
            double above = needed - (active[s] == SimplexBasis.Pinned ? 0 : _rows.Right[active[s]]);
            double below = (active[s] == SimplexBasis.Pinned ? 0 : _rows.Left[active[s]]) - needed;
            if ((above <= 0 && below <= 0) || _isLevel[s])
                continue;
            double rate = (above > 0 ? above : below) / Vectors.Norm(Basis.Edge(s));
            if (rate > descent)
                (slot, sign, descent) = (s, above > 0 ? 1 : -1, rate);
        }

        return slot >= 0;
    }

    /// <summary>Goes to the lowest point on an edge. Returns false, having changed nothing, if there is none.</summary>
    [MethodImpl(Jit.Hot)]
    private bool TryPivot(int slot, double sign, double descent)
    {
        Direction.Clear();
        Vectors.AddScaled(Direction, sign / Vectors.Norm(Basis.Edge(slot)), Basis.Edge(slot));
        Span<double> rates = _rates.AsSpan(0, _matrix.Stride);
        Matrices.Multiply(rates, _matrix.Entries, _matrix.Stride, Direction);

        // An edge that turns exactly level must stop there, whichever way the sum of its kinks is rounded.
        double needed = Math.Max(0.5 * descent, descent - (LevelNoise * _multiplierTotal));
        Span<Ranked> breakpoints = _ratioTest.Find(_rows, rates, PivotTolerance, needed);
        int stop = Selection.Quantile(breakpoints, needed);
        RayDescent = descent;
        if (stop == breakpoints.Length)
        {
            foreach (Ranked breakpoint in breakpoints)
                RayDescent -= breakpoint.Weight;
            if (stop == 0 || (_feasible && RayDescent > RunningNoise * _multiplierTotal))
                return false;
            stop = Selection.Last(breakpoints);
        }

        (double length, _, int entering) = breakpoints[stop];
        Vectors.AddScaled(Position, length, Direction);
        Vectors.AddScaled(_rows.Residuals, length, rates);
        _farthest = Math.Max(_farthest, length);
        foreach (Ranked passed in breakpoints[..stop])
            Place(passed.Row, -_rows.Sides[passed.Row]);
        if (Basis.Active[slot] != SimplexBasis.Pinned)
            Place(Basis.Active[slot], sign);
        Place(entering, 0);
        _rows.Absorb(entering);
        Basis.Exchange(slot, entering);
        return true;
    }

    [MethodImpl(Jit.Inline)]
    private void Place(int row, double side)
    {
        double change = _rows.Place(row, side);
        if (change != 0)
            _matrix.AddRow(Gradient, change, row);
    }

    /// <summary>
    /// Gives the active rows their multipliers, and moves to where they meet without the perturbation. The multipliers do not depend on it.
    /// </summary>
    private SimplexOutcome Conclude(SimplexOutcome outcome)
    {
        RefineMultipliers(Gradient);
        RefineVertex(_rows.TrueOffsets);
        return outcome;
    }
}

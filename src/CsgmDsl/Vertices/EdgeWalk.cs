using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Solving;

namespace CsgmDsl.Vertices;

internal enum WalkOutcome
{
    /// <summary>No edge descends. The slopes prove it.</summary>
    Minimum,

    /// <summary>An edge descends for ever.</summary>
    Ray,

    /// <summary>The demands cannot all be met. The slopes prove it.</summary>
    Infeasible,

    /// <summary>The solve was stopped, or rounding defeated the walk.</summary>
    Abandoned,
}

/// <summary>
/// Minimises a <see cref="KinkTable"/> exactly. Each move takes the steepest edge out of the current vertex, to the lowest point
/// along it, passing as many kinks as lie on the way: Barrodale and Roberts's step for least absolute deviations.
/// </summary>
/// <remarks>
/// Every row that is not held has the slope of the side that it is on. The held rows take the slopes that cancel the gradient of
/// the rest. When each of those lies between its row's two slopes, zero is a subgradient, and the slopes are the proof.
/// A first phase, with the cost and the soft rows left out, meets the rows that demand r ≤ 0.
/// </remarks>
internal sealed class EdgeWalk
{
    /// <summary>A row that changes this slowly along an edge of unit length is parallel to it.</summary>
    private const double Parallel = 1e-12;

    /// <summary>The share of the slopes' total size below which a descent is rounding, once sums are fresh, and while they are running.</summary>
    private const double FreshNoise = 4 * Rounding.Epsilon;

    private const double RunningNoise = 1e-11;

    private readonly KinkTable _table;
    private readonly WalkRows _rows = new();
    private readonly Crossings _crossings = new();
    private double[] _position = [];
    private double[] _direction = [];
    private double[] _gradient = [];
    private double[] _rates = [];
    private bool[] _level = [];
    private bool _feasible;
    private double _slopeTotal;
    private double _farthest;

    public EdgeWalk(KinkTable table) => (_table, Basis) = (table, new EdgeBasis(table));

    public EdgeBasis Basis { get; }

    public Span<double> Position => _position.AsSpan(0, Basis.Size);

    /// <summary>The last edge taken, of unit length: the ray, if there is one.</summary>
    public Span<double> Direction => _direction.AsSpan(0, Basis.Size);

    /// <summary>The rate at which the model falls along the ray.</summary>
    public double RayDescent { get; private set; }

    /// <summary>Each row's slope, in the table's units.</summary>
    public Span<double> Slopes => _rows.Slopes;

    /// <summary>The cost, unless in the first phase, plus the rows that are not held.</summary>
    private Span<double> Gradient => _gradient.AsSpan(0, Basis.Size);

    public void MakeRoom(int rows)
    {
        Arrays.Reserve(ref _rates, rows);
        _crossings.Reset(rows);
        _rows.MakeRoom(rows);
    }

    /// <summary>Walks from the centre of <paramref name="model"/>, which the table must have been loaded from.</summary>
    public WalkOutcome Run(KinkModel model, WalkPlan plan, Budget budget)
    {
        Basis.Reset();
        (int size, _farthest) = (Basis.Size, 0);
        Arrays.Cleared(ref _position, size);
        Arrays.Reserve(ref _direction, size);
        Arrays.Reserve(ref _gradient, size);
        MakeRoom(_table.Stride);
        _rows.Load(model, _table, plan.Jitter);
        if (plan.NearVertex)
            HoldNearestRows();
        BeginPhase(feasible: !_rows.AnyDemandMissed());

        (bool fresh, double noise) = (true, FreshNoise);
        int limit = 200 + (60 * size) + (2 * _table.RowCount);
        for (int moves = 0; moves < limit;)
        {
            if (!TryChooseEdge(fresh ? noise : RunningNoise, out int slot, out double sign, out double descent))
            {
                if (fresh && !_feasible && _rows.TryExcuse(1024 * Rounding.Epsilon * _farthest))
                {
                    BeginPhase(feasible: true);
                    continue;
                }

                if (fresh)
                    return Conclude(_feasible ? WalkOutcome.Minimum : WalkOutcome.Infeasible);
                Refresh();
                (fresh, noise) = (true, Math.Min(2 * noise, RunningNoise));
                continue;
            }

            if (budget.Poll() || (plan.MoveCost > 0 && budget.Stopped))
                return WalkOutcome.Abandoned;
            if (!TryMove(slot, sign, descent))
            {
                if (fresh && _feasible && RayDescent > RunningNoise * _slopeTotal)
                    return Conclude(WalkOutcome.Ray);

                // An endless edge that falls no faster than rounding is level. If it is not, the slopes will fail their check.
                if (!fresh)
                    Refresh();
                else
                    _level[slot] = true;
                fresh = true;
                continue;
            }

            budget.CountShare(plan.MoveCost);
            fresh = false;
            if (!_feasible && !_rows.AnyDemandMissed())
                BeginPhase(feasible: true);
            if (++moves % (100 + (2 * size)) != 0)
                continue;
            if (!Basis.Rebuild())
                break;
            Refresh();
        }

        return WalkOutcome.Abandoned;
    }

    /// <summary>Changes the held rows' slopes so as to cancel <paramref name="imbalance"/>, a gradient over the table's columns.</summary>
    public void Rebalance(ReadOnlySpan<double> imbalance)
    {
        for (int slot = 0; slot < Basis.Size; slot++)
        {
            if (Basis.Held[slot] is int row and not EdgeBasis.Pinned)
                Slopes[row] = Math.Clamp(Slopes[row] - Vectors.Dot(imbalance, Basis.Edge(slot)), _rows.Left[row], _rows.Right[row]);
        }
    }

    /// <summary>Jumps to where the rows nearest to the centre meet, leaving out those that nearly depend on nearer ones.</summary>
    private void HoldNearestRows()
    {
        Span<Ranked> rows = _crossings.Buffer[.._table.RowCount];
        for (int k = 0; k < rows.Length; k++)
            rows[k] = new Ranked(Math.Abs(_rows.Offsets[k]), 1, k);
        rows = rows[..Selection.Quantile(rows, Basis.Size + 1)];
        for (int tried = 0; tried < rows.Length; tried++)
        {
            Selection.Quantile(rows[tried..], 1);
            Basis.TryHold(rows[tried].Row, 0.03);
        }

        Settle(_rows.Offsets);
        Matrices.Multiply(_rows.Residuals, _table.Matrix, _table.Stride, Position);
        _rows.TakeSides(Basis.Held);
    }

    private void BeginPhase(bool feasible)
    {
        _feasible = feasible;
        _rows.SetSlopes(feasible);
        Refresh();
    }

    /// <summary>Computes from the table what the moves keep up by increments.</summary>
    private void Refresh()
    {
        Arrays.Cleared(ref _level, Basis.Size);
        if (Basis.Held.ContainsAnyExcept(EdgeBasis.Pinned))
        {
            Settle(_rows.Offsets);
            Matrices.Multiply(_rows.Residuals, _table.Matrix, _table.Stride, Position);
            Vectors.AddScaled(_rows.Residuals, 1, _rows.Offsets);
        }

        _slopeTotal = _feasible ? Vectors.Norm(_table.Cost) : 0;
        foreach (double slope in Slopes)
            _slopeTotal += Math.Abs(slope);
        for (int i = 0; i < Basis.Size; i++)
            Gradient[i] = (_feasible ? _table.Cost[i] : 0) + Vectors.Dot(Slopes, _table.Column(i));
    }

    /// <summary>One step of iterative refinement towards the point where the held rows, with these offsets, are zero.</summary>
    [MethodImpl(Jit.Hot)]
    private void Settle(ReadOnlySpan<double> offsets)
    {
        ReadOnlySpan<double> matrix = _table.Matrix;
        Span<double> position = Position;
        Span<double> correction = Gradient;
        correction.Clear();
        for (int slot = 0; slot < Basis.Size; slot++)
        {
            int row = Basis.Held[slot];
            if (row == EdgeBasis.Pinned)
                continue;
            double residual = offsets[row];
            for (int i = 0; i < position.Length; i++)
                residual += matrix[(i * _table.Stride) + row] * position[i];
            Vectors.AddScaled(correction, -residual, Basis.Edge(slot));
        }

        Vectors.AddScaled(position, 1, correction);
    }

    [MethodImpl(Jit.Hot)]
    private bool TryChooseEdge(double noise, out int slot, out double sign, out double descent)
    {
        (slot, sign, descent) = (-1, 0, noise * _slopeTotal);
        ReadOnlySpan<int> held = Basis.Held;
        for (int s = 0; s < held.Length; s++)
        {
            double needed = -Vectors.Dot(Gradient, Basis.Edge(s));
            double above = needed - (held[s] == EdgeBasis.Pinned ? 0 : _rows.Right[held[s]]);
            double below = (held[s] == EdgeBasis.Pinned ? 0 : _rows.Left[held[s]]) - needed;
            if ((above <= 0 && below <= 0) || _level[s])
                continue;
            double rate = (above > 0 ? above : below) / Vectors.Norm(Basis.Edge(s));
            if (rate > descent)
                (slot, sign, descent) = (s, above > 0 ? 1 : -1, rate);
        }

        return slot >= 0;
    }

    /// <summary>Goes to the lowest point on an edge. Returns false, having changed nothing, if there is none.</summary>
    [MethodImpl(Jit.Hot)]
    private bool TryMove(int slot, double sign, double descent)
    {
        Direction.Clear();
        Vectors.AddScaled(Direction, sign / Vectors.Norm(Basis.Edge(slot)), Basis.Edge(slot));
        Span<double> rates = _rates.AsSpan(0, _table.Stride);
        Matrices.Multiply(rates, _table.Matrix, _table.Stride, Direction);

        // An edge that turns exactly level must stop there, whichever way the sum of its kinks is rounded.
        double needed = Math.Max(0.5 * descent, descent - (16 * FreshNoise * _slopeTotal));
        Span<Ranked> crossings = _crossings.Find(_rows, rates, Parallel, needed);
        int stop = Selection.Quantile(crossings, needed);
        RayDescent = descent;
        if (stop == crossings.Length)
        {
            foreach (Ranked crossing in crossings)
                RayDescent -= crossing.Weight;
            if (stop == 0 || (_feasible && RayDescent > RunningNoise * _slopeTotal))
                return false;
            stop = Selection.Last(crossings);
        }

        (double length, _, int entering) = crossings[stop];
        Vectors.AddScaled(Position, length, Direction);
        Vectors.AddScaled(_rows.Residuals, length, rates);
        _farthest = Math.Max(_farthest, length);
        foreach (Ranked passed in crossings[..stop])
            Place(passed.Row, -_rows.Sides[passed.Row]);
        if (Basis.Held[slot] != EdgeBasis.Pinned)
            Place(Basis.Held[slot], sign);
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
            _table.AddRow(Gradient, change, row);
    }

    /// <summary>Gives the held rows their slopes, and moves to where they meet without the jitter. The slopes do not depend on it.</summary>
    private WalkOutcome Conclude(WalkOutcome outcome)
    {
        Rebalance(Gradient);
        Settle(_rows.TrueOffsets);
        return outcome;
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>What some multipliers prove.</summary>
/// <param name="Bound">The lower bound, or −∞.</param>
/// <param name="Drop">What the slopes that are left over cost it.</param>
/// <param name="Allowance">What it gives up for the rounding of the program's own numbers.</param>
/// <param name="IsProportionate">False if the conditions' multipliers are so large that the objective is lost in their rounding.</param>
internal readonly record struct BoundCheck(double Bound, double Drop, double Allowance, bool IsProportionate)
{
    public bool Exists => double.IsFinite(Bound);
}

/// <summary>Derives the lower bound that multipliers prove for a program, from its rows alone and in twice the precision.</summary>
/// <remarks>
/// For multipliers y in their intervals and dual cones, the Lagrangian L(·, y) lies under the objective at every feasible point.
/// It is convex, so it lies over its tangent at any x, plus each variable's own curvature. That function is separable, and its least
/// value over the bounds is the bound (Neumaier and Shcherbina, 2004). A slope that meets no bound and no curvature must cancel in each
/// coordinate by itself: one that is merely small proves nothing, as |x| + 1e-9·y shows.
/// </remarks>
internal sealed class DualBound
{
    private readonly ImpliedBounds _implied = new();
    private CompensatedSum _value;

    /// <summary>The sum of the sizes of the numbers in the value that were rounded.</summary>
    private double _rounded;

    /// <summary>The slopes that the last multipliers left.</summary>
    public SlopeSums Slopes { get; } = new();

    /// <summary>Bounds the objective.</summary>
    /// <param name="program">The program.</param>
    /// <param name="x">The point of the tangent, within the bounds. It need not be feasible.</param>
    /// <param name="y">The multipliers. They are first moved into their intervals and cones.</param>
    public BoundCheck OfObjective(ConicProgram program, ReadOnlySpan<double> x, Span<double> y)
    {
        Begin(program, y);
        AddSmoothPart(program, x);
        AddRows(program, x, y);

        (double proportion, bool isModerate) = Slopes.Proportion();
        double share = Math.Min(SlopeShare, (VisibleShare * proportion) - Rounding.Epsilon);
        double drop = TakeDrop(program, x, share, withObjective: true);
        double allowance = program.ConstantError + Convexified(program, x, y);
        return new BoundCheck(Lowered(allowance), drop, allowance, share > 0 && isModerate);
    }

    /// <summary>
    /// Bounds y·(Ax − b), which is at most zero at every feasible point. Multipliers of rows that are not hard become zero.
    /// </summary>
    public double OfViolation(ConicProgram program, ReadOnlySpan<double> x, Span<double> y)
    {
        Begin(program, y);
        for (int i = 0; i < y.Length; i++)
            y[i] = program.Rows[i].IsHard ? y[i] : 0;
        AddRows(program, x, y);
        TakeDrop(program, x, RoundingShare, withObjective: false);
        return Lowered(0);
    }

    /// <summary>The largest slope·d − curvature·d²/2 for d from 0 to <paramref name="room"/>.</summary>
    [MethodImpl(Jit.Inline)]
    private static double Descent(double slope, double room, double curvature)
    {
        if (slope == 0)
            return 0;
        if (curvature == 0)
            return slope * room;
        double way = Math.Min(room, slope / curvature);
        return way * (slope - (0.5 * curvature * way));
    }

    /// <summary>Twice what the convexifications add at the point, which covers a minimiser that lies somewhat further out.</summary>
    private static double Convexified(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double total = 0;
        foreach (Convexification added in program.Convexifications)
        {
            double excess = added.Amount * x[added.Variable] * x[added.Variable];
            if (added.Cone >= 0 && excess > 0)
            {
                // In 2ab ≥ ‖u‖², an excess in ‖u‖² is worth yₐ/(2b).
                int first = program.Cones[added.Cone].First;
                excess *= y[first] / Math.Max(-2 * program.Residual(first + 1, x).Value, Math.Sqrt(excess));
            }

            total += excess;
        }

        return 2 * total;
    }

    /// <summary>Puts every multiplier into its interval or its dual cone, and clears the sums.</summary>
    [MethodImpl(Jit.Hot)]
    private void Begin(ConicProgram program, Span<double> y)
    {
        ReadOnlySpan<Row> rows = program.Rows;
        for (int i = 0; i < rows.Length; i++)
            y[i] = y[i] < rows[i].Lower ? rows[i].Lower : y[i] > rows[i].Upper ? rows[i].Upper : y[i];
        foreach (Cone cone in program.Cones)
            cone.Geometry.MoveIntoDual(cone, y[cone.First..cone.End]);
        Slopes.Clear(program.Variables.Length);
        (_value, _rounded) = (default, 0);
    }

    /// <summary>Takes in the constant, the variables' own shares and P.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddSmoothPart(ConicProgram program, ReadOnlySpan<double> x)
    {
        _value = program.Constant;
        ReadOnlySpan<Variable> variables = program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            ref readonly Variable variable = ref variables[j];
            double away = x[j] - variable.Centre;
            double pull = variable.Curvature * away;
            Slopes.Begin(j, variable, x[j], pull);
            _value.AddProduct(variable.Cost, x[j]);
            _value.Add(0.5 * pull * away);

            double centre = Math.Abs(variable.Centre);
            _rounded += variable.IsRounded ? variable.CostSize * Math.Abs(x[j]) : 0;
            _rounded += (Math.Abs(pull) * (centre + (2 * Math.Abs(away)))) + (Rounding.Epsilon * variable.Curvature * centre * centre);
        }

        foreach ((int i, int j, double entry) in program.Quadratic)
        {
            double half = i == j ? 0.5 * entry : entry;
            Slopes.AddQuadratic(i, half, x[j]);
            Slopes.AddQuadratic(j, half, x[i]);
            _value.AddProduct(half * x[j], x[i]);
            _rounded += Math.Abs(half * x[j] * x[i]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddRows(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        foreach ((int first, int end, int cone) in program.Blocks)
        {
            double roundings = cone < 0 ? 1 : program.Cones[cone].Geometry.Roundings(y[first..end]);
            for (int i = first; i < end; i++)
            {
                ref readonly Row row = ref program.Rows[i];
                double multiplier = y[i];
                ReadOnlySpan<int> columns = program.Columns(i);
                if (columns.Length == 1 && cone < 0 && row.IsHard && program.Residual(i, x).Value == 0)
                    Slopes.Block(columns[0], row, program.Values(i)[0]);
                if (multiplier == 0)
                    continue;

                // A term's domain constrains the point too, and its multipliers can grow without limit against a condition's.
                bool isCondition = row.IsHard && program.Origins[i].Condition != RowOrigin.Objective;
                Slopes.AddRow(columns, program.Values(i), multiplier, isCondition);
                (double residual, double size) = program.Residual(i, x);
                double height = row.ValueAt(residual, multiplier);
                _value.Add(height);
                _rounded += (row.Smooth == SmoothKind.None ? 0 : 4 * Math.Abs(height)) + (roundings * Math.Abs(multiplier * residual));
                _rounded += row.IsRounded ? Math.Abs(multiplier) * size : 0;
            }
        }
    }

    /// <summary>
    /// Lowers the value by as much as the tangent can fall from x. Slopes that cancel to <paramref name="share"/> of their terms count
    /// as zero.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double TakeDrop(ConicProgram program, ReadOnlySpan<double> x, double share, bool withObjective)
    {
        double drop = 0;
        ReadOnlySpan<Variable> variables = program.Variables;
        for (int j = 0; j < variables.Length && double.IsFinite(drop); j++)
        {
            double slope = Slopes.Slope(j);
            if (slope == 0 || (withObjective && Slopes.IsBlocked(j, slope)))
                continue;
            double fall = Fall(variables[j], x[j], slope, withObjective);

            // Changing the variable's coefficients by that share makes its slope zero, and changes the value at x by slope·x.
            double size = Slopes.Size(j);
            double allowed = (Slopes.CanSwell(j) ? share : SlopeShare) * size;
            if (variables[j].Cost != 0)
                allowed = Math.Min(allowed, Math.Max(RoundingShare * size, VisibleShare * variables[j].CostSize));
            double beyondRounding = Math.Max(Math.Abs(slope) - (RoundingShare * size), 0);
            if (Math.Abs(slope) <= Math.Max(allowed, Underflow))
                fall = Math.Min(fall, Math.Abs(x[j]) * (Math.Abs(slope) + (SlopeReach * beyondRounding)));
            else if (double.IsInfinity(fall) && withObjective)
                fall = Fall(_implied.Of(program, j), x[j], slope, withObjective);
            drop += fall;
            _value.Add(-fall);
            _rounded += 2 * Math.Abs(fall);
        }

        return drop;

        static double Fall(in Variable variable, double x, double slope, bool withCurvature) =>
            Descent(Math.Abs(slope), slope > 0 ? x - variable.Lower : variable.Upper - x, withCurvature ? variable.Curvature : 0);
    }

    /// <summary>The value less <paramref name="loss"/> and its rounding, rounded down, or −∞.</summary>
    private double Lowered(double loss)
    {
        _value.Add(-loss);
        _value.Add(-Rounding.Epsilon * _rounded);
        double bound = _value.Tail < 0 ? Math.BitDecrement(_value.Value) : _value.Value;
        return !double.IsFinite(bound) ? double.NegativeInfinity : bound < Underflow ? Math.Min(bound, 0) : bound;
    }
}

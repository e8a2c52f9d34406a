using System.Runtime.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Derives the lower bound that multipliers prove for a program, from its rows alone.</summary>
/// <remarks>
/// For multipliers y in their intervals and dual cones, the Lagrangian L(·, y) lies under the objective at every feasible point.
/// It is convex, so it lies over its tangent at any x, plus each variable's own curvature. That function is separable, and its least
/// value over the bounds is the bound. A slope that meets no bound and no curvature must vanish to rounding, in each coordinate by
/// itself: one that is merely small proves nothing, as |x| + 1e-9·y shows.
/// </remarks>
internal sealed class ConicBound
{
    /// <summary>The share of the sizes of its terms that may be left of a slope.</summary>
    public const double Cancellation = 1e-12;

    /// <summary>The share of the objective's steepest slope that may be left. Opposed constraints with huge multipliers could otherwise hide it all.</summary>
    private const double MostLeft = 1e-6;

    /// <summary>A gap of this many roundings is the floor: the bound allows for some, and the best point that doubles can hold costs some more.</summary>
    private const double FloorRoundings = 8;

    /// <summary>
    /// Towards the floor, a constraint pulls at most this many times as hard as the objective. Where the constraints only just leave a
    /// feasible point their multipliers grow without limit, and that is no floor of the data's.
    /// </summary>
    private const double MostPull = 100;

    /// <summary>Up to this excursion, the slopes' terms are taken to be the data's own.</summary>
    private const double OrdinaryExcursion = 10;

    /// <summary>Towards the floor, the terms in the variables may be this many times the constants that they are set against.</summary>
    private const double MostCancellation = 10;

    /// <summary>Beyond this excursion, the slopes of a curved function are differences of such large terms that their cancelling shows nothing.</summary>
    private const double MaxCurvedExcursion = 1e5;

    /// <summary>Numbers this small have lost their relative precision.</summary>
    private const double Underflow = 1e-300;

    private readonly ImpliedBounds _implied = new();
    private double[] _slopes = [];
    private double[] _sizes = [];
    private double[] _hardSizes = [];

    /// <summary>The proved bound, less an allowance for rounding, or −∞.</summary>
    public double Bound { get; private set; }

    /// <summary>What the slopes that are left over cost the bound.</summary>
    public double Drop { get; private set; }

    /// <summary>The gap that rounding accounts for at the point.</summary>
    public double Floor { get; private set; }

    /// <summary>The rounding of the objective at the point.</summary>
    public double Noise { get; private set; }

    /// <summary>The size of what was left of each slope that had to cancel. A point further out than the tangent's owes the bound that much more.</summary>
    public ReadOnlySpan<double> Leftovers => _hardSizes;

    /// <summary>The slope of the Lagrangian along each variable, which is the multiplier of its bounds.</summary>
    public ReadOnlySpan<double> ReducedCosts => _slopes;

    /// <summary>What the violations at a point gain for the objective, at the prices <paramref name="y"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public static double ViolationGain(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double total = 0;
        foreach (ConicProgram.Block block in program.Blocks)
        {
            if (program.Origins[block.First].Condition < 0)
                continue;
            double gain = 0;
            for (int i = block.First; i < block.End; i++)
            {
                (double residual, double size) = y[i] == 0 ? default : program.Residual(i, x);
                gain += (y[i] * residual) - (FloorRoundings * Rounding.Epsilon * Math.Abs(y[i]) * size);
            }

            total += Math.Max(gain, 0);
        }

        return total;
    }

    /// <summary>Call it before checking multipliers for another program, or for one that has changed.</summary>
    public void Reset() => _implied.Forget();

    /// <summary>Returns whether the multipliers prove a bound.</summary>
    /// <param name="program">The program.</param>
    /// <param name="x">The point of the tangent, within the bounds. It need not be feasible.</param>
    /// <param name="y">The multipliers. They are first moved into their intervals and cones.</param>
    /// <param name="units">Each variable's unit, in which slopes along different variables are compared, or empty for 1.</param>
    /// <param name="excursion">
    /// How many times further out than the data explains the point lies. The terms of the slopes there, and the floor, may be that many times the data's own.
    /// </param>
    [MethodImpl(Jit.Hot)]
    public bool Check(ConicProgram program, ReadOnlySpan<double> x, Span<double> y, ReadOnlySpan<double> units, double excursion = 1)
    {
        ConicGeometry.MoveIntoDual(program, y);
        var value = default(CompensatedSum);
        value.Add(program.Constant);
        double magnitude = program.ConstantSize + AddSmoothPart(program, x, ref value);
        (double soft, double hard, double atKinks) = AddRows(program, x, y, ref value);

        ReadOnlySpan<Variable> variables = program.Variables;
        (double steepest, double steepestAsWritten) = (0, 0);
        for (int j = 0; j < variables.Length; j++)
            (steepest, steepestAsWritten) = (Math.Max(steepest, _sizes[j] * (units.IsEmpty ? 1 : units[j])), Math.Max(steepestAsWritten, _sizes[j]));
        double far = excursion > OrdinaryExcursion && !IsPiecewiseLinear(program) ? excursion / OrdinaryExcursion : 1;
        double share = Math.Max(Cancellation / far, 2 * Rounding.Epsilon);
        bool hasCurves = !program.Quadratic.IsEmpty || !program.Cones.IsEmpty;
        (double drop, double pulled, double cappedPull) = (0, 0, 0);
        for (int j = 0; j < variables.Length; j++)
        {
            (double steep, double slope, double size) = (units.IsEmpty ? steepest : steepest / units[j], _slopes[j], _sizes[j] + _hardSizes[j]);
            (double noise, double mostLeft) = (Rounding.Epsilon * size, _hardSizes[j] > 0 || far > 1 ? MostLeft * steep / far : double.PositiveInfinity);
            double fall = Fall(variables[j], x[j], slope, noise);
            pulled += _hardSizes[j] * Math.Abs(x[j]);
            cappedPull += Math.Min(_hardSizes[j], MostPull * Math.Min(steep, steepestAsWritten)) * Math.Abs(x[j]);

            // What is left of a slope counts over as far again as the point lies from the origin: a tilt too slight to see may be what led there.
            bool cancels = Math.Abs(slope) <= Math.Max(Underflow, Math.Min(share * size, mostLeft - noise)) && noise <= mostLeft && !(hasCurves && excursion > MaxCurvedExcursion);
            if (!cancels && double.IsInfinity(fall) && double.IsFinite(drop) && Math.Abs(slope) <= Cancellation * steep)
                fall = Fall(_implied.Of(program, j), x[j], slope, noise);
            bool isLeftOver = cancels && Math.Abs(slope * x[j]) < fall;
            (drop, _hardSizes[j]) = (drop + (isLeftOver ? Math.Abs(slope * x[j]) : fall), isLeftOver && double.IsInfinity(fall) ? Math.Abs(slope) : 0);
            _sizes[j] = size;
        }

        double givenBack = program.Convexifications.IsEmpty ? 0 : Convexified(program, x, y);
        (Drop, Noise) = (drop, Rounding.Epsilon * (magnitude + soft));
        Bound = value.Value - drop - (Rounding.Epsilon * (magnitude + soft + hard)) - givenBack;

        // A point can drift along a face that has no end, or a null space. Its floor is then held to what the offsets would give.
        // A quadratic form whose minimum is zero needs no offsets.
        double sizes = (magnitude + soft + atKinks + Math.Min(hard, 2 * cappedPull)) / (program.Quadratic.IsEmpty ? excursion : excursion * excursion);
        if (pulled > 0 || !program.Cones.IsEmpty)
            sizes = Math.Min(sizes, MostCancellation * DataSize(program, x, y));
        else if (!program.Quadratic.IsEmpty && Math.Abs(Bound) > FloorRoundings * Rounding.Epsilon * sizes)
            sizes = Math.Min(sizes, MostCancellation * MostCancellation * DataSize(program, x, y));
        Floor = (FloorRoundings * Rounding.Epsilon * sizes) + (2 * givenBack);
        if (double.IsFinite(Bound))
            return true;
        Bound = double.NegativeInfinity;
        return false;
    }

    /// <summary>If so, the slopes are the data's own however far out the point lies.</summary>
    private static bool IsPiecewiseLinear(ConicProgram program)
    {
        bool isCurved = !program.Quadratic.IsEmpty || !program.Cones.IsEmpty;
        foreach (ref readonly Variable variable in program.Variables)
            isCurved |= variable.Curvature > 0;
        foreach (ref readonly Row row in program.Rows)
            isCurved |= row.Softness > 0;
        return !isCurved;
    }

    /// <summary>How far the tangent can fall along one variable, whose slope is uncertain by its rounding.</summary>
    [MethodImpl(Jit.Inline)]
    private static double Fall(in Variable variable, double x, double slope, double noise) =>
        Math.Max(Descent(slope + noise, x - variable.Lower, variable.Curvature), Descent(noise - slope, variable.Upper - x, variable.Curvature));

    /// <summary>The largest slope·d − curvature·d²/2 for d from 0 to <paramref name="room"/>.</summary>
    [MethodImpl(Jit.Inline)]
    private static double Descent(double slope, double room, double curvature)
    {
        if (slope <= 0)
            return 0;
        if (curvature == 0)
            return slope * room;
        double way = Math.Min(room, slope / curvature);
        return way * (slope - (0.5 * curvature * way));
    }

    /// <summary>The size of the constants in the bound, each times its multiplier.</summary>
    [MethodImpl(Jit.Hot)]
    private double DataSize(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double size = program.ConstantSize;
        ReadOnlySpan<Row> rows = program.Rows;
        for (int i = 0; i < rows.Length; i++)
            size += rows[i].OffsetSize * Math.Max(Math.Abs(y[i]), rows[i].IsHard ? 0 : Math.Min(-rows[i].Lower, rows[i].SlopeAt(Rounding.Epsilon * rows[i].OffsetSize)));
        ReadOnlySpan<Variable> variables = program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            double centre = Math.Abs(variables[j].Centre);
            size += x[j] == variables[j].Lower || x[j] == variables[j].Upper ? _sizes[j] * Math.Abs(x[j]) : 0;
            size += variables[j].Curvature * centre * (Math.Abs(x[j] - variables[j].Centre) + (Rounding.Epsilon * centre));
        }

        return size;
    }

    /// <summary>Twice what the convexifications add at the point, which covers a minimiser that lies somewhat further out.</summary>
    private static double Convexified(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double total = 0;
        foreach (Convexification added in program.Convexifications)
        {
            double excess = added.Amount * x[added.Variable] * x[added.Variable];
            if (added.Cone >= 0)
            {
                // In 2ab ≥ ‖u‖², an excess in ‖u‖² is worth yₐ/(2b).
                int first = program.Cones[added.Cone].First;
                excess = excess == 0 ? 0 : y[first] * excess / Math.Max(-2 * program.Residual(first + 1, x).Value, Math.Sqrt(excess));
            }

            total += excess;
        }

        return 2 * total;
    }

    /// <summary>Takes in the variables' own shares and P. Returns the size of the numbers in their value.</summary>
    [MethodImpl(Jit.Hot)]
    private double AddSmoothPart(ConicProgram program, ReadOnlySpan<double> x, ref CompensatedSum value)
    {
        ReadOnlySpan<Variable> variables = program.Variables;
        Span<double> slopes = Arrays.Reserve(ref _slopes, variables.Length);
        Span<double> sizes = Arrays.Reserve(ref _sizes, variables.Length);
        Arrays.Cleared(ref _hardSizes, variables.Length);
        double magnitude = 0;
        for (int j = 0; j < variables.Length; j++)
        {
            ref readonly Variable variable = ref variables[j];
            double away = x[j] - variable.Centre;
            double pull = variable.Curvature * away;
            double reach = Math.Abs(x[j]) + Math.Abs(variable.Centre);
            (slopes[j], sizes[j]) = (variable.Cost + pull, variable.CostSize + Math.Abs(pull));
            value.Add((variable.Cost * x[j]) + (0.5 * pull * away));
            magnitude += (variable.CostSize * Math.Abs(x[j])) + ((Math.Abs(pull) + (Rounding.Epsilon * variable.Curvature * reach)) * reach);
        }

        foreach ((int i, int j, double entry) in program.Quadratic)
        {
            double half = i == j ? 0.5 * entry : entry;
            (double alongI, double alongJ) = (half * x[j], half * x[i]);
            slopes[i] += alongI;
            slopes[j] += alongJ;
            sizes[i] += Math.Abs(alongI);
            sizes[j] += Math.Abs(alongJ);
            value.Add(alongI * x[i]);
            magnitude += Math.Abs(alongI * x[i]);
        }

        return magnitude;
    }

    /// <summary>
    /// Takes in the rows. Returns the size of the numbers in the terms' rows and in the constraints', and what the rows
    /// that rounding could move across a kink add to the former.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private (double Soft, double Hard, double AtKinks) AddRows(ConicProgram program, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ref CompensatedSum value)
    {
        (double soft, double hard, double atKinks) = (0, 0, 0);
        ReadOnlySpan<Row> rows = program.Rows;
        Span<double> slopes = _slopes;
        for (int i = 0; i < rows.Length; i++)
        {
            ref readonly Row row = ref rows[i];
            double multiplier = y[i];
            if (multiplier == 0 && row.IsHard)
                continue;

            // A term's domain constrains the point too, and its multipliers can grow without limit against a constraint's.
            bool isConstraint = program.Origins[i].Condition >= 0 || (row.IsHard && program.Origins[i].Condition != RowOrigin.Objective);
            Span<double> sizes = isConstraint ? _hardSizes : _sizes;
            ReadOnlySpan<int> columns = program.Columns(i);
            ReadOnlySpan<double> values = program.Values(i)[..columns.Length];
            (double residual, double size) = (-row.Offset, row.OffsetSize);
            for (int e = 0; e < columns.Length; e++)
            {
                int j = columns[e];
                (double term, double slope) = (values[e] * x[j], values[e] * multiplier);
                (residual, size) = (residual + term, size + Math.Abs(term));
                slopes[j] += slope;
                sizes[j] += Math.Abs(slope);
            }

            double height = row.ValueAt(residual, multiplier);
            value.Add(height);
            soft += row.Smooth == SmoothKind.None ? 0 : 4 * Math.Abs(height);
            if (isConstraint)
                hard += Math.Abs(multiplier) * size;
            else
                soft += Math.Abs(multiplier) * size;
            double blur = FloorRoundings * Rounding.Epsilon * size;
            if (!row.IsHard && Math.Abs(residual) <= blur)
            {
                // A point can keep to the gentle side of a kink, so a steep wall raises no floor.
                (double above, double below) = (Math.Abs(row.SlopeAt(blur)), Math.Abs(row.SlopeAt(-blur)));
                atKinks += Math.Min(Math.Max(above, below), MostPull * Math.Min(above, below)) * size;
            }
        }

        return (soft, hard, atKinks);
    }
}

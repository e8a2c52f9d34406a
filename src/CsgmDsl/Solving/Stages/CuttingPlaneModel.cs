using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using static CsgmDsl.Solving.Stages.CuttingPlaneSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>Writes the cuts into a program, and finds variables in which that is well conditioned.</summary>
internal sealed class CuttingPlaneModel(ProblemData problem, Evaluator evaluator, Budget budget, CutBundle cuts, Canonicaliser lowering)
{
    private readonly Whitening _whitening = new();
    private readonly HashSet<int> _written = [];
    private double[] _noise = [];
    private double[] _sizes = [];

    /// <summary>
    /// The rows that absorb the rounding of the subgradients, one for each unknown, begin here. The cuts of the objective come before.
    /// </summary>
    private int _firstNoiseRow;

    public Metric Metric { get; } = new();

    /// <summary>The most by which a cut lies above the centre, which for a convex function can only be rounding.</summary>
    public double Overshoot { get; private set; }

    /// <summary>The objective at the centre that the program was written for.</summary>
    public double Level { get; private set; }

    private MeritFunction Merit => evaluator.Merit;

    private ConicProgram Program => lowering.Program;

    private ProgramWriter Writer => lowering.Writer;

    /// <param name="widest">Cuts that lie further than this below the centre are left out.</param>
    public void Build(double widest)
    {
        Sample centre = evaluator.Centre;
        lowering.Begin(problem);
        (Level, Overshoot) = (centre.Value, 0);
        _firstNoiseRow = -problem.Dimension;
        if (!Merit.IsPhaseOne)
        {
            int epigraph = Program.AddVariable();
            Program.AddCost(epigraph, 1);
            Program.AddConstant(Level);
            if (problem.Declared is { } oracle)
                Program.ConstantError = RoundingEstimate.Against(oracle, centre.Point, budget.ToleranceAt(Level)) + evaluator.Vanishing;
            AddCut(centre.Point, centre.Value, centre.Gradient, widest, epigraph);
            for (int age = cuts.Count - 1; age >= 0; age--)
                AddCut(cuts.Point(age), cuts.Value(age), cuts.Gradient(age), widest, epigraph);
            AddSlopeNoise();
        }

        _written.Clear();
        int most = Program.Rows.Length + cuts.Capacity;
        for (int age = 0; age < cuts.Count && Program.Rows.Length < most + _written.Count; age++)
        {
            if (cuts.IsViolating(age))
                AddViolatedConditions(cuts.Point(age));
        }
    }

    /// <summary>
    /// Whitens the model's rows, each first brought to unit length. Variables that <paramref name="scaling"/> freezes stay frozen.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Whiten(Metric scaling)
    {
        int n = problem.Dimension;
        Span<double> sizes = Arrays.Cleared(ref _sizes, n);
        for (int i = 0; i < Program.Rows.Length; i++)
        {
            ReadOnlySpan<int> columns = IsNoiseRow(i) ? [] : Program.Columns(i);
            ReadOnlySpan<double> values = Program.Values(i);
            int condition = Program.Origins[i].Condition;
            double weight = condition < 0 ? 1 : Merit.Penalty * problem.Constraints.WeightOf(condition);
            for (int e = 0; e < columns.Length && columns[e] < n; e++)
                sizes[columns[e]] = Math.Max(sizes[columns[e]], weight * Math.Abs(values[e]));
        }

        Metric.Reset(n);
        Span<double> units = Metric.Units;
        for (int j = 0; j < n; j++)
            units[j] = scaling.Frozen[j] || problem.Box.IsFixed(j) ? 0 : sizes[j] > 1e-290 ? 1 / sizes[j] : scaling.Units[j];
        _whitening.Rows.Reset(n);
        for (int i = 0; i < Program.Rows.Length && !budget.IsRequested(); i++)
        {
            if (!IsNoiseRow(i))
                AddToFactor(Program.Columns(i), Program.Values(i), 1);
        }
        _whitening.Factor(Metric);
        if (Metric.Rank == n || !problem.Box.Exists)
            return;
        for (int j = 0; j < n; j++)
        {
            if (problem.Box.IsBounded(j))
                AddToFactor([j], [1], Whitening.SecondaryWeight);
        }
        _whitening.Factor(Metric);
    }

    /// <summary>
    /// Switches on the kinks that absorb the rounding of the subgradients. They weaken the bound, so they are a second resort.
    /// </summary>
    public void AllowForSlopeNoise()
    {
        Span<double> noise = _noise.AsSpan(0, problem.Dimension);
        if (problem.Declared is { } oracle)
            Vectors.AddScaled(noise, SlopeNoise, RoundingEstimate.SlopeSizes(oracle, evaluator.Centre.Point));
        for (int j = 0; j < noise.Length; j++)
            (Program.Rows[_firstNoiseRow + j].Lower, Program.Rows[_firstNoiseRow + j].Upper) = (-noise[j], noise[j]);
    }

    /// <summary>
    /// The simplex method does not see a variable that the others reproduce. Its kink takes up what is left of its slope.
    /// </summary>
    public void AbsorbSlopes(SlopeSums sums, Span<double> multipliers)
    {
        for (int j = 0; j < problem.Dimension; j++)
            multipliers[_firstNoiseRow + j] -= sums.Slope(j);
    }

    /// <summary>What those kinks add to the model over a step.</summary>
    public double NoiseAlong(ReadOnlySpan<double> step)
    {
        double total = 0;
        for (int j = 0; j < step.Length; j++)
            total += _noise[j] * Math.Abs(step[j]);
        return total;
    }

    private bool IsNoiseRow(int row) => row >= _firstNoiseRow && row < _firstNoiseRow + problem.Dimension;

    private void AddToFactor(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double weight)
    {
        ReadOnlySpan<double> units = Metric.Units;
        int count = columns.Length > 0 && columns[^1] >= units.Length ? columns.Length - 1 : columns.Length;
        double size = 0;
        for (int e = 0; e < count; e++)
            size = Math.Max(size, Math.Abs(values[e]) * units[columns[e]]);
        for (int e = 0; e < count && size > 1e-290; e++)
        {
            if (units[columns[e]] > 0)
                _whitening.Rows.Add(columns[e], values[e] * weight / size);
        }

        _whitening.Rows.EndRow();
    }

    /// <summary>
    /// Near a smooth minimum a subgradient is a small difference of large terms, and along a flat direction only their rounding is
    /// left. A kink of that slope in each variable absorbs it, once it is switched on. The terms' size is judged from the largest slope
    /// that has been seen, but never taken to be more than <see cref="MaxSlopeCancellation"/> times that of a typical cut. A declared
    /// objective adds what it can measure.
    /// </summary>
    private void AddSlopeNoise()
    {
        int n = problem.Dimension;
        Span<double> exponents = Arrays.Cleared(ref _noise, n + 1);
        Span<double> counts = Arrays.Cleared(ref _sizes, n + 1);
        _firstNoiseRow = Program.Rows.Length;
        for (int i = 0; i < _firstNoiseRow; i++)
        {
            ReadOnlySpan<int> columns = Program.Columns(i);
            ReadOnlySpan<double> values = Program.Values(i);
            for (int e = 0; e < columns.Length; e++)
            {
                exponents[columns[e]] += Rounding.Exponent(values[e]);
                counts[columns[e]]++;
            }
        }

        for (int j = 0; j < n; j++)
        {
            double typical = counts[j] == 0 ? 0 : Math.ScaleB(1, (int)(exponents[j] / counts[j]));
            _noise[j] = SlopeNoise * (evaluator.Slopes.Costs[j] + Math.Min(evaluator.Slopes.Largest[j], MaxSlopeCancellation * typical));
            Writer.BeginPiece(RowOrigin.Objective);
            Writer.AddRow(Writer.Difference(Writer.Single(j), Writer.Number(evaluator.Centre.Point[j])), 0, 0);
        }
    }

    /// <summary>Writes a cut of the objective, less the level and its own rounding, under the epigraph variable.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddCut(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> gradient, double widest, int epigraph)
    {
        Sample centre = evaluator.Centre;
        (double change, double magnitude) = (0, Math.Abs(value));
        for (int j = 0; j < point.Length; j++)
        {
            double term = gradient[j] * (centre.Point[j] - point[j]);
            change += term;
            magnitude += Math.Abs(term) + Math.Abs(gradient[j] * point[j]);
        }

        double offset = value + change - Merit.OracleRounding.At(point) - centre.Value;
        if (offset > 0 && problem.Declared is null
            && ConvexityCheck.Overshoots(point, value, gradient, centre, evaluator.Slopes.WithOvershoots))
        {
            budget.Stop(SolveStatus.NumericalFailure);
        }

        if (!(-offset <= widest && double.IsFinite(magnitude)))
            return;
        Overshoot = Math.Max(Overshoot, offset - (Rounding.Epsilon * magnitude));

        // A cut above the centre is wrong by at least that much, so it is taken to be as far below.
        Writer.BeginPiece(RowOrigin.Objective);
        Writer.AtMostZero(Writer.Tangent(-Math.Abs(offset) - (Rounding.Epsilon * magnitude), gradient, centre.Point, epigraph));
    }

    /// <summary>Writes each condition that a point misses: a linear one whole and once, and any other as its tangent there.</summary>
    private void AddViolatedConditions(ReadOnlySpan<double> point)
    {
        PartRunner runner = problem.Declared!.Runner;
        ReadOnlySpan<double> violations = problem.Constraints.ViolationsAt(point);
        int first = 0;
        foreach (Part part in problem.Constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (!(violations[row] > 0) || _written.Contains(first + row))
                    continue;
                if (runner.Describe(part, row) is { Nodes.Length: 0 } shape)
                {
                    lowering.Pieces.AddCondition(shape, part.Has(PartTraits.Equality), first + row);
                    _written.Add(first + row);
                    continue;
                }

                runner.Gradient.Clear();
                double piece = runner.Sum(part, [row]) - (Rounding.Epsilon * runner.Track(part, row).Magnitude);
                Writer.BeginPiece(first + row, isRounded: true);
                Writer.AtMost(Writer.Tangent(piece, runner.Gradient, point), Writer.Single(ProgramWriter.PerturbationKey, -1));
            }

            violations = violations[PartRunner.Padded(part.Rows.Count)..];
            first += part.Rows.Count;
        }
    }
}

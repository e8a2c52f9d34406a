using System.Runtime.CompilerServices;
using CsgmDsl.Certificates;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;
using static CsgmDsl.Solving.Stages.CuttingPlaneSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>Writes the cuts into a <see cref="PiecewiseModel"/> around the centre, and finds variables in which that model is well conditioned.</summary>
internal sealed class CuttingPlaneModel(ProblemData problem, Evaluator evaluator, Budget budget, CutBundle cuts, PiecewiseModel model)
{
    private readonly Whitening _whitening = new();
    private int[] _keys = [];
    private double[] _factors = [];
    private double[] _noise = [];
    private double[] _sizes = [];

    public Metric Metric { get; } = new();

    /// <summary>The most by which a cut lies above the centre, which for a convex function can only be rounding.</summary>
    public double Overshoot { get; private set; }

    private MeritFunction Merit => evaluator.Merit;

    /// <param name="widest">Cuts that lie further than this below the centre are left out.</param>
    /// <param name="noise">The rounding of the objective near the centre.</param>
    [MethodImpl(Jit.Hot)]
    public void Build(double widest, double noise)
    {
        int n = problem.Dimension;
        Sample centre = evaluator.Centre;
        Span<int> keys = Arrays.Reserve(ref _keys, n + 1);
        for (int j = 0; j <= n; j++)
            keys[j] = j;
        Arrays.Reserve(ref _factors, n + 1)[n] = -1;
        model.Reset(centre.Point);
        Overshoot = 0;
        if (!Merit.IsPhaseOne)
        {
            model.AddCost(model.AddEpigraphVariable(centre.Value), 1);
            model.AddConstant(centre.Value, Math.Abs(centre.Value) + (noise / Rounding.Epsilon));
            AddCut(centre.Point, centre.Value, centre.Gradient, widest);
            for (int i = 0; i < cuts.Count; i++)
                AddCut(cuts.Point(i), cuts.Value(i), cuts.Gradient(i), widest);
            AddSlopeNoise();
        }

        for (int i = 0, first = model.RowCount; i < cuts.Count; i++)
        {
            if (!(cuts.Violation(i) > 0) || Repeats(cuts.ViolationGradient(i), first))
                continue;
            (double height, double magnitude) = HeightAtAnchor(cuts.Point(i), cuts.Violation(i), cuts.ViolationGradient(i));
            model.AddRow(
                new Form(keys[..n], cuts.ViolationGradient(i)),
                new PiecewiseRow(height, magnitude + cuts.ViolationMagnitude(i), 0, double.PositiveInfinity, new RowSource(SourceKind.ViolationCut, i)));
        }

        model.AddBounds(problem.Box);
    }

    /// <summary>Whitens the model's rows, each first brought to unit length. Variables that <paramref name="scaling"/> freezes stay frozen.</summary>
    [MethodImpl(Jit.Hot)]
    public void Whiten(Metric scaling)
    {
        int n = problem.Dimension;
        Span<double> sizes = Arrays.Cleared(ref _sizes, n);
        Span<double> row = _factors.AsSpan(0, n);
        for (int k = 0; k < model.RowCount; k++)
        {
            SourceKind kind = model.Rows[k].Source.Kind;
            if (kind is SourceKind.Bound or SourceKind.SlopeNoise)
                continue;
            row.Clear();
            Vectors.AddScaled(row, kind == SourceKind.Objective ? 1 : Merit.Penalty, model.Form(k).Factors);
            Vectors.KeepLargestSizes(sizes, row);
        }

        Metric.Reset(n);
        Span<double> units = Metric.Units;
        for (int j = 0; j < n; j++)
            units[j] = scaling.Frozen[j] || problem.Box.IsFixed(j) ? 0 : sizes[j] > 1e-290 ? 1 / sizes[j] : scaling.Units[j];
        _whitening.Rows.Reset(n);
        AddToFactor(bounds: false);
        _whitening.Factor(Metric);
        if (Metric.Rank == n || !problem.Box.Exists)
            return;
        AddToFactor(bounds: true);
        _whitening.Factor(Metric);
    }

    /// <summary>Switches on the kinks that absorb the rounding of the subgradients. They weaken the bound, so they are a second resort.</summary>
    public void AllowForSlopeNoise()
    {
        Span<double> noise = _noise.AsSpan(0, problem.Dimension);
        if (problem.Declared is { } oracle)
            Vectors.AddScaled(noise, SlopeNoise, RoundingEstimate.SlopeSizes(oracle, model.Centre));
        foreach (ref PiecewiseRow row in model.Rows)
        {
            if (row.Source is { Kind: SourceKind.SlopeNoise, Index: int j })
                (row.Left, row.Right) = (-noise[j], noise[j]);
        }
    }

    /// <summary>What those kinks add to the model over a step.</summary>
    public double NoiseAlong(ReadOnlySpan<double> step)
    {
        double total = 0;
        for (int j = 0; j < step.Length; j++)
            total += _noise[j] * Math.Abs(step[j]);
        return total;
    }

    private void AddToFactor(bool bounds)
    {
        ReadOnlySpan<double> units = Metric.Units;
        for (int k = 0; k < model.RowCount && !budget.IsRequested(); k++)
        {
            SourceKind kind = model.Rows[k].Source.Kind;
            if (kind == SourceKind.SlopeNoise || kind == SourceKind.Bound != bounds)
                continue;
            Form form = model.Form(k);
            int count = Math.Min(form.Keys.Length, units.Length);
            double size = 0;
            for (int e = 0; e < count; e++)
                size = Math.Max(size, Math.Abs(form.Factors[e]) * units[form.Keys[e]]);
            for (int e = 0; e < count && size > 1e-290; e++)
            {
                if (units[form.Keys[e]] > 0)
                    _whitening.Rows.Add(form.Keys[e], form.Factors[e] * (bounds ? Whitening.SecondaryWeight : 1) / size);
            }

            _whitening.Rows.EndRow();
        }
    }

    /// <summary>
    /// Near a smooth minimum a subgradient is a small difference of large terms, and along a flat direction only their rounding is
    /// left. A kink of that slope in each variable absorbs it, once it is switched on. The terms' size is judged from the largest slope that has been seen,
    /// but never taken to be more than <see cref="MaxSlopeCancellation"/> times that of a typical cut. A declared objective adds what it can measure.
    /// </summary>
    private void AddSlopeNoise()
    {
        int count = model.RowCount;
        Arrays.Reserve(ref _noise, problem.Dimension);
        for (int j = 0; j < problem.Dimension; j++)
        {
            (long exponents, int sized) = (0, 0);
            for (int k = 0; k < count; k++)
            {
                if (model.Form(k).Factors[j] is double slope and not 0)
                    (exponents, sized) = (exponents + Rounding.Exponent(slope), sized + 1);
            }

            double typical = sized == 0 ? 0 : Math.ScaleB(1, (int)(exponents / sized));
            _noise[j] = SlopeNoise * (evaluator.Slopes.Costs[j] + Math.Min(evaluator.Slopes.Largest[j], MaxSlopeCancellation * typical));
            model.AddRow(new Form(new ReadOnlySpan<int>(in j), [1]), new PiecewiseRow(0, 0, 0, 0, new RowSource(SourceKind.SlopeNoise, j)));
        }
    }

    /// <summary>Whether one of the last few rows from <paramref name="first"/> on is the same cut, as a linear constraint gives again and again.</summary>
    private bool Repeats(ReadOnlySpan<double> gradient, int first)
    {
        for (int k = Math.Max(first, model.RowCount - RepeatWindow); k < model.RowCount; k++)
        {
            if (gradient.SequenceEqual(model.Form(k).Factors))
                return true;
        }

        return false;
    }

    private void AddCut(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> gradient, double widest)
    {
        (double height, double magnitude) = HeightAtAnchor(point, value, gradient);
        double offset = height - Merit.OracleRounding.At(point) - evaluator.Centre.Value;
        if (offset > 0 && problem.Declared is null && ConvexityCheck.Overshoots(point, value, gradient, evaluator.Centre, evaluator.Slopes.WithOvershoots))
            budget.Stop(StopReason.OracleFailure);
        if (!(-offset <= widest && double.IsFinite(magnitude)))
            return;
        Overshoot = Math.Max(Overshoot, offset - (Rounding.Epsilon * magnitude));
        gradient.CopyTo(_factors);
        int length = gradient.Length + 1;

        // A cut above the centre is wrong by at least that much, so it is taken to be as far below.
        model.AddRow(new Form(_keys.AsSpan(0, length), _factors.AsSpan(0, length)), new PiecewiseRow(-Math.Abs(offset), magnitude, 0, double.PositiveInfinity, default));
    }

    /// <summary>The cut's value at the centre. Its magnitude counts slope times position, for the oracle's rounding at its own point.</summary>
    [MethodImpl(Jit.Hot)]
    private (double Height, double Magnitude) HeightAtAnchor(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> gradient)
    {
        ReadOnlySpan<double> centre = evaluator.Centre.Point;
        (double change, double magnitude) = (0, Math.Abs(value));
        for (int j = 0; j < point.Length; j++)
        {
            double term = gradient[j] * (centre[j] - point[j]);
            change += term;
            magnitude += Math.Abs(term) + Math.Abs(gradient[j] * point[j]);
        }

        return (value + change, magnitude);
    }
}

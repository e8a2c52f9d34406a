using System.Diagnostics.Metrics;
using static CsgmDsl.Tests.Support.HandWritten;

namespace CsgmDsl.Tests.Solving;

public sealed class StatusTests
{
    private static readonly (double[][] Rows, double[] Targets) Data = Draws.Regression(21, 400, 6);

    private static readonly Dictionary<string, Evaluation> Endless = new()
    {
        ["a line"] = Of(x => x, _ => 1),
        ["|x| + 1e-9 y"] = (x, g) => ((g[0] = x[0] < 0 ? -1 : 1) * x[0]) + ((g[1] = 1e-9) * x[1]),
        ["a tilted valley"] = (x, g) => ((g[0] = (x[0] < x[1] ? -1 : 1) + 1e-6) * x[0]) + ((g[1] = (x[0] < x[1] ? 1 : -1) + 1e-6) * x[1]),
        ["x² − y"] = (x, g) => ((g[0] = 2 * x[0]) * x[0] / 2) + ((g[1] = -1) * x[1]),
    };

    private static readonly Dictionary<string, Evaluation> Faulty = new()
    {
        ["NaN at once"] = (_, _) => double.NaN,
        ["NaN later"] = Of(x => x < 0.5 ? double.NaN : x * x, x => 2 * x),
        ["a NaN subgradient"] = Of(Math.Abs, x => x < 0.5 ? double.NaN : 1),
        ["infinite everywhere"] = (_, _) => double.PositiveInfinity,
        ["concave"] = Of(x => -x * x, x => -2 * x),
        ["a subgradient of the wrong sign"] = Of(x => x * x, x => -2 * x),
        ["a subgradient twice too long"] = Of(Math.Abs, x => x < 0 ? -2 : 2),
        ["the root of |x|"] = Of(x => Math.Sqrt(Math.Abs(x) + 1e-3), x => Math.Sign(x) / (2 * Math.Sqrt(Math.Abs(x) + 1e-3))),
    };

    public static TheoryData<string> EndlessNames => [.. Endless.Keys];

    public static TheoryData<string> FaultyNames => [.. Faulty.Keys];

    [Theory]
    [MemberData(nameof(EndlessNames))]
    public void An_unbounded_oracle_is_detected(string name)
    {
        SolveResult result = Solver.Minimize(new HandWritten(2, Endless[name]), [1, 0]);

        Assert.Equal(SolveStatus.Unbounded, result.Status);
        Assert.Equal(double.NegativeInfinity, result.LowerBound);
    }

    [Theory]
    [InlineData(1e-3, 0)]
    [InlineData(1e-9, 0)]
    [InlineData(1e-9, 1)]
    public void An_objective_that_falls_along_a_flat_direction_of_its_kinks_is_unbounded(double slope, int squares)
    {
        var mixture = new Mixture { Free = [1, 0], Positive = [], Boxed = [] };
        mixture.Candidates.AddRange([new([1, -1], [], [], 0), new([-1, 1], [], [], 0)]);
        mixture.Squares.AddRange(Enumerable.Repeat(new MixtureRow([1, -1], [], [], 0), squares));
        mixture.Costs.Add(new([slope, slope], [], [], 0));

        Assert.Equal(SolveStatus.Unbounded, mixture.Solve().Status);
    }

    [Theory]
    [MemberData(nameof(FaultyNames))]
    public void A_faulty_oracle_ends_in_numerical_failure(string name)
    {
        double[] x = [1];

        SolveResult result = Solver.Minimize(new HandWritten(1, Faulty[name]), x);

        Assert.Equal(SolveStatus.NumericalFailure, result.Status);
        Assert.Equal(double.NegativeInfinity, result.LowerBound);
        Assert.True(double.IsFinite(x[0]));
    }

    [Fact]
    public void Overflow_at_a_trial_point_only_shortens_the_step()
    {
        int overflows = 0;
        var wall = new HandWritten(1, (x, g) =>
        {
            double rise = Math.Exp(1000 * (x[0] - 50));
            overflows += double.IsInfinity(rise) ? 1 : 0;
            g[0] = (1000 * rise) - 1000;
            return rise - (1000 * x[0]);
        });

        Expect.Optimal(Solver.Minimize(wall, [0]), 1 - 50_000, given: 0);
        Assert.True(overflows > 0);
    }

    [Fact]
    public void Every_evaluation_limit_is_kept_and_leaves_the_best_point_seen()
    {
        int needed = Solver.Minimize(HandWritten.Hiding(new Shor().CreateOracle()), new Shor().P).Evaluations;
        for (int limit = 1; limit < needed; limit++)
        {
            HandWritten oracle = HandWritten.Hiding(new Shor().CreateOracle());
            double[] x = new Shor().P;

            SolveResult result = Solver.Minimize(oracle, x, new SolveOptions { MaxEvaluations = limit });

            Assert.Equal((limit, limit), (oracle.Calls, result.Evaluations));
            Assert.Equal((oracle.LowestValue, oracle.LowestValue), (result.Value, oracle.ValueAt(x)));
            Assert.InRange(result.LowerBound, double.NegativeInfinity, Shor.Optimum);
            Assert.Equal(result.Value - result.LowerBound <= 1e-8 * result.Value ? SolveStatus.Optimal : SolveStatus.EvaluationLimit, result.Status);
        }
    }

    [Fact]
    public void Evaluation_limits_are_kept_in_the_simplex_finish()
    {
        SolveResult full = new MedianFit(Data).Solve();
        for (int limit = 1; limit < full.Evaluations; limit++)
        {
            var fit = new MedianFit(Data);

            SolveResult result = fit.Solve(new SolveOptions { MaxEvaluations = limit });

            Assert.Equal((SolveStatus.EvaluationLimit, limit), (result.Status, result.Evaluations));
            Assert.Equal(Enumerable.Range(0, fit.Count).Sum(i => Math.Abs(fit.Residual(i))), result.Value, 1e-9);
        }
    }

    [Theory]
    [InlineData(SolveStage.Scale, true)]
    [InlineData(SolveStage.Csgi, true)]
    [InlineData(SolveStage.Finish, true)]
    [InlineData(SolveStage.Scale, false)]
    [InlineData(SolveStage.Csgi, false)]
    [InlineData(SolveStage.Finish, false)]
    public void Cancelling_works_in_every_stage(SolveStage stage, bool declared)
    {
        using var source = new CancellationTokenSource();
        SolveProgress last = default;
        var options = new SolveOptions { Progress = new Reports(progress => source.CancelAfterStage(stage, last = progress)) };
        var fit = new MedianFit(Data);

        SolveResult result = declared ? fit.Solve(options, source.Token) : Solver.Minimize(HandWritten.Hiding(fit.CreateOracle()), new double[7], options, source.Token);

        Assert.Equal((SolveStatus.Cancelled, stage), (result.Status, last.Stage));
        Assert.Equal((last.Evaluations, last.Value), (result.Evaluations, result.Value));
    }

    [Fact]
    public void Cancelling_works_while_the_proof_probes()
    {
        using var source = new CancellationTokenSource();
        var options = Finishes.Dilation with { RelativeTolerance = 0, Progress = new Reports(progress => source.CancelAfterStage(SolveStage.Prove, progress)) };

        int seed = Enumerable.Range(0, 500).First(s => new PlantedProblem(s).Objective.Solve(options with { Progress = null }).StageEvaluations.Prove > 1);

        SolveResult result = new PlantedProblem(seed).Objective.Solve(options, source.Token);

        Assert.Equal((SolveStatus.Cancelled, 1), (result.Status, result.StageEvaluations.Prove));
    }

    [Fact]
    public void With_no_time_or_a_cancelled_token_the_start_is_evaluated_and_kept()
    {
        var shor = new Shor();

        SolveResult timed = shor.Solve(new SolveOptions { TimeLimit = TimeSpan.Zero });
        SolveResult cancelled = shor.Solve(cancellationToken: new CancellationToken(canceled: true));

        Assert.Equal((SolveStatus.TimeLimit, 80, 1), (timed.Status, timed.Value, timed.Evaluations));
        Assert.Equal((SolveStatus.Cancelled, 80, 1), (cancelled.Status, cancelled.Value, cancelled.Evaluations));
        Assert.Equal(new Shor().P, shor.P);
    }

    [Fact]
    public void A_target_or_a_looser_tolerance_ends_the_solve_sooner()
    {
        int full = new Shor().Solve().Evaluations;

        SolveResult target = new Shor().Solve(new SolveOptions { TargetValue = 23 });
        SolveResult loose = new Shor().Solve(new SolveOptions { AbsoluteTolerance = 0.01 });

        Assert.Equal((SolveStatus.TargetReached, SolveStatus.Optimal), (target.Status, loose.Status));
        Assert.InRange(target.Value, Shor.Optimum, 23);
        Assert.InRange(Shor.Optimum, loose.LowerBound, loose.LowerBound + 0.01);
        Assert.True(target.Evaluations < full && loose.Evaluations < full);
    }

    [Fact]
    public void A_tolerance_of_zero_ends_at_the_rounding_floor()
    {
        SolveResult result = new Cb3().Solve(new SolveOptions { RelativeTolerance = 0 });

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(2, result.LowerBound, result.LowerBound + 1e-12);
    }

    [Fact]
    public void Progress_visits_the_stages_in_order_and_never_rises()
    {
        List<SolveProgress> heard = [];

        SolveResult result = new Shor().Solve(new SolveOptions { Progress = new Reports(heard.Add) });

        Assert.Equal([SolveStage.Scale, SolveStage.Csgi, SolveStage.Finish], heard.Select(p => p.Stage).Distinct().Take(3));
        Assert.All(heard.Zip(heard.Skip(1)), pair => Assert.True(pair.Second.Value <= pair.First.Value && pair.Second.Evaluations > pair.First.Evaluations));
        Assert.True(result.StageEvaluations is { Scale: > 0, Csgi: > 0, Finish: > 0 });
    }

    [Fact]
    public void The_result_breaks_the_value_down_by_term()
    {
        var fit = new TotalVariation([0, 0, 0, 0, 9, 9, 9, 10]);

        SolveResult result = fit.Solve();

        Assert.Equal(["Error", "Jump"], result.Terms.Select(term => term.Name));
        Assert.Equal(Enumerable.Range(0, 7).Sum(i => Math.Abs(fit.Jump(i))), result.Terms["Jump"], 1e-12);
        Assert.Equal(result.Value, result.Terms.Sum(term => term.Value));
        Assert.Throws<KeyNotFoundException>(() => result.Terms["Missing"]);
        Assert.StartsWith("Optimal: value 28, lower bound 28, ", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_solve_publishes_its_duration_evaluations_and_status()
    {
        int thread = Environment.CurrentManagedThreadId;
        List<(string, double, object?)> heard = [];
        void Hear(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
        {
            if (Environment.CurrentManagedThreadId == thread)
                heard.Add((instrument.Name, value, tags[0].Value));
        }

        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Meter.Name == "CsgmDsl")
                self.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Hear(instrument, value, tags));
        listener.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Hear(instrument, value, tags));
        listener.Start();

        SolveResult result = new Shor().Solve(new SolveOptions { MaxEvaluations = 9 });

        Assert.Equal([("csgmdsl.solve.duration", result.Elapsed.TotalSeconds, "EvaluationLimit"), ("csgmdsl.solve.evaluations", 9, "EvaluationLimit")], heard);
    }
}

file static class Cancelling
{
    public static void CancelAfterStage(this CancellationTokenSource source, SolveStage stage, SolveProgress progress)
    {
        if (progress.Stage == stage)
            source.Cancel();
    }
}

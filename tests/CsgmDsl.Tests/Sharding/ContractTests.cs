using CsgmDsl.Kernels;
using CsgmDsl.Programs;
using CsgmDsl.Proof;
using CsgmDsl.Sharding;
using CsgmDsl.Sharding.Coordinator;
using CsgmDsl.Sharding.Messages;
using Evaluation = CsgmDsl.Sharding.Coordinator.Evaluation;

namespace CsgmDsl.Tests.Sharding;

/// <summary>What a solve over shards promises besides its value: where the answer goes, its limits, its errors and its memory.</summary>
public sealed partial class ContractTests
{
    private const int N = 4;
    private const int Count = 6;

    private static readonly Row[] Rows = Tables.Make(6000, N);
    private static readonly Row[][] Even = [.. Rows.Chunk(Rows.Length / Count)];

    private static ShardSet<Quantile> Medians(long? budget = null) =>
        ShardSet.InProcess(Count, shard => new Quantile(Even[shard], N), budget);

    private static double Loss(double[] beta) => Rows.Sum(row => 0.5 * Math.Abs(row.Y - row.X.Zip(beta, (x, b) => x * b).Sum()));

    [Fact]
    public async Task The_penalty_is_counted_once_and_the_answer_is_in_the_objective()
    {
        var fit = new Quantile([], N, lambda: 7);
        SolveResult result = await ShardSet.InProcess(Count, shard => new Quantile(Even[shard], N, lambda: 7)).SolveAsync(fit);
        Assert.Equal(Loss(fit.Beta), result.Terms["Loss"], 1e-9);
        Assert.Equal(7 * fit.Beta.Sum(Math.Abs), result.Terms["Penalty"], 1e-12);
    }

    [Fact]
    public async Task Neither_threads_nor_the_budget_change_a_bit()
    {
        (Quantile first, Quantile second) = (new([], N), new([], N));
        SolveResult[] results = await Task.WhenAll(
            Medians().SolveAsync(first, new SolveOptions { MaxThreads = 1 }),
            Medians(budget: 0).SolveAsync(second, new SolveOptions { MaxThreads = 5 }));
        Assert.Equal(first.Beta, second.Beta);
        Assert.Equal(
            (results[0].Value, results[0].LowerBound, results[0].Evaluations),
            (results[1].Value, results[1].LowerBound, results[1].Evaluations));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(220_000, 2)]
    [InlineData(1_000_000, Count)]
    public async Task Only_the_shards_that_fit_stay_loaded(long budget, int resident)
    {
        // A shard packs into 40,000 bytes, and a load is allowed three times that.
        int loads = 0;
        SolveResult result = await ShardSet.InProcess(Count, Load, budget)
            .SolveAsync(new Quantile([], N), new SolveOptions { MaxThreads = 1 });
        Assert.Equal(resident + ((Count - resident) * result.Evaluations), loads);

        Quantile Load(int shard)
        {
            loads++;
            return new Quantile(Even[shard], N);
        }
    }

    [Fact]
    public async Task Bad_data_names_its_shard_and_row()
    {
        var fit = new Quantile([], N);
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(() => ShardSet
            .InProcess(
                Count,
                shard => new Quantile([.. Even[shard].Select((row, i) => (shard, i) == (4, 17) ? row with { Y = double.NaN } : row)], N))
            .SolveAsync(fit));
        Assert.Equal((4, "Loss", 17), (fault.Shard, fault.Member, fault.Row));
        Assert.StartsWith("Shard 4, Loss, row 17: ", fault.Message);
        Assert.Equal(new double[N], fit.Beta);
    }

    [Fact]
    public async Task Variables_that_disagree_are_refused()
    {
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(
            () => ShardSet.InProcess(Count, shard => new Quantile([], shard == 2 ? N + 1 : N)).SolveAsync(new Quantile([], N)));
        Assert.Equal("Shard 2, Beta: it has 5 elements here, but 4 elements in the objective being solved.", fault.Message);
    }

    [Fact]
    public async Task Keys_in_another_order_are_refused()
    {
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(() => ShardSet
            .InProcess(2, shard => new Levels(shard == 0 ? ["a", "b"] : ["b", "a"], ["a"]))
            .SolveAsync(new Levels(["a", "b"], [])));
        Assert.Equal((1, "Level"), (fault.Shard, fault.Member));
    }

    [Fact]
    public async Task A_penalty_that_differs_or_rows_in_the_objective_are_refused()
    {
        ObjectiveDataException penalty = await Assert.ThrowsAsync<ObjectiveDataException>(
            () => Medians().SolveAsync(new Quantile([], N, lambda: 1)));
        Assert.Equal("Penalty", penalty.Member);
        ObjectiveDataException rows = await Assert.ThrowsAsync<ObjectiveDataException>(
            () => Medians().SolveAsync(new Quantile(Even[0], N)));
        Assert.Equal("Loss", rows.Member);
    }

    [Theory]
    [InlineData("last bit")]
    [InlineData("two signs")]
    [InlineData("order")]
    [InlineData("fewer rows")]
    public async Task Data_that_changes_between_loads_is_refused(string change)
    {
        int lastRound = (await Medians().SolveAsync(new Quantile([], N))).Evaluations;
        Row[] rows = Even[3];
        Row[] changed = change switch
        {
            "last bit" => [.. rows[..^1], rows[^1] with { Y = Math.BitIncrement(rows[^1].Y) }],
            "two signs" => [rows[0] with { X = [1, -rows[0].X[1], -rows[0].X[2], rows[0].X[3]] }, .. rows[1..]],
            "order" => [rows[1], rows[0], .. rows[2..]],
            _ => rows[..3],
        };
        (int loads, var fit) = (0, new Quantile([], N));
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(() => ShardSet
            .InProcess(Count, shard => new Quantile(shard == 3 && ++loads == lastRound ? changed : Even[shard], N), memoryBudget: 0)
            .SolveAsync(fit));
        Assert.Equal(3, fault.Shard);
        Assert.Contains("changed between two loads", fault.Message);
        Assert.Equal(new double[N], fit.Beta);
    }

    [Fact]
    public async Task A_shard_that_fails_to_load_leaves_the_best_point()
    {
        (int loads, var fit) = (0, new Quantile([], N));
        ShardException failure = await Assert.ThrowsAsync<ShardException>(() => ShardSet
            .InProcess(
                Count,
                shard => shard == 5 && ++loads == 4 ? throw new IOException("The disk is gone.") : new Quantile(Even[shard], N),
                memoryBudget: 0)
            .SolveAsync(fit));
        Assert.Equal(5, failure.Shard);
        Assert.IsType<IOException>(failure.InnerException);
        Assert.True(Loss(fit.Beta) < Loss(new double[N]));
    }

    [Fact]
    public async Task A_null_shard_and_a_maximum_of_nothing_are_refused()
    {
        ShardException failure = await Assert.ThrowsAsync<ShardException>(
            () => ShardSet.InProcess<Quantile>(1, _ => null!).SolveAsync(new Quantile([], N)));
        Assert.Contains("is null", failure.Message);
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(
            () => ShardSet.InProcess(2, _ => new Minimax([], N)).SolveAsync(new Minimax([], N)));
        Assert.Equal("Error", fault.Member);
    }

    [Fact]
    public async Task A_quadratic_form_may_be_common_but_not_a_shards()
    {
        double[,] identity = { { 1, 0 }, { 0, 1 } };
        SolveResult result = await ShardSet.InProcess(2, _ => new Risks(identity, [])).SolveAsync(new Risks(identity, []));
        Assert.Equal(-0.25, result.Value, 1e-8);
        await Assert.ThrowsAsync<ObjectiveDataException>(
            () => ShardSet.InProcess(2, _ => new Risks(new double[,] { { 2, 0 }, { 0, 1 } }, [])).SolveAsync(new Risks(identity, [])));
        await Assert.ThrowsAsync<NotSupportedException>(
            () => ShardSet.InProcess(2, _ => new Risks(identity, [identity])).SolveAsync(new Risks(identity, [])));
    }

    [Fact]
    public async Task Cancellation_reaches_a_factory_that_is_waiting()
    {
        using var cancellation = new CancellationTokenSource();
        SolveResult result = await ShardSet.InProcess<Quantile>(Count, async (_, token) =>
        {
            await cancellation.CancelAsync();
            await Task.Delay(Timeout.Infinite, token);
            return null!;
        }).SolveAsync(new Quantile([], N), null, cancellation.Token);
        Assert.Equal((SolveStatus.Cancelled, 0), (result.Status, result.Evaluations));
    }

    [Fact]
    public async Task Limits_end_the_solve_at_the_best_point()
    {
        var fit = new Quantile([], N);
        SolveResult limited = await Medians().SolveAsync(fit, new SolveOptions { MaxEvaluations = 3 });
        Assert.Equal((SolveStatus.EvaluationLimit, 3), (limited.Status, limited.Evaluations));
        Assert.Equal(Loss(fit.Beta), limited.Value, 1e-9);
        SolveResult timed = await Medians().SolveAsync(new Quantile([], N), new SolveOptions { TimeLimit = TimeSpan.Zero });
        Assert.Equal((SolveStatus.TimeLimit, 1), (timed.Status, timed.Evaluations));
        SolveResult aimed = await Medians().SolveAsync(new Quantile([], N), new SolveOptions { TargetValue = 1.01 * limited.Value });
        Assert.Equal(SolveStatus.TargetReached, aimed.Status);
    }

    [Fact]
    public async Task Every_report_brackets_the_minimum()
    {
        double minimum = new Quantile(Rows, N).Solve().Value;
        var reports = new Reports();
        await Medians().SolveAsync(new Quantile([], N), new SolveOptions { Progress = reports });
        Assert.Equal([SolveStage.Scale, SolveStage.Csgi, SolveStage.Finish], reports.Select(report => report.Stage).Distinct());
        Assert.All(reports, report => Assert.InRange(minimum, report.LowerBound, report.Value * (1 + 1e-12)));
    }

    [Fact]
    public async Task Clashes_are_named_whether_common_or_in_the_shards()
    {
        SolveResult common = await ShardSet.InProcess(Count, shard => new Mixture(Even[shard], N, total: -1))
            .SolveAsync(new Mixture([], N, total: -1));
        Assert.Equal(SolveStatus.Infeasible, common.Status);
        Assert.Equal(["Total", "Beta"], common.Conflicts);
        SolveResult spread = await ShardSet.InProcess(Count, shard => new Frontier(Even[shard], N, ceiling: 0))
            .SolveAsync(new Frontier([], N, ceiling: 0));
        Assert.Equal(SolveStatus.Infeasible, spread.Status);
        Assert.Equal(["Above", "Ceiling"], spread.Conflicts);
    }

    [Theory]
    [InlineData(0.999, SolveStatus.Optimal)]
    [InlineData(1.001, SolveStatus.Unbounded)]
    public async Task A_tilt_is_unbounded_once_it_outweighs_all_the_rows(double share, SolveStatus expected)
    {
        // With an intercept alone, the slope far out is the number of rows less the tilt.
        double tilt = share * Rows.Length;
        SolveResult result = await ShardSet
            .InProcess(Count, shard => new Tilted([.. Even[shard].Select(row => row with { X = [1] })], 1, tilt))
            .SolveAsync(new Tilted([], 1, tilt));
        Assert.Equal(expected, result.Status);
    }

    [Fact]
    public async Task Duals_are_the_rates_at_which_the_value_changes()
    {
        const double Nudge = 1e-2;
        SolveResult result = await ShardSet.InProcess(Count, shard => new Mixture(Even[shard], N))
            .SolveAsync(new Mixture([], N), new SolveOptions { ReportDuals = true });
        double below = (result.Value - new Mixture(Rows, N, 1 - Nudge).Solve().Value) / Nudge;
        double above = (new Mixture(Rows, N, 1 + Nudge).Solve().Value - result.Value) / Nudge;
        Assert.InRange(result.Duals["Total"][0], below, above);
    }

    [Fact]
    public async Task The_papers_method_takes_the_same_steps_as_in_one_process()
    {
        var options = new SolveOptions { Method = Csgi.Published, MaxEvaluations = 12 };
        SolveResult whole = new Quantile(Rows, N).Solve(options);
        SolveResult sharded = await Medians().SolveAsync(new Quantile([], N), options);
        Assert.Equal(whole.Value, sharded.Value, 1e-9 * whole.Value);
        Assert.Equal(whole.Restarts, sharded.Restarts);
    }

    [Fact]
    public async Task Above_a_thousand_unknowns_csgi_goes_all_the_way()
    {
        // Each unknown is the median of 0, its own target and twice that, at a cost of twice the target.
        const int Unknowns = 1200;
        static double Target(int j) => 1 + (j % 7);
        static SparseRow[] RowsOf(int shard) => [.. Enumerable.Range(0, Unknowns).Select(j => new SparseRow([j], [1], shard * Target(j)))];
        SolveResult result = await ShardSet
            .InProcess(3, shard => new SparseFit(RowsOf(shard), Unknowns))
            .SolveAsync(new SparseFit([], Unknowns), new SolveOptions { MaxEvaluations = 1000 });
        Assert.InRange(result.Value / Enumerable.Range(0, Unknowns).Sum(j => 2 * Target(j)), 1 - 1e-12, 1.01);
        Assert.Equal(0, result.LowerBound);
    }

    [Fact]
    public void A_cut_from_where_the_sums_were_all_rounding_is_left_out()
    {
        static Evaluation At(double x, double value, double slope, double noise) => new()
        {
            Point = [x],
            Value = value,
            Gradient = [slope],
            Grade = CsgmDsl.Proof.Grade.Exact,
            Noise = noise,
            SlopeSizes = [1],
            Curved = new Cut(value, [slope]),
        };
        var oracle = (DeclaredOracle)new LeastSquares([], 1).CreateOracle();
        var census = new Census(oracle, [new ShardSummary([100], [200], IsNonNegative: false, [])]);
        var bundle = new Bundle(At(0, 1, 1, 1e-15), census);
        bundle.Add(At(1, 3, 3, 1e-14), becomesCentre: false);
        bundle.Add(At(40, 64, -32, 64), becomesCentre: false);
        Assert.Equal([1, 3], bundle.Minorants(withProbes: true).Single().Select(minorant => minorant.Slope[0]));
    }

    private sealed class Reports : List<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value);
    }

    [Objective]
    private sealed partial class Levels(string[] keys, string[] rows)
    {
        [Variable] public Dictionary<string, double> Level { get; } = keys.ToDictionary(key => key, _ => 0.0);

        [SumOfAbs(Over = nameof(rows))] private double Miss(string key) => Level[key] - 1;
    }

    [Objective]
    private sealed partial class Risks(double[,] common, double[][,] own)
    {
        [Variable] public double[] W { get; } = new double[2];

        [SumOf] private double Common() => QuadForm(common, W) - W[0];
        [SumOf(Over = nameof(own))] private double Own(double[,] matrix) => QuadForm(matrix, W);
    }
}

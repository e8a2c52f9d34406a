using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding;
using Xunit.Abstractions;

namespace CsgmDsl.Tests.Sharding;

/// <summary>A solve over shards must prove the value that one instance with all the rows proves.</summary>
public sealed class AgreementTests(ITestOutputHelper output)
{
    private const int Rows = 3000;
    private const int Columns = 5;

    public static TheoryData<string, bool> Families
    {
        get
        {
            TheoryData<string, bool> families = [];
            foreach (string family in "median lasso minimax huber svm logistic l1-logistic constrained frontier squares".Split(' '))
            {
                families.Add(family, false);
                families.Add(family, true);
            }

            return families;
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public Task Fits_over_1_3_and_16_shards_match_one_process(string family, bool sortedWithDummy) =>
        Compare(family, sortedWithDummy ? Tables.SortedWithDummy(Rows, Columns) : Tables.Make(Rows, Columns), 1, 3, 16);

    [Theory]
    [InlineData("kinked-squares")]
    [InlineData("geometric")]
    [InlineData("poisson")]
    public Task Curved_rows_may_have_kinks_and_domains(string family) => Compare(family, Tables.Make(800, 3), 3);

    [Theory]
    [InlineData("median")]
    [InlineData("minimax")]
    [InlineData("huber")]
    [InlineData("logistic")]
    public Task Repeated_and_empty_columns_do_no_harm(string family) =>
        Compare(family, [.. Tables.Make(Rows, 3).Select(row => row with { X = [.. row.X, row.X[1] + row.X[2], 0] })], 4);

    [Theory]
    [InlineData("median")]
    [InlineData("minimax")]
    [InlineData("huber")]
    [InlineData("squares")]
    public Task Columns_of_any_scale_and_origin_are_fitted(string family) =>
        Compare(family, [.. Tables.Make(Rows, 4).Select(row => new Row([1, 1e-6 * row.X[1], 1e5 * row.X[2], 1e4 + row.X[3]], 1e3 * row.Y))], 4);

    [Fact]
    public Task Outliers_may_make_up_nearly_all_of_the_value() =>
        Compare("median", [.. Tables.Make(20_000, 8).Select((row, i) => i % 500 == 7 ? row with { Y = 1e7 } : row)], 3);

    [Theory]
    [InlineData(1202, 6, 1)]
    [InlineData(1382, 3, 3)]
    public async Task The_rounding_at_a_far_minimiser_of_the_model_closes_no_gap(int seed, int columns, int shards)
    {
        SolveResult result = await Solve("minimax", [.. Tables.Make(8000, columns, seed).Select((row, i) => i % 501 == 7 ? row with { Y = 1e7 } : row)], shards);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Value - result.LowerBound, 0, 1e-8 * result.Value);
    }

    [Fact]
    public Task Newtons_steps_do_not_drift_along_a_repeated_column() =>
        Compare("counts", [.. Tables.Make(5000, 12, seed: 1346).Select(row => row with { X = [.. row.X[..^1], 0.1 + row.X[1]] })], 16);

    [Fact]
    public async Task A_start_that_overflows_is_left_behind()
    {
        Row[] rows = Tables.Make(700, 25, seed: 2546);
        Row[][] cut = Tables.Cut(rows, 16);
        var fit = new Counts([], 25);
        Array.Fill(fit.Beta, 1e5);
        AssertAgree(new Counts(rows, 25).Solve(), await ShardSet.InProcess(16, shard => new Counts(cut[shard], 25)).SolveAsync(fit, new SolveOptions { MaxEvaluations = 30 }));
    }

    [Fact]
    public Task Many_rows_may_tie_at_the_minimum() =>
        Compare("median", [.. Tables.Make(20_000, 4).Select(row => new Row([.. row.X.Select(x => Math.Round(x))], Math.Round(row.Y / 2)))], 4);

    [Theory]
    [InlineData("median")]
    [InlineData("squares")]
    [InlineData("minimax")]
    public async Task An_exact_fit_is_optimal_at_the_rounding_of_the_data(string family)
    {
        Row[] rows = [.. Tables.Make(Rows, 4).Select(row => row with { Y = row.X.Sum() / 3 })];
        SolveResult result = await Solve(family, rows, 4);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Value, 0, 1e-9);
    }

    [Fact]
    public Task Fewer_rows_than_shards_are_all_kept() => Compare("logistic", Tables.Make(14, 2), 16);

    [Fact]
    public async Task Sparse_rows_of_any_length_travel_with_their_own_shards_weight()
    {
        var random = new Random(5);
        SparseRow[] rows = [.. Enumerable.Range(0, 4000).Select(_ =>
        {
            int[] columns = [.. Enumerable.Range(0, 12).Where(_ => random.Next(4) == 0)];
            return new SparseRow(columns, [.. columns.Select(_ => random.NextDouble())], random.NextDouble());
        })];
        SparseRow[][] cut = Tables.Cut(rows, 5);
        SparseRow[] weighted = [.. cut.SelectMany((shard, s) => shard.Select(row => new SparseRow(row.Columns, [.. row.Values.Select(v => v * (s + 1))], row.Y * (s + 1))))];
        SolveResult result = await ShardSet.InProcess(5, s => new SparseFit(cut[s], 12, weight: s + 1)).SolveAsync(new SparseFit([], 12));
        AssertAgree(new SparseFit(weighted, 12).Solve(), result);
    }

    [Fact]
    public async Task A_tall_median_fit_takes_few_rounds()
    {
        Row[] rows = Tables.Make(100_000, 6);
        SolveResult result = await Solve("median", rows, 8);
        AssertAgree(new Quantile(rows, 6).Solve(), result);
        Assert.InRange(result.Evaluations, 1, 15);
        Assert.True(result.StageEvaluations.Csgi > 0);
    }

    private void AssertAgree(SolveResult whole, SolveResult sharded)
    {
        output.WriteLine($"whole {whole}\nshard {sharded} {sharded.StageEvaluations}");
        Assert.Equal(SolveStatus.Optimal, whole.Status);
        Assert.Equal(SolveStatus.Optimal, sharded.Status);
        Assert.Equal(whole.Value, sharded.Value, 1e-8 * Math.Abs(whole.Value));
        Assert.True(sharded.LowerBound <= whole.UpperBound + (1e-13 * Math.Abs(whole.Value)) && sharded.UpperBound >= whole.LowerBound - (1e-13 * Math.Abs(whole.Value)));
        Assert.Equal(sharded.Value, sharded.Terms.Sum(term => term.Value), 1e-12 * Math.Abs(whole.Value));
    }

    private async Task Compare(string family, Row[] rows, params int[] counts)
    {
        SolveResult whole = await Solve(family, rows, shards: 0);
        foreach (int shards in counts)
            AssertAgree(whole, await Solve(family, rows, shards));
    }

    /// <summary>With no shards, it is the ordinary solve.</summary>
    private static Task<SolveResult> Solve(string family, Row[] rows, int shards)
    {
        int n = rows[0].X.Length;
        return family switch
        {
            "median" => Run(some => new Quantile(some, n), fit => fit.Solve()),
            "lasso" => Run(some => new Quantile(some, n, tau: 0.9, lambda: 30), fit => fit.Solve()),
            "minimax" => Run(some => new Minimax(some, n), fit => fit.Solve()),
            "huber" => Run(some => new HuberFit(some, n), fit => fit.Solve()),
            "svm" => Run(some => new Svm(some, n), fit => fit.Solve()),
            "logistic" => Run(some => new Logistic(some, n), fit => fit.Solve()),
            "l1-logistic" => Run(some => new Logistic(some, n, lambda: 60), fit => fit.Solve()),
            "constrained" => Run(some => new Mixture(some, n), fit => fit.Solve()),
            "frontier" => Run(some => new Frontier(some, n), fit => fit.Solve()),
            "squares" => Run(some => new LeastSquares(some, n), fit => fit.Solve()),
            "kinked-squares" => Run(some => new KinkedSquares(some, n), fit => fit.Solve()),
            "counts" => Run(some => new Counts(some, n), fit => fit.Solve()),
            "geometric" => Run(some => new GeometricMedian(some, n), fit => fit.Solve()),
            _ => Run(some => new PoissonRates(some, n), fit => fit.Solve()),
        };

        Task<SolveResult> Run<T>(Func<Row[], T> make, Func<T, SolveResult> solve)
            where T : class, IObjective
        {
            Row[][] cut = Tables.Cut(rows, shards);
            return shards == 0 ? Task.FromResult(solve(make(rows))) : ShardSet.InProcess(shards, shard => make(cut[shard])).SolveAsync(make([]));
        }
    }
}

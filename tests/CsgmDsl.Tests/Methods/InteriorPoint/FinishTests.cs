using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Methods.InteriorPoint;

/// <summary>The interior-point finish as a stage of a solve.</summary>
public sealed class FinishTests
{
    private static readonly double[] Signal = ModelData.Zigzag(2000);

    [Fact]
    public void Csgi_goes_first_and_takes_over_where_the_factor_does_not_fit()
    {
        SolveResult fits = new TrendFilter(Signal).Solve();
        SolveResult tooLarge = new TrendFilter(Signal).Solve(new SolveOptions { FinishBytes = 500_000, MaxEvaluations = 2000 });

        Assert.True(fits is { Status: SolveStatus.Optimal, StageEvaluations: { Csgi: > 0 and < 5, Finish: > 0 } }, fits.ToString());
        Assert.True(
            tooLarge is { Status: SolveStatus.EvaluationLimit, StageEvaluations: { Csgi: > 1900, Finish: 0 } }, tooLarge.ToString());
        Assert.InRange(tooLarge.Value, fits.Value, 0.5 * SumSquares(Signal));
    }

    /// <summary>The step aims at nine tenths of the value, which convexity keeps it just above.</summary>
    [Fact]
    public void A_huge_problem_takes_one_step_of_csgi()
    {
        double[] signal = Draws.Table(250_000, _ => 3.0);
        SolveResult result = new TrendFilter(signal).Solve(new SolveOptions { MaxEvaluations = 2 });

        Assert.Equal(1, result.StageEvaluations.Csgi);
        Assert.InRange(result.Value / (0.5 * SumSquares(signal)), 0.9, 0.91);
    }

    [Fact]
    public void Progress_shows_the_gap_closing_and_does_not_change_the_answer()
    {
        List<SolveProgress> heard = [];
        SolveResult result = new TrendFilter(Signal).Solve(new SolveOptions { Progress = new Reports(heard.Add) });
        SolveResult unwatched = new TrendFilter(Signal).Solve();

        SolveProgress[] finish = [.. heard.Where(progress => progress.Stage == SolveStage.Finish)];
        Assert.All(finish, progress => Assert.InRange(result.Value, progress.LowerBound, progress.UpperBound));
        Assert.True(finish[^1].EstimatedGap < 1e-3 * finish[0].EstimatedGap);
        Assert.True(finish[^1].UpperBound - finish[^1].LowerBound < 1e-2 * result.Value);
        Assert.Equal((unwatched.Value, unwatched.LowerBound), (result.Value, result.LowerBound));
    }

    [Fact]
    public void Every_limit_is_kept_and_leaves_the_best_point()
    {
        SolveResult full = new TrendFilter(Signal).Solve();
        for (int limit = 1; limit < full.Evaluations; limit += 3)
        {
            var filter = new TrendFilter(Signal);
            SolveResult result = filter.Solve(new SolveOptions { MaxEvaluations = limit });

            Assert.Equal((SolveStatus.EvaluationLimit, limit), (result.Status, result.Evaluations));
            Assert.Equal(result.Value, filter.Solve(new SolveOptions { MaxEvaluations = 1 }).Value);
            Assert.InRange(full.Value, result.LowerBound, result.Value);
        }
    }

    [Fact]
    public void A_cancelled_or_satisfied_solve_ends_within_the_iteration()
    {
        using var source = new CancellationTokenSource();
        int heardAt = 0;
        void Cancel(SolveProgress progress)
        {
            if (progress.Stage == SolveStage.Finish)
                (heardAt, _) = (progress.Evaluations, source.CancelAsync());
        }

        SolveResult cancelled = new TrendFilter(Signal).Solve(new SolveOptions { Progress = new Reports(Cancel) }, source.Token);
        SolveResult satisfied = new TrendFilter(Signal).Solve(new SolveOptions { TargetValue = 100 });

        Assert.Equal((SolveStatus.Cancelled, heardAt), (cancelled.Status, cancelled.Evaluations));
        Assert.Equal(SolveStatus.TargetReached, satisfied.Status);
        Assert.InRange(satisfied.Value, 88.9, 100);
    }

    [Fact]
    public void Only_the_rows_that_clash_are_listed()
    {
        SolveResult result = new Stores([5, 5, 5, 5], [1, 2, 7, 3]).Solve();

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal([new ConflictingRow("Limits", 2, 0), new ConflictingRow("Limits", 2, 1)], result.ConflictingRows);
        Assert.Equal(double.PositiveInfinity, result.UpperBound);
    }

    [Fact]
    public void A_domain_that_a_bound_rules_out_is_a_conflict()
    {
        SolveResult result = new ImpossibleLog().Solve();

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal(["Loss", "X"], result.Conflicts);
    }

    /// <summary>With orthonormal columns, the lasso shrinks each coefficient by the penalty.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(45)]
    [InlineData(120)]
    public void A_lasso_is_solved_however_many_columns_are_live(int live)
    {
        const int Size = 128;
        double[][] rows = Draws.Table(Size, i => Draws.Table(Size, j => (int.PopCount(i & j) % 2 == 0 ? 1 : -1) / Math.Sqrt(Size)));
        double[] coefficients = Draws.Table(Size, j => (j * 37 % Size < live ? 1.5 + j : 0.9) * (j % 3 == 0 ? -1 : 1));
        var lasso = new UnitLasso(rows, Draws.Table(Size, i => Dot(rows[i], coefficients)));

        Expect.Optimal(lasso.Solve(), coefficients.Sum(c => Huber(c, 1)));

        Assert.Equal(live, lasso.X.Count(x => x != 0));
    }

    /// <summary>The infimum of √(x² + 1) − x + 1 is 1, and no point attains it.</summary>
    [Fact]
    public void A_leftover_slope_that_is_more_than_rounding_is_charged_far_out()
    {
        SolveResult result = new Asymptote().Solve();

        Assert.InRange(result.LowerBound, double.NegativeInfinity, 1);
        Assert.InRange(result.Value, 1, result.Status == SolveStatus.Optimal ? 1 + 1e-8 : 1 + 1e-4);
    }
}

[Objective]
internal sealed partial class Stores(double[] capacities, double[] minimums)
{
    [Variable(Min = 0)] public double[] Stock { get; } = new double[capacities.Length];

    [SumOf] private double Spread => SumSquares(Stock);
    [Constraint] private bool Total => Sum(Stock) <= 100;
    [Constraint(Over = nameof(Stock))] private bool Limits(int i) => minimums[i] <= Stock[i] && Stock[i] <= capacities[i];
}

[Objective]
internal sealed partial class ImpossibleLog
{
    [Variable(Max = -1)] public double X { get; set; }

    [SumOf] private double Loss => -Math.Log(X);
}

[Objective]
internal sealed partial class UnitLasso(double[][] rows, double[] targets)
{
    [Variable] public double[] X { get; } = new double[rows[0].Length];

    [SumOf(Over = nameof(targets))] private double Fit(int i) => 0.5 * Square(Dot(rows[i], X) - targets[i]);
    [SumOf] private double Penalty => Norm1(X);
}

[Objective]
internal sealed partial class Asymptote
{
    [Variable] public double X { get; set; }

    [SumOf] private double Excess => Norm2([X, 1]) - X + 1;
}

namespace CsgmDsl.Tests.Solving;

/// <summary>Runs alone, since a metrics listener in another test would make every solve allocate its tag.</summary>
[Collection(nameof(AllocationTests))]
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
public sealed class AllocationTests
{
    [Fact]
    public void Solving_new_data_of_the_same_size_allocates_nothing_once_warm()
    {
        MedianFit[] medians = Draws.Table(60, seed => new MedianFit(Draws.Regression(seed, 600, 5)));
        MinimaxFit[] minimaxes = Draws.Table(60, seed => new MinimaxFit(Draws.Regression(seed, 600, 5)));
        RidgeSvm[] machines = Draws.Table(60, seed => new RidgeSvm(Draws.Regression(seed, 100, 5)));
        CvarPortfolio[] portfolios = Draws.Table(60, seed => new CvarPortfolio(Draws.Regression(seed, 100, 5).Rows));
        long before = 0;
        int optimal = 0;
        for (int k = 0; k < 60; k++)
        {
            before = k == 2 ? GC.GetAllocatedBytesForCurrentThread() : before;
            foreach (SolveResult result in (ReadOnlySpan<SolveResult>)[medians[k].Solve(), minimaxes[k].Solve(), machines[k].Solve(), portfolios[k].Solve()])
                optimal += result.Status == SolveStatus.Optimal ? 1 : 0;
        }

        Assert.Equal((0, 240), (GC.GetAllocatedBytesForCurrentThread() - before, optimal));
    }

    [Fact]
    public void The_papers_iteration_allocates_nothing()
    {
        IOracle oracle = new Shor().CreateOracle();
        var options = new SolveOptions { Method = Csgi.Published, MaxEvaluations = 2000 };
        Solver.Minimize(oracle, new double[5], options);
        double[] x = new double[5];
        long before = GC.GetAllocatedBytesForCurrentThread();

        SolveResult result = Solver.Minimize(oracle, x, options);

        Assert.Equal((0, 2000), (GC.GetAllocatedBytesForCurrentThread() - before, result.Evaluations));
    }
}

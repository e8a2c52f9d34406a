using CsgmDsl.Sharding;
using CsgmDsl.Tests.Sharding;

namespace CsgmDsl.Tests.Clusters;

/// <summary>Solves that lose silo processes on the way.</summary>
public sealed class FailureTests
{
    [Fact]
    public async Task Killing_one_of_three_silos_changes_nothing_and_killing_all_is_an_error()
    {
        using Cluster cluster = await Cluster.StartAsync(3);
        await AssertSurvivesAsync(cluster, mortal: cluster.Silos[1..]);

        var fit = new Quantile([], Silo.Columns);
        var killer = new AtFinish(() => cluster.Silos.ForEach(silo => silo.Kill()));
        ShardException failure = await Assert.ThrowsAsync<ShardException>(
            () => cluster.Quantiles("doomed", retryFor: TimeSpan.FromSeconds(3)).SolveAsync(fit, new SolveOptions { Progress = killer }));
        Assert.Contains("could not be reached", failure.Message);
        double value = Silo.Shards.SelectMany(rows => rows).Sum(row => 0.5 * Math.Abs(row.Y - Dot(row.X, fit.Beta)));
        Assert.Equal(killer.Value, value, 1e-9 * value);
    }

    /// <summary>Kills, once rows have begun to travel, whichever of some silos holds the most shards.</summary>
    internal static async Task AssertSurvivesAsync(Cluster cluster, List<SiloProcess> mortal)
    {
        const string Load = "load kill";
        int lost = 0;
        var killer = new AtFinish(() =>
        {
            SiloProcess victim = mortal.MaxBy(silo => silo.Printed(Load))!;
            victim.Kill();
            lost = victim.Printed(Load);
        });
        await ClusterTests.AssertSameAsync(cluster.Quantiles("kill"), rows => new Quantile(rows, Silo.Columns), fit => fit.Beta, new SolveOptions { Progress = killer });
        Assert.True(lost > 0, "The silo that was killed held no shard.");
        await Cluster.UntilAsync(() => cluster.Printed(Load) >= Silo.Count + lost);
    }

    private sealed class AtFinish(Action act) : IProgress<SolveProgress>
    {
        /// <summary>The best value when it acted.</summary>
        public double Value { get; private set; } = double.NaN;

        public void Report(SolveProgress value)
        {
            if (value.Stage != SolveStage.Finish || !double.IsNaN(Value))
                return;
            Value = value.Value;
            act();
        }
    }
}

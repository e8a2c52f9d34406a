using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding;
using CsgmDsl.Tests.Sharding;

namespace CsgmDsl.Tests.Clusters;

public sealed class TwoSilos : IAsyncLifetime
{
    internal Cluster Cluster { get; private set; } = null!;

    public async Task InitializeAsync() => Cluster = await Cluster.StartAsync(2);

    public Task DisposeAsync()
    {
        Cluster.Dispose();
        return Task.CompletedTask;
    }
}

/// <summary>Solves on a healthy cluster.</summary>
public sealed class ClusterTests(TwoSilos fixture) : IClassFixture<TwoSilos>
{
    private const int N = Silo.Columns;

    private Cluster Cluster => fixture.Cluster;

    [Fact]
    public Task Solves_at_once_each_match_one_process_to_the_bit() => Task.WhenAll(
        AssertSameAsync(Cluster.Quantiles("median"), rows => new Quantile(rows, N), fit => fit.Beta),
        AssertSameAsync(Cluster.Quantiles("upper"), rows => new Quantile(rows, N, tau: 0.9), fit => fit.Beta),
        AssertSameAsync(Cluster.Client.GetShards<Logistic>("logistic", Silo.Count), rows => new Logistic(rows, N), fit => fit.Beta),
        AssertSameAsync(Cluster.Client.GetShards<Minimax>("minimax", Silo.Count), rows => new Minimax(rows, N), fit => fit.Beta));

    [Fact]
    public async Task A_slow_load_is_not_out_of_reach_and_few_rows_travel()
    {
        ShardSet<Quantile> shards = Cluster.Quantiles("slow", retryFor: TimeSpan.FromSeconds(2));
        await AssertSameAsync(shards, rows => new Quantile(rows, N), fit => fit.Beta);
        Assert.Equal(Silo.Count, Cluster.Printed("load slow"));
        Assert.InRange(shards.BytesMoved, 1, Silo.Shards.Sum(rows => rows.Length) * 8L * (N + 1) / 2);
    }

    [Fact]
    public async Task Cancellation_reaches_the_shards()
    {
        using var cancellation = new CancellationTokenSource();
        Task<SolveResult> solve = Cluster.Quantiles("hang").SolveAsync(new Quantile([], N), null, cancellation.Token);
        await Cluster.UntilAsync(() => Cluster.Printed("load hang") > 0);
        await cancellation.CancelAsync();
        Assert.Equal(SolveStatus.Cancelled, (await solve).Status);
        await Cluster.UntilAsync(() => Cluster.Printed("cancelled") == Cluster.Printed("load hang"));
    }

    [Fact]
    public async Task Bad_data_crosses_the_network_with_its_shard_and_row()
    {
        ObjectiveDataException fault = await Assert.ThrowsAsync<ObjectiveDataException>(() => Cluster.Quantiles("bad").SolveAsync(new Quantile([], N)));
        Assert.Equal((7, "Loss", 3), (fault.Shard, fault.Member, fault.Row));
        Assert.True(double.IsInfinity(fault.Value!.Value));
        Assert.StartsWith("Shard 7, Loss, row 3: ", fault.Message);
    }

    [Theory]
    [InlineData("quantile", "throw", "Shard 2 could not be loaded, because its factory threw FileNotFoundException: There is no such file.")]
    [InlineData("nonesuch", "", "has no shards called nonesuch")]
    [InlineData("minimax", "", "is a CsgmDsl.Tests.Sharding.Minimax, but the objective being solved is a CsgmDsl.Tests.Sharding.Quantile")]
    public async Task A_shard_that_cannot_be_made_says_why(string name, string argument, string expected)
    {
        ShardSet<Quantile> shards = Cluster.Client.GetShards<Quantile>(name, Silo.Count, new OrleansShardOptions { Argument = argument });
        Assert.Contains(expected, (await Assert.ThrowsAsync<ShardException>(() => shards.SolveAsync(new Quantile([], N)))).Message);
    }

    internal static async Task AssertSameAsync<T>(ShardSet<T> remote, Func<Row[], T> make, Func<T, double[]> point, SolveOptions? options = null)
        where T : class, IObjective
    {
        (T here, T there) = (make([]), make([]));
        SolveResult actual = await remote.SolveAsync(there, options);
        SolveResult expected = await ShardSet.InProcess(Silo.Count, shard => make(Silo.Shards[shard])).SolveAsync(here);
        Assert.Equal((SolveStatus.Optimal, expected.Value, expected.LowerBound, expected.Evaluations), (actual.Status, actual.Value, actual.LowerBound, actual.Evaluations));
        Assert.Equal(point(here), point(there));
    }
}

namespace CsgmDsl.Tests.Clusters;

public sealed class RedisTests
{
    private const string Variable = "CSGMDSL_REDIS";

    [RedisFact]
    public async Task A_cluster_on_redis_listens_on_loopback_and_survives_any_silo()
    {
        using Cluster cluster = await Cluster.StartAsync(3, Environment.GetEnvironmentVariable(Variable));
        Assert.Equal(3, cluster.Printed("ready 127.0.0.1"));
        await FailureTests.AssertSurvivesAsync(cluster, mortal: cluster.Silos);
    }

    private sealed class RedisFactAttribute : FactAttribute
    {
        public RedisFactAttribute()
        {
            if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable(Variable)))
                Skip = $"Redis is absent. Start redis-server, and set {Variable} to its address, such as 127.0.0.1:6379.";
        }
    }
}

namespace CsgmDsl.Tests.Sharding;

/// <summary>Seeded tables of rows, and ways to cut them into shards.</summary>
internal static class Tables
{
    /// <summary>An intercept, columns of growing scale, and skewed noise whose spread depends on the first of them.</summary>
    public static Row[] Make(int rows, int n, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, rows).Select(_ =>
        {
            double[] x = [1, .. Enumerable.Range(1, n - 1).Select(j => j * ((2 * random.NextDouble()) - 1))];
            double noise = (-Math.Log(1 - random.NextDouble()) - 0.8) * (1.5 + x[1]);
            return new Row(x, x.Select((value, j) => value * (j % 2 == 0 ? 0.3 : -0.7) / (j + 1)).Sum() + noise);
        })];
    }

    /// <summary>Sorted by response, with a last column that is set in a few neighbouring rows of both signs, and so in one shard.</summary>
    public static Row[] SortedWithDummy(int rows, int n, int seed = 1)
    {
        Row[] sorted = [.. Make(rows, n - 1, seed).OrderBy(row => row.Y)];
        return [.. sorted.Select((row, i) => i < rows - 5 ? row with { X = [.. row.X, 0] } : new Row([.. row.X, 1], i % 2 == 0 ? row.Y : -row.Y))];
    }

    /// <summary>Uneven runs of rows. Of three or more shards, the first is empty and the second has one row.</summary>
    public static T[][] Cut<T>(T[] rows, int shards)
    {
        int End(int shard) =>
            shard == shards - 1 ? rows.Length : shard < 2 ? Math.Max(shard, 0) : Math.Max(1, (int)(rows.Length * Math.Pow((shard + 1.0) / shards, 3)));
        return [.. Enumerable.Range(0, shards).Select(shard => rows[End(shard - 1)..End(shard)])];
    }
}

namespace CsgmDsl.Tests.Support;

internal static class Draws
{
    public static double Normal(this Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int count) => Table(count, _ => random.Normal());

    public static T[] Table<T>(int count, Func<int, T> element) => [.. Enumerable.Range(0, count).Select(element)];

    public static double[] Filled(int count, double value) => Table(count, _ => value);

    /// <summary>Gaussian rows, and targets that are linear in them plus noise.</summary>
    public static (double[][] Rows, double[] Targets) Regression(int seed, int rows, int columns)
    {
        var random = new Random(seed);
        double[] truth = random.Normals(columns);
        double[][] table = Table(rows, _ => random.Normals(columns));
        return (table, Table(rows, i => 1 + Dot(table[i], truth) + random.Normal()));
    }
}

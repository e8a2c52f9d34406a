namespace CsgmDsl.Benchmarks.Cases;

/// <summary>Gaussian rows and coefficients, with Student-t noise of two degrees of freedom.</summary>
internal static class RandomFit
{
    public static Problem Create(int rowCount, int columns, int seed)
    {
        var random = new Random(seed);
        double intercept = Gaussian(random);
        double[] beta = Gaussians(random, columns);
        double[][] rows = new double[rowCount][];
        double[] targets = new double[rowCount];
        for (int i = 0; i < rowCount; i++)
        {
            rows[i] = Gaussians(random, columns);
            targets[i] = intercept + Atoms.Dot(rows[i], beta) + StudentT2(random);
        }

        return new Problem(ProblemKind.Median, rows, targets);
    }

    private static double[] Gaussians(Random random, int count)
    {
        double[] values = new double[count];
        for (int j = 0; j < count; j++)
            values[j] = Gaussian(random);
        return values;
    }

    // Box and Muller's transform.
    private static double Gaussian(Random random) => Math.Sqrt(-2 * Math.Log(Uniform(random))) * double.CosPi(2 * Uniform(random));

    // The inverse of the distribution function.
    private static double StudentT2(Random random)
    {
        double u = Uniform(random);
        return ((2 * u) - 1) / Math.Sqrt(2 * u * (1 - u));
    }

    // Strictly between 0 and 1, where both transforms are finite.
    private static double Uniform(Random random) => (random.Next() + 0.5) / int.MaxValue;
}

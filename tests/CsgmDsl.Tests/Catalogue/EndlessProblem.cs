namespace CsgmDsl.Tests.Catalogue;

/// <summary>A random constrained <see cref="Mixture"/> that is unbounded by construction: its cost falls along a ray that no other row resists.</summary>
internal static class EndlessProblem
{
    public static Mixture Create(int seed)
    {
        var random = new Random(seed);
        int n = 2 + random.Next(15);
        int free = 1 + random.Next(n);
        double[] ray = Draws.Table(n, j => j == 0 ? 1.0 : random.Next(2) * (j < free ? random.Next(-3, 4) : random.Next(3)));
        double[] units = Draws.Table(n, _ => seed % 3 == 0 ? Math.ScaleB(1, random.Next(-20, 21)) : 1);
        double[] feasible = Draws.Table(n, _ => (double)random.Next(4));

        var mixture = new Mixture { Free = new double[free], Positive = new double[n - free], Boxed = [] };
        mixture.Costs.Add(Row(-1, 0));
        mixture.Candidates.Add(Row(0, 0));
        for (int k = random.Next(2 * n); k > 0; k--)
            mixture.Kinks.Add(Row(0, random.Next(3)));
        for (int k = 1 + random.Next(2 * n); k > 0; k--)
            mixture.Inequalities.Add(Row(-random.Next(2), -random.Next(3)));
        for (int k = random.Next(n / 2); k > 0; k--)
            mixture.Equalities.Add(Row(0, 0));
        return mixture;

        // A row with exactly this slope along the ray, and this value at the feasible point.
        MixtureRow Row(double slope, double value)
        {
            double[] drawn = Draws.Table(n, _ => random.Next(2) * random.Next(-16, 17) / 8.0);
            bool avoidsRay = slope == 0 && random.Next(2) == 0;
            double[] a = Draws.Table(n, j => avoidsRay && ray[j] != 0 ? 0 : drawn[j]);
            a[0] += slope - Dot(a, ray);
            double[] scaled = Draws.Table(n, j => a[j] * units[j]);
            return new(scaled[..free], scaled[free..], [], value - Dot(a, feasible), Parameter: 0.5);
        }
    }
}

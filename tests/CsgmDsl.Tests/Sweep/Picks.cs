namespace CsgmDsl.Tests.Sweep;

/// <summary>Random numbers of few bits, whose sums and products are exact.</summary>
internal static class Picks
{
    public static int Whole(this Random random, int least, int most) => random.Next(least, most + 1);

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static double Sign(this Random random) => random.OneOf(-1, 1);

    /// <summary>A number of four bits, between about 10^−decades and 10^decades.</summary>
    public static double Magnitude(this Random random, int decades)
    {
        int octaves = decades * 10 / 3;
        return Math.ScaleB(random.Whole(8, 15), random.Whole(-octaves, octaves) - 3);
    }

    /// <summary>Whole numbers from −5 to 5, not all zero. A long row is sparse.</summary>
    public static double[] Row(this Random random, int count)
    {
        double density = Math.Min(0.8, 6.0 / count);
        double[] row = Draws.Table<double>(count, _ => random.Chance(density) ? random.Whole(-5, 5) : 0);
        row[random.Next(count)] = random.Sign() * random.Whole(1, 5);
        return row;
    }
}

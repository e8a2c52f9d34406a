using CsgmDsl.Kernels;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Holds a generated oracle against the user's own members.</summary>
internal static class OracleCheck
{
    /// <summary>The two add the same numbers in different orders, so they agree to this share of the pieces' sizes.</summary>
    public const double Tolerance = 1e-11;

    public static IEnumerable<int> Widths => LaneWidth.All.ToArray();

    public static void AtEveryWidth(object objective, int points = 6)
    {
        foreach (int width in Widths)
            At(width, objective, points);
    }

    /// <summary>Checks the value at each point, and the subgradient inequality towards the others and towards points close by.</summary>
    /// <remarks>
    /// If the points may leave an atom's domain, the oracle is believed where it is infinite, and where plain C# is not finite.
    /// <see cref="Replay"/> checks those places.
    /// </remarks>
    public static void At(int width, object objective, int points = 6, int seed = 1, bool hasDomains = false)
    {
        var plain = new PlainObjective(objective);
        IOracle oracle = WithWidth(width, plain.CreateOracle);
        var random = new Random(seed);
        double[][] xs = Points(random, points, oracle.Dimension);
        (double Value, double Size)[] values = [.. xs.Select(Evaluate)];
        foreach ((double[] x, (double expected, double size)) in xs.Zip(values))
        {
            // The oracle must overwrite what it is given.
            double[] slope = [.. x.Select(_ => double.NaN)];
            double value = oracle.Evaluate(x, slope);
            if (hasDomains && !(double.IsFinite(value) && slope.All(double.IsFinite)))
            {
                Require(!double.IsNegativeInfinity(value), "the value is −∞");
                continue;
            }

            Require(Math.Abs(value - expected) <= Tolerance * (1 + size), $"the value is {value}, not {expected}");

            double[] step = [.. x.Select(_ => 1e-4 * (random.NextDouble() - 0.5))];
            double[][] near = [[.. x.Zip(step, (a, b) => a + b)], [.. x.Zip(step, (a, b) => a - b)]];
            foreach ((double[] y, (double above, double otherSize)) in xs.Zip(values).Concat(near.Select(y => (y, Evaluate(y)))))
            {
                double cut = expected + slope.Select((g, j) => g * (y[j] - x[j])).Sum();
                double rounding = 1e-15 * slope.Select((g, j) => Math.Abs(g * (y[j] - x[j]))).Sum();
                double highest = above + rounding + (Tolerance * (1 + size + otherSize));
                Require(cut <= highest, $"the cut gives {cut} at ({string.Join(", ", y)}), where the value is {above}");
            }

            void Require(bool holds, string problem) =>
                Assert.True(holds, $"{objective.GetType().Name}, width {width}, at ({string.Join(", ", x)}): {problem}");
        }

        (double, double) Evaluate(double[] x)
        {
            plain.MoveTo(x);
            (double value, double size) = plain.Evaluate();
            double own = hasDomains ? oracle.Evaluate(x, new double[x.Length]) : 0;
            return !double.IsFinite(own) ? (double.PositiveInfinity, 0)
                : hasDomains && !double.IsFinite(value) ? (own, Math.Abs(own))
                : (value, size);
        }
    }

    /// <summary>
    /// The origin, then by turns a random point and one of small whole numbers, which lands on kinks and ties when data is whole too.
    /// </summary>
    public static double[][] Points(Random random, int count, int dimension) =>
    [
        .. Enumerable.Range(0, count).Select(k => Enumerable.Range(0, dimension)
            .Select(_ => k == 0 ? 0 : k % 2 == 0 ? random.Next(-1, 3) : (4 * random.NextDouble()) - 2).ToArray()),
    ];

    public static T WithWidth<T>(int width, Func<T> read)
    {
        LaneWidth.Current = width;
        try
        {
            return read();
        }
        finally
        {
            LaneWidth.Current = 0;
        }
    }
}

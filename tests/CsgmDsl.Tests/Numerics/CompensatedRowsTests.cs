using CsgmDsl.Numerics;
using CsgmDsl.Tests.Sweep;

namespace CsgmDsl.Tests.Numerics;

/// <summary>Rows of every length, whose first columns are consecutive and whose others are not, against rational arithmetic.</summary>
public sealed class CompensatedRowsTests
{
    private const int Longest = 40;
    private const double TwicePrecision = 1e-29;

    private readonly Random _random = new(1);

    [Fact]
    public void A_dot_product_has_twice_the_precision()
    {
        foreach (int[] columns in Patterns())
        {
            double[] values = _random.Normals(columns.Length);
            double[] x = _random.Normals(3 * Longest);
            double[] used = [.. columns.Select(j => x[j])];
            var sum = new CompensatedSum(1, 0);

            double size = CompensatedRows.AddDot(ref sum, columns, values, x);

            Rational exact = Rational.Dot(values, Rational.Of(used)) + 1;
            Assert.Equal(0, (exact - sum.Value - sum.Tail).Rounded(), TwicePrecision * (1 + size));
            Assert.Equal(values.Zip(used, (a, b) => Math.Abs(a * b)).Sum(), size, 1e-14 * size);
        }
    }

    [Fact]
    public void A_scaled_row_is_added_exactly()
    {
        const double Factor = 0.1;
        foreach (int[] columns in Patterns())
        {
            double[] values = _random.Normals(columns.Length);
            double[] heads = Draws.Filled(3 * Longest, 1);
            (double[] tails, double[] sizes) = (new double[heads.Length], new double[heads.Length]);

            CompensatedRows.AddScaled(heads, tails, sizes, Factor, columns, values);

            for (int j = 0; j < heads.Length; j++)
            {
                double value = Array.IndexOf(columns, j) is int e and >= 0 ? values[e] : 0;
                Assert.Equal(0, (Rational.Dot([Factor], Rational.Of([value])) + 1 - heads[j] - tails[j]).Rounded(), TwicePrecision);
                Assert.Equal(Math.Abs(Factor * value), sizes[j]);
            }
        }
    }

    private static IEnumerable<int[]> Patterns() =>
        from length in Enumerable.Range(0, Longest + 1)
        from consecutive in Enumerable.Range(0, length + 1)
        select Draws.Table(length, e => e < consecutive ? 3 + e : (3 * Longest) - 1 - e);
}

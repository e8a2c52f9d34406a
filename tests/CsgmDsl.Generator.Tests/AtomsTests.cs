using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

/// <summary>The atoms as plain methods, against values worked by hand. They are the reference for every other test.</summary>
public partial class AtomsTests
{
    private static readonly double[] s_v = [3, -4, 0];

    [Fact]
    public void Atoms_of_one_value()
    {
        Assert.Equal([9, 0, 2], [Square(-3), Pos(-2), Pos(2)]);
        Assert.Equal([1, 3], [Pinball(4, 0.25), Pinball(-4, 0.25)]);
        Assert.Equal([0.5, 2, 6, 0], [Huber(-1, 2), Huber(2, 2), Huber(-4, 2), Huber(5, 0)]);
        Assert.Equal(Math.Log(1 + Math.E), Softplus(1), 1e-15);
        Assert.Equal(1000, Softplus(1000));
        Assert.Equal(1, Softplus(-50) / Math.Exp(-50), 1e-15);
    }

    [Fact]
    public void Atoms_of_a_vector()
    {
        Assert.Equal([-5, -1, 2], [Dot([1, 2, 9], s_v), Sum(s_v), Dot([1, 0, 0], [1, 1, 1], s_v)]);
        Assert.Equal([7, 5, 4, 25, 3], [Norm1(s_v), Norm2(s_v), NormInf(s_v), SumSquares(s_v), Max(s_v)]);
        Assert.Equal([0, 3, 3, -1], [SumLargest(s_v, 0), SumLargest(s_v, 1), SumLargest(s_v, 2), SumLargest(s_v, 3)]);
        Assert.Equal(18 - 24 + 16, QuadForm(new double[,] { { 2, 2, 5 }, { 0, 1, 5 }, { 5, 5, 5 } }, s_v));
        Assert.Equal(Math.Log(Math.Exp(3) + Math.Exp(-4) + 1), LogSumExp(s_v), 1e-15);
        Assert.Equal(1000 + Math.Log(2), LogSumExp([1000, 1000]), 1e-12);
        Assert.Equal([0, 5, -1], [Sum(0, j => 1), Sum(3, j => j * j), Max(3, j => -1 - j)]);
    }

    [Fact]
    public void A_NaN_reaches_the_result()
    {
        double[] v = [1, double.NaN, 2];
        Assert.All([Max(v), NormInf(v), SumLargest(v, 1), LogSumExp(v), Pos(v[1]), Huber(v[1], 1), Max(3, j => v[j])], result => Assert.True(double.IsNaN(result)));
    }

    [Fact]
    public void What_is_not_defined_throws()
    {
        Func<double>[] calls =
        [
            () => Dot([1, 2], s_v), () => Dot([0], [1, 2], s_v), () => Max([]), () => NormInf([]), () => LogSumExp([]), () => Max(0, j => j),
            () => Sum(-1, j => j), () => SumLargest(s_v, 4), () => SumLargest(s_v, -1), () => QuadForm(new double[3, 2], s_v),
        ];
        Assert.All(calls, call => Assert.ThrowsAny<ArgumentException>(() => call()));
    }

    [Theory]
    [InlineData(1e3, 2e3 + 0.69314718055994531, 2)]
    [InlineData(1e18, 2e18, 2)]
    [InlineData(-1e3, -1e3 + 0.69314718055994531, 1)]
    public void Generated_exponentials_do_not_overflow(double x, double value, double slope)
    {
        double[] subgradient = new double[1];
        Assert.Equal(value, new Exponentials().CreateOracle().Evaluate([x], subgradient), Math.Abs(value) * 1e-15);
        Assert.Equal(slope, subgradient[0], 1e-15);
    }

    [Fact]
    public void An_idle_lane_that_overflows_adds_nothing()
    {
        // The lanes after the third row read on into Large.
        double[] subgradient = new double[4];
        Assert.Equal(3, OracleCheck.WithWidth(4, new Neighbours().CreateOracle).Evaluate([0, 0, 0, 1e300], subgradient));
        Assert.Equal([2, 2, 2, 0], subgradient);
    }

    [Objective]
    private sealed partial class Exponentials
    {
        [Variable] public double X { get; set; }

        [SumOf] public double Cost => Softplus(X) + LogSumExp([X, X]);
    }

    [Objective]
    private sealed partial class Neighbours
    {
        private const int Count = 3;

        [Variable] public double[] V { get; } = new double[Count];

        [Variable] public double Large { get; set; }

        [SumOf] public double Unfelt => 0 * Large;

        [SumOf(Over = nameof(Count))] public double Cost(int i) => Square(Math.Exp(V[i]));
    }
}

namespace CsgmDsl.Tests.Faults;

/// <summary>Curved problems whose answer, or an operand at the answer, is in the millions or far above.</summary>
public sealed partial class LargeAnswerTests
{
    public static TheoryData<double> Gains { get; } = [1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    // By the inequality of the means, 7x + 6y ≥ 2√(42xy).
    [Theory]
    [InlineData(26)]
    [InlineData(46)]
    public void A_linear_cost_under_a_large_product_is_proved(double logOfProduct) =>
        Answer.IsOptimal(new Product(logOfProduct).Solve(), 2 * Math.Sqrt(42) * Math.Exp(logOfProduct / 2));

    [Theory]
    [InlineData(15)]
    [InlineData(25)]
    public void A_variable_above_a_large_exponential_is_proved(double least) =>
        Answer.IsOptimal(new Growth(least).Solve(), Math.Exp(least) + least);

    [Fact]
    public void The_logarithm_of_one_plus_a_billion_is_proved() => Answer.IsOptimal(new Channel().Solve(), Math.Log(1 + 1e9));

    [Theory]
    [MemberData(nameof(Gains))]
    public void Water_filling_of_one_channel_is_proved(double gain) => FillsEveryChannel(gain, channels: 1);

    [Theory]
    [MemberData(nameof(Gains))]
    public void Water_filling_of_two_channels_is_proved(double gain) => FillsEveryChannel(gain, channels: 2);

    [Theory]
    [MemberData(nameof(Gains))]
    public void Water_filling_of_five_channels_is_proved(double gain) => FillsEveryChannel(gain, channels: 5);

    // The budget is split as the weights are, 1 to 2.
    [Theory]
    [MemberData(nameof(Gains))]
    public void Logarithms_of_large_multiples_are_proved(double gain) =>
        Answer.IsOptimal(new Multiples(gain).Solve(), Math.Log(gain / 3) + (2 * Math.Log(2 * gain / 3)));

    // Each channel is filled to the level μ = (1 + Σ 1/gᵢ)/n, where its rate is log₂(gᵢμ).
    private static void FillsEveryChannel(double gain, int channels)
    {
        double[] gains = [.. Enumerable.Range(0, channels).Select(i => gain / (1 + (i * i)))];
        double level = (1 + gains.Sum(g => 1 / g)) / channels;

        Answer.IsOptimal(new WaterFilling(gain, channels).Solve(), gains.Sum(g => Math.Log2(g * level)));
    }

    [Objective]
    private sealed partial class Product(double logOfProduct)
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => 7 * X + 6 * Y;
        [Constraint] private bool Need => Math.Log(X) + Math.Log(Y) >= logOfProduct;
    }

    [Objective]
    private sealed partial class Growth(double least)
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => X + Y;
        [Constraint] private bool Need => Math.Exp(Y) <= X && Y >= least;
    }

    [Objective(Maximize = true)]
    private sealed partial class Channel
    {
        [Variable(Min = 0, Max = 1)] public double P;

        [SumOf] private double Rate => Math.Log(1 + 1e9 * P);
    }

    [Objective(Maximize = true)]
    private sealed partial class WaterFilling(double gain, int channels)
    {
        [Variable(Min = 0)] public double[] P { get; } = new double[channels];

        [SumOf(Over = nameof(P))] private double Rate(int i) => Math.Log2(1 + gain / (1 + i * i) * P[i]);
        [Constraint] private bool Power => P.Sum() <= 1;
    }

    [Objective(Maximize = true)]
    private sealed partial class Multiples(double gain)
    {
        [Variable(Min = 0)] public double X, Y;

        [SumOf] private double Rate => Math.Log(gain * X) + 2 * Math.Log(gain * Y);
        [Constraint] private bool Power => X + Y <= 1;
    }
}

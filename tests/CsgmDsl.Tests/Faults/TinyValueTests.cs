namespace CsgmDsl.Tests.Faults;

/// <summary>The optimum is tiny, and still has digits to find.</summary>
public sealed partial class TinyValueTests
{
    // The slopes are equal at x = 2y, where the cost is (2⁷ + 64)·(total/3)⁷.
    [Fact]
    public void Seventh_powers_of_small_numbers_are_proved_to_eight_digits()
    {
        var model = new SeventhPowers();

        Answer.IsOptimal(model.Solve(), 192 * Math.Pow(1e-4, 7) / 2187);
        Assert.Equal(2e-4 / 3, model.X, 1e-8);
    }

    [Fact]
    public void Exponentials_of_very_negative_numbers_are_proved_to_eight_digits() =>
        Answer.IsOptimal(new Exponentials().Solve(), 2 * Math.Exp(-60));

    // The best bet is b = 2p − 1, where the growth is b²/2 + b⁴/12 + b⁶/30 + …. Each logarithm rounds an operand of size 1.
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.5001)]
    public void A_bet_with_little_or_no_edge_is_proved(double p)
    {
        double bet = (2 * p) - 1;
        double growth = (Math.Pow(bet, 2) / 2) + (Math.Pow(bet, 4) / 12) + (Math.Pow(bet, 6) / 30);

        Answer.IsOptimal(new Kelly(p).Solve(), growth, floor: Answer.Rounding(1));
    }

    // ln(1 + t) = t − t²/2 + ….
    [Fact]
    public void The_logarithm_of_one_plus_a_billionth_is_proved() =>
        Answer.IsOptimal(new FaintChannel().Solve(), 1e-9 - 5e-19, floor: Answer.Rounding(1));

    [Objective]
    private sealed partial class SeventhPowers
    {
        [Variable(Min = 0)] public double X, Y;

        [SumOf] private double Cost => Math.Pow(X, 7) + 64 * Math.Pow(Y, 7);
        [Constraint] private bool Need => X + Y == 1e-4;
    }

    [Objective]
    private sealed partial class Exponentials
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => Math.Exp(X) + Math.Exp(Y);
        [Constraint] private bool Need => X + Y == -120;
    }

    [Objective(Maximize = true)]
    private sealed partial class Kelly(double p)
    {
        [Variable(Min = 0, Max = 1)] public double Bet;

        [SumOf] private double Growth => p * Math.Log(1 + Bet) + (1 - p) * Math.Log(1 - Bet);
    }

    [Objective(Maximize = true)]
    private sealed partial class FaintChannel
    {
        [Variable(Min = 0, Max = 1)] public double P;

        [SumOf] private double Rate => Math.Log(1 + 1e-9 * P);
    }
}

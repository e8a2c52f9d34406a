namespace CsgmDsl.Tests.Faults;

/// <summary>
/// A trade through two constant-product pools of depth r, whose prices differ by a factor e. The best gain is r(√e − 1)²/2, which is
/// tiny beside the reserves. After the trade, the pools hold r(1 + √e)/2 and r√e(1 + √e)/2 of what is paid in and out.
/// </summary>
public sealed partial class SmallTradeTests
{
    public static TheoryData<double, double> Pools { get; } = new()
    {
        { 1e5, 1.0001 },
        { 1e5, 1.001 },
        { 1e6, 1.001 },
        { 1e22, 1.28 },
    };

    // The multiplier of each pool's condition is what that pool holds after the trade, which is at most e·r.
    [Theory]
    [MemberData(nameof(Pools))]
    public void The_gain_lies_between_the_bounds_with_logarithms(double r, double e)
    {
        double multiplier = e * r;
        double logarithms = Answer.HalfUlp(Math.Log(r * r)) + Answer.HalfUlp(Math.Log(e * r * r));
        double products = 4 * Answer.Epsilon / 2;
        double floor = Answer.Rounding(2 * multiplier * 2 * Math.Log(e * r * r));

        Answer.IsOptimal(new WithLogarithms(r, e).Solve(), BestGain(r, e), uncertainty: multiplier * (logarithms + products), floor);
    }

    // The multiplier of each pool's condition is at most 2√e. The root, its product and e·r are rounded.
    [Theory]
    [MemberData(nameof(Pools))]
    public void The_gain_lies_between_the_bounds_with_geometric_means(double r, double e)
    {
        double multiplier = 2 * Math.Sqrt(e);
        double side = (r * Answer.HalfUlp(Math.Sqrt(e))) + Answer.HalfUlp(Math.Sqrt(e) * r);

        // A geometric mean is computed from logarithms, so its rounding is that of its value times its logarithm.
        double floor = Answer.Rounding(2 * multiplier * 2 * e * r * Math.Log(e * r));

        Answer.IsOptimal(new WithMeans(r, e).Solve(), BestGain(r, e), uncertainty: (multiplier * side) + Answer.HalfUlp(e * r), floor);
    }

    // √e − 1 = (e − 1)/(√e + 1), which loses no digits.
    private static double BestGain(double r, double e) => r * Square((e - 1) / (Math.Sqrt(e) + 1)) / 2;

    [Objective(Maximize = true)]
    private sealed partial class WithLogarithms(double r, double e)
    {
        [Variable(Min = 0)] public double In, Mid, Out;

        [SumOf] private double Gain => Out - In;
        [Constraint] private bool First => Math.Log(r + In) + Math.Log(r - Mid) >= Math.Log(r * r);
        [Constraint] private bool Second => Math.Log(r + Mid) + Math.Log(e * r - Out) >= Math.Log(e * r * r);
    }

    [Objective(Maximize = true)]
    private sealed partial class WithMeans(double r, double e)
    {
        [Variable(Min = 0)] public double In, Mid, Out;

        [SumOf] private double Gain => Out - In;
        [Constraint] private bool First => GeoMean([r + In, r - Mid]) >= r;
        [Constraint] private bool Second => GeoMean([r + Mid, e * r - Out]) >= Math.Sqrt(e) * r;
    }
}

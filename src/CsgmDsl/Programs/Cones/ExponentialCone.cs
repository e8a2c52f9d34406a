namespace CsgmDsl.Programs.Cones;

/// <summary>s₁·exp(s₀/s₁) ≤ s₂, with s₁ ≥ 0. Its dual is −y₀·exp(y₁/y₀ − 1) ≤ y₂, with y₀ ≤ 0.</summary>
internal sealed class ExponentialCone : ConeGeometry
{
    public static ExponentialCone Instance { get; } = new();

    public override (int First, int Second) BoundingRows => (1, 2);

    public override (double Lower, double Upper) FaceMultipliers(int row) => row == 0 ? NonPositive : row == 1 ? Zero : NonNegative;

    public override double Interior(int row) => row == 0 ? -1 : 1;

    public override void MoveIntoDual(Cone cone, Span<double> y)
    {
        y[2] = Math.Max(y[2], 0);
        y[0] = y[2] == 0 ? 0 : Math.Min(y[0], 0);
        y[1] = Math.Max(y[1], y[0] == 0 ? 0 : y[0] * (1 + LogRatio(y[2], -y[0])));
    }

    public override bool Contains(Cone cone, Span<double> slack, ReadOnlySpan<double> uncertainty)
    {
        (double a, double b, double c) = (slack[0] - uncertainty[0], slack[1], slack[2] + uncertainty[2]);
        return c >= 0 && (b > uncertainty[1] ? a <= b * LogRatio(c, b) : b >= -uncertainty[1] && a <= 0);
    }

    /// <summary>ln(a/b), which is the more accurate for the quotient, unless that leaves the range of a double.</summary>
    private static double LogRatio(double a, double b) => double.IsNormal(a / b) ? Math.Log(a / b) : Math.Log(a) - Math.Log(b);
}

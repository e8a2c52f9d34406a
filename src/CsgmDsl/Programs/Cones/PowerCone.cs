namespace CsgmDsl.Programs.Cones;

/// <summary>s₀^α·s₁^(1−α) ≥ |s₂|, with s₀, s₁ ≥ 0. Its dual is the same with s₀ = y₀/α and s₁ = y₁/(1 − α).</summary>
internal sealed class PowerCone : MeanCone
{
    public static PowerCone Instance { get; } = new();

    /// <summary>A rounded α changes the mean by ε·ln(y₀/y₁).</summary>
    public override double Roundings(ReadOnlySpan<double> y) =>
        2 + (y[0] > 0 && y[1] > 0 ? 0.5 * Math.Abs(Math.Log(y[0]) - Math.Log(y[1])) : 0);

    protected override double Mean(Cone cone, double first, double second) =>
        Math.Pow(first, cone.Exponent) * Math.Pow(second, 1 - cone.Exponent);

    protected override double DualMean(Cone cone, double first, double second) =>
        Mean(cone, first / cone.Exponent, second / (1 - cone.Exponent));
}

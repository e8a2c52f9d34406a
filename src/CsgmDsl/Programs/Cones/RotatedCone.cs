namespace CsgmDsl.Programs.Cones;

/// <summary>2·s₀·s₁ ≥ s₂² + s₃² + …, with s₀, s₁ ≥ 0. It is its own dual. With s₁ = s₀/2 it is the plain second-order cone.</summary>
internal sealed class RotatedCone : MeanCone
{
    public static RotatedCone Instance { get; } = new();

    protected override double Mean(Cone cone, double first, double second) => Math.Sqrt(2 * first) * Math.Sqrt(second);

    protected override double DualMean(Cone cone, double first, double second) => Mean(cone, first, second);
}

namespace CsgmDsl.Model.Conic;

/// <summary>The cones that a block of rows can be confined to. Below, s is the block's slack, b − Ax.</summary>
internal enum ConeKind
{
    /// <summary>2·s₀·s₁ ≥ s₂² + s₃² + …, with s₀, s₁ ≥ 0. It is its own dual. With s₁ = s₀/2 it is the plain second-order cone.</summary>
    Rotated,

    /// <summary>s₁·exp(s₀/s₁) ≤ s₂, with s₁ ≥ 0. Its dual is −y₀·exp(y₁/y₀ − 1) ≤ y₂, with y₀ ≤ 0.</summary>
    Exponential,

    /// <summary>s₀^α·s₁^(1−α) ≥ |s₂|, with s₀, s₁ ≥ 0. Its dual is the same with s₀ = y₀/α and s₁ = y₁/(1 − α).</summary>
    Power,
}

/// <summary>Adjacent rows whose slack lies in a cone, and whose multipliers lie in its dual.</summary>
/// <param name="Kind">The cone.</param>
/// <param name="First">Its first row.</param>
/// <param name="Count">The number of its rows, at least 3.</param>
/// <param name="Exponent">A power cone's α, strictly between 0 and 1.</param>
internal readonly record struct Cone(ConeKind Kind, int First, int Count, double Exponent = 0)
{
    public int End => First + Count;
}

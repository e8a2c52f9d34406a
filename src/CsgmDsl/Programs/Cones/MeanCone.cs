using CsgmDsl.Numerics;

namespace CsgmDsl.Programs.Cones;

/// <summary>
/// A cone in which a geometric mean of s₀ ≥ 0 and s₁ ≥ 0 is at least the norm of the other elements. Its dual is of the same shape.
/// </summary>
internal abstract class MeanCone : ConeGeometry
{
    public override (int First, int Second) BoundingRows => (0, 1);

    public override (double Lower, double Upper) FaceMultipliers(int row) => row < 2 ? NonNegative : Zero;

    public override double Interior(int row) => row < 2 ? 1 : 0;

    public override void MoveIntoDual(Cone cone, Span<double> y)
    {
        (y[0], y[1]) = (Math.Max(y[0], 0), Math.Max(y[1], 0));
        double most = DualMean(cone, y[0], y[1]);
        double norm = Vectors.Norm(y[2..]);
        if (norm > most)
            Vectors.Scale(y[2..], most / norm);
    }

    public override bool Contains(Cone cone, Span<double> slack, ReadOnlySpan<double> uncertainty)
    {
        (double first, double second) = (slack[0] + uncertainty[0], slack[1] + uncertainty[1]);
        for (int k = 2; k < slack.Length; k++)
            slack[k] = Math.Max(Math.Abs(slack[k]) - uncertainty[k], 0);
        return first >= 0 && second >= 0 && Vectors.Norm(slack[2..]) <= Mean(cone, first, second);
    }

    protected abstract double Mean(Cone cone, double first, double second);

    protected abstract double DualMean(Cone cone, double first, double second);
}

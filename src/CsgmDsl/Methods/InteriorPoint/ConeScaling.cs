using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// One cone's share of Newton's system, for multipliers y and a slack z. Complementarity is linearised as dz + H·dy = −z + extra,
/// where H·y = z. Near the boundary H is too ill conditioned to be written down, so it is kept as H⁻¹ = TᵀD⁻¹T with D diagonal:
/// T mixes the cone's rows, and the system is solved for v, with dy = Tᵀv.
/// </summary>
internal abstract class ConeScaling
{
    /// <summary>The barrier's parameter: y·z on the central path, in units of μ.</summary>
    public abstract int Degree { get; }

    /// <summary>How many of the first rows T mixes. It leaves the others as they are.</summary>
    public abstract int MixedRows { get; }

    /// <summary>Takes on a cone of its kind, whose rows have these scales.</summary>
    public abstract void Reset(Cone cone, ReadOnlySpan<double> scales);

    /// <summary>How many of the first rows go into a mixed row.</summary>
    public abstract int Sources(int mixedRow);

    /// <summary>An entry of T.</summary>
    public abstract double Mix(int mixedRow, int source);

    /// <summary>Writes a well-centred y of about the given size, and the z that puts it on the central path at μ.</summary>
    public abstract void Start(double size, double mu, Span<double> y, Span<double> z);

    /// <summary>Computes T, and writes D. Returns false if rounding has put y or z on the boundary.</summary>
    public abstract bool Update(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> diagonal);

    /// <summary>Multiplies a right side by T.</summary>
    public abstract void Transform(Span<double> rhs);

    /// <summary>Turns v into dy, and writes H·dy.</summary>
    /// <param name="v">The solution on the cone's rows.</param>
    /// <param name="border">The solution for a rotated cone's extra unknown.</param>
    /// <param name="product">Receives H·dy.</param>
    public abstract void Recover(Span<double> v, double border, Span<double> product);

    /// <summary>
    /// Writes the extra that aims at the central path at <paramref name="target"/>, less the second-order term of a predictor, if there is
    /// one.
    /// </summary>
    public abstract void Aim(
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> z,
        double target,
        ReadOnlySpan<double> dy,
        ReadOnlySpan<double> dz,
        Span<double> extra);

    /// <summary>The longest step, up to <paramref name="most"/>, that keeps y and z inside.</summary>
    public abstract double MaxStep(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double most);

    /// <summary>
    /// The complementarity that the pair has in its worst direction, after a step. It is μ on the central path, and 0 outside the cones.
    /// </summary>
    public abstract double LeastProduct(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step);
}

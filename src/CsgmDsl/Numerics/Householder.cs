using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Reflections I − τ·(1, v)(1, v)ᵀ that move the whole of a column into its head.</summary>
internal static class Householder
{
    /// <summary>
    /// Replaces the head with the reflected one and the tail with v, and returns τ, which is 0 if there is nothing to do.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static double Form(ref double head, Span<double> tail)
    {
        double norm = Vectors.Norm(tail);
        if (norm < 1e-300)
            return 0;
        double larger = Math.Max(Math.Abs(head), norm);
        double ratio = Math.Min(Math.Abs(head), norm) / larger;
        double reflected = -Math.CopySign(larger * Math.Sqrt(1 + (ratio * ratio)), head);
        Vectors.Scale(tail, 1 / (head - reflected));
        double factor = (reflected - head) / reflected;
        head = reflected;
        return factor;
    }

    [MethodImpl(Jit.Inline)]
    public static void Apply(double factor, ReadOnlySpan<double> v, ref double head, Span<double> tail)
    {
        double along = factor * (head + Vectors.Dot(v, tail));
        head -= along;
        if (along != 0)
            Vectors.AddScaled(tail, -along, v);
    }
}

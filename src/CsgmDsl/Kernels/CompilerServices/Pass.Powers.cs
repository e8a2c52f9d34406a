using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// Powers, whose domain and curvature depend on an exponent that may be data.
public readonly ref partial struct Pass
{
    /// <summary>The least operand at which a slope is taken, so that on the edge of a domain it is huge but not infinite.</summary>
    public const double Tiny = 1e-300;

    /// <summary>Whether a power with this exponent is convex for a base of either sign: 0, 1 and the even numbers above. The others need a base of zero or more.</summary>
    public static bool IsWholePower(double exponent) => exponent == 1 || (exponent >= 0 && exponent % 2 == 0);

    /// <summary>eᵖ. Outside its domain it is +∞ if it is convex and −∞ if it is concave.</summary>
    /// <param name="e">The base.</param>
    /// <param name="p">The exponent.</param>
    /// <param name="clips">Whether a power of 1 or more is zero for a base below zero.</param>
    [MethodImpl(Jit.Inline)]
    public static TLanes Power<TLanes>(TLanes e, double p, bool clips)
        where TLanes : struct, ILanes<TLanes>
    {
        if (clips && p >= 1)
            return TLanes.Pow(TLanes.Max(e, TLanes.Zero), p);
        if (IsWholePower(p))
            return TLanes.Pow(e, p);

        // The absolute value turns −0 into 0, whose negative powers are +∞.
        TLanes size = TLanes.Abs(e);
        TLanes power = p == 0.5 ? TLanes.Sqrt(size) : p == -1 ? TLanes.Of(1) / size : TLanes.Pow(size, p);
        return TLanes.Select(TLanes.Less(e, TLanes.Zero), TLanes.Of(p is > 0 and < 1 ? double.NegativeInfinity : double.PositiveInfinity), power);
    }

    /// <summary>The derivative of <see cref="Power"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static TLanes PowerSlope<TLanes>(TLanes e, double p, bool clips)
        where TLanes : struct, ILanes<TLanes>
    {
        if (clips && p >= 1)
            return TLanes.Keep(TLanes.Less(TLanes.Zero, e), TLanes.Of(p) * TLanes.Pow(TLanes.Abs(e), p - 1));
        if (IsWholePower(p))
            return p == 0 ? TLanes.Zero : TLanes.Of(p) * TLanes.Pow(e, p - 1);
        e = TLanes.Max(e, TLanes.Of(p < 1 ? Tiny : 0));
        return p == 0.5 ? TLanes.Of(p) / TLanes.Sqrt(e) : p == -1 ? TLanes.Of(p) / (e * e) : TLanes.Of(p) * TLanes.Pow(e, p - 1);
    }
}

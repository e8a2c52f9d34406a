using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Short names for the compilation hints that the numerical code uses throughout.</summary>
internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call: a solve is usually over before tiered compilation would get to it.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}

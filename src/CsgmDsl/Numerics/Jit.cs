using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Short names for the compilation hints that the numerical code uses throughout.</summary>
internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Optimised from the first call, since a solve is usually over before tiered compilation would get to it. It is for loops over rows
    /// or variables only: other code compiles sooner without it, and runs faster once it has been profiled.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}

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
    /// <remarks>The ReadyToRun compiler skips a method with that hint, so its build goes without: precompiled code is optimised already.</remarks>
#if READY_TO_RUN
    public const MethodImplOptions Hot = 0;
#else
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#endif

    /// <summary>As <see cref="Hot"/>, for a loop that uses or asks about 512-bit vectors. That is never precompiled, and would start unoptimised.</summary>
    public const MethodImplOptions Wide = MethodImplOptions.AggressiveOptimization;
}

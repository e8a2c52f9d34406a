using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CsgmDsl.Numerics.Dense;

/// <summary>The dense kernels, compiled for one vector width.</summary>
internal abstract unsafe class PanelKernels
{
    /// <summary>The most columns that one call of <see cref="Update"/> takes: their packed rows then fit in the second-level cache.</summary>
    public const int MaxUpdateColumns = 384;

    /// <summary>The rows of the widest tile.</summary>
    public const int TileRows = 24;

    /// <summary>The numbers in the widest vector of this machine.</summary>
    public static int HardwareLanes =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    public static PanelKernels For(int lanes) => lanes switch
    {
        8 => new Of<Vector512<double>, Simd512>(),
        4 => new Of<Vector256<double>, Simd256>(),
        2 => new Of<Vector128<double>, Simd128>(),
        _ => new Of<double, Simd64>(),
    };

    /// <summary>The work space of <see cref="Factor"/> and <see cref="Update"/>: a tile, and the two packed operands. Whole cache lines.</summary>
    public static int WorkSize(int height) => (TileRows * (4 + Panel.MaxDepth)) + ((Math.Min(height, MaxUpdateColumns) + 4) * Panel.MaxDepth);

    /// <inheritdoc cref="PanelFactor{T, TSimd}.Factor"/>
    public abstract bool Factor(Panel* panel, double* values, double* pivots, double* work, ref PivotRule rule, Pacer pacer);

    /// <inheritdoc cref="RankUpdate{T, TSimd}.Apply"/>
    public abstract void Update(Panel* panel, double* values, double* scales, int from, int to, double* work, Pacer pacer, bool asks);

    /// <inheritdoc cref="PanelSolve{T, TSimd}.Forward"/>
    public abstract void Forward(Panel* panel, double* values, in RightSides sides);

    /// <inheritdoc cref="PanelSolve{T, TSimd}.Backward"/>
    public abstract void Backward(Panel* panel, double* values, in RightSides sides);

    /// <inheritdoc cref="ExtendedProducts{T, TSimd}.Subtract"/>
    public abstract void Subtract(ExtendedVector y, int from, int to, ExtendedVector matrix, int stride, ExtendedVector factors, int depth);

    /// <inheritdoc cref="ExtendedProducts{T, TSimd}.SubtractDot"/>
    public abstract DoubleDouble SubtractDot(DoubleDouble start, ExtendedVector a, ExtendedVector b, int from, int to);

    private sealed class Of<T, TSimd> : PanelKernels
        where T : unmanaged
        where TSimd : ISimd<T>
    {
        public override bool Factor(Panel* panel, double* values, double* pivots, double* work, ref PivotRule rule, Pacer pacer) =>
            PanelFactor<T, TSimd>.Factor(panel, values, pivots, work, ref rule, pacer);

        public override void Update(Panel* panel, double* values, double* scales, int from, int to, double* work, Pacer pacer, bool asks) =>
            RankUpdate<T, TSimd>.Apply(panel, values, scales, from, to, work, pacer, asks);

        [MethodImpl(Jit.Wide)]
        public override void Forward(Panel* panel, double* values, in RightSides sides) => PanelSolve<T, TSimd>.Forward(panel, values, sides);

        [MethodImpl(Jit.Wide)]
        public override void Backward(Panel* panel, double* values, in RightSides sides) => PanelSolve<T, TSimd>.Backward(panel, values, sides);

        public override void Subtract(ExtendedVector y, int from, int to, ExtendedVector matrix, int stride, ExtendedVector factors, int depth) =>
            ExtendedProducts<T, TSimd>.Subtract(y, from, to, matrix, stride, factors, depth);

        public override DoubleDouble SubtractDot(DoubleDouble start, ExtendedVector a, ExtendedVector b, int from, int to) =>
            ExtendedProducts<T, TSimd>.SubtractDot(start, a, b, from, to);
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Rough cycles that columns take in one step of an interior-point method: a factorisation and a few solves.</summary>
internal static class ColumnCosts
{
    private const float ScalarColumn = 40;
    private const float ScalarEntry = 8;
    private const float ScalarUpdate = 1.3f;
    private const float Supernode = 400;
    private const float SupernodeColumn = 70;
    private const float SupernodeRow = 10;
    private const float SupernodeEntry = 1.5f;
    private const float SupernodeUpdate = 0.8f;
    private const float Flop = 0.05f;

    /// <summary>A scalar column with <paramref name="count"/> entries below the diagonal.</summary>
    [MethodImpl(Jit.Inline)]
    public static float OfScalar(float count) => ScalarColumn + (count * (ScalarEntry + (ScalarUpdate / 2 * count)));

    /// <summary>A supernode with <paramref name="below"/> rows below its diagonal block.</summary>
    [MethodImpl(Jit.Inline)]
    public static float OfSupernode(float width, float below) =>
        Supernode + (below * (SupernodeRow + (SupernodeUpdate / 2 * below)))
        + (width * (SupernodeColumn + (SupernodeEntry * (below + (width / 2))) + (Flop * ((below * (below + width)) + (width * width / 3)))));
}

using System.Runtime.Intrinsics;

namespace CsgmDsl.Kernels;

/// <summary>How many rows make a block: two hardware vectors, or one row where there are none.</summary>
internal static class LaneWidth
{
    [ThreadStatic]
    private static int t_forced;

    public static ReadOnlySpan<int> All => [1, 4, 8, 16];

    public static int Hardware =>
        Vector512.IsHardwareAccelerated ? 16 : Vector256.IsHardwareAccelerated ? 8 : Vector128.IsHardwareAccelerated ? 4 : 1;

    /// <summary>The width in which this thread packs data. Tests set it to one of <see cref="All"/>, and to 0 for the hardware's.</summary>
    public static int Current
    {
        get => t_forced == 0 ? Hardware : t_forced;
        set => t_forced = value;
    }
}

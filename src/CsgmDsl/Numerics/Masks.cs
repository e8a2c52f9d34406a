using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CsgmDsl.Numerics;

/// <summary>Picks a few elements out of many without a branch for each.</summary>
internal static class Masks
{
    public const int Length = 64;

    /// <summary>One bit for each of the first <see cref="Length"/> values, set where it is at most <paramref name="limit"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static ulong AtMost(ReadOnlySpan<double> values, double limit)
    {
        int count = Math.Min(values.Length, Length);
        ref double first = ref MemoryMarshal.GetReference(values);
        ulong mask = 0;
        int i = 0;
        for (; Vector256.IsHardwareAccelerated && i + 4 <= count; i += 4)
            mask |= (ulong)Vector256.LessThanOrEqual(Vector256.LoadUnsafe(ref first, (nuint)i), Vector256.Create(limit)).ExtractMostSignificantBits() << i;
        for (; i < count; i++)
            mask |= (values[i] <= limit ? 1UL : 0) << i;
        return mask;
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Work arrays only ever grow, so that solving again at the same size allocates nothing.</summary>
internal static class Arrays
{
    /// <summary>The most spare elements that an array gets, for sizes that vary with the data.</summary>
    private const int Headroom = 1 << 10;

    /// <summary>The numbers in a cache line.</summary>
    private const int CacheLine = 8;

    /// <summary>Returns <paramref name="length"/> elements of <paramref name="array"/>, with arbitrary contents.</summary>
    [MethodImpl(Jit.Inline)]
    public static Span<T> Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            array = new T[length + Math.Min(7L * length, Headroom)];
        return array.AsSpan(0, length);
    }

    /// <summary>Returns <paramref name="length"/> cleared elements of <paramref name="array"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static Span<T> Cleared<T>(ref T[] array, int length)
    {
        // A new array is clear already, and its pages take no memory until they are written.
        if (array.Length >= length)
            array.AsSpan(0, length).Clear();
        return Reserve(ref array, length);
    }

    /// <summary>Makes room for <paramref name="length"/> elements, keeping the contents.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Grow<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            Enlarge(ref array, length);
    }

    /// <summary>A pinned array with arbitrary contents, in which <paramref name="length"/> numbers from the origin start on a cache line.</summary>
    public static unsafe (double[] Array, int Origin) Aligned(int length)
    {
        double[] array = GC.AllocateUninitializedArray<double>(length + CacheLine, pinned: true);
        return (array, (int)(-((nint)Unsafe.AsPointer(ref array[0]) / sizeof(double)) & (CacheLine - 1)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Enlarge<T>(ref T[] array, int length) =>
        Array.Resize(ref array, (int)Math.Min(Array.MaxLength, Math.Max(Math.Max(length, 16), 2L * array.Length)));
}

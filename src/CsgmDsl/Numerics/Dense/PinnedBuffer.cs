using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>Memory that starts on a cache line, never moves and only grows. A pointer into it is good while its owner is alive.</summary>
internal unsafe struct PinnedBuffer
{
    private const int CacheLine = 64;

    /// <summary>The most spare bytes that a buffer gets, for sizes that vary with the data.</summary>
    private const int Headroom = 1 << 12;

    /// <summary>The most that a buffer can hold.</summary>
    public const long MaxBytes = 8L * (int.MaxValue - (1 << 16));

    private double[]? _array;

    public readonly long Bytes => _array is null ? 0 : 8L * _array.Length;

    public int* Integers(long count) => (int*)Doubles((count + 1) / 2);

    /// <summary>Room for <paramref name="count"/> numbers. The contents are lost if the buffer has to grow.</summary>
    public double* Doubles(long count)
    {
        long bytes = (8 * count) + CacheLine;
        if (Bytes < bytes)
        {
            _array = null;
            _array = GC.AllocateUninitializedArray<double>(checked((int)((bytes + Math.Min(bytes, Headroom)) / 8)), pinned: true);
        }

        return (double*)(((nint)Unsafe.AsPointer(ref _array![0]) + CacheLine - 1) & -CacheLine);
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>Memory that starts on a cache line, never moves and only grows. A pointer into it is good while its owner is alive.</summary>
internal unsafe struct PinnedBuffer
{
    private const int CacheLine = 64;
    private const int Page = 4096;
    private const int PageFaultWork = 1 << 10;

    /// <summary>The most spare bytes that a buffer gets, for sizes that vary with the data.</summary>
    private const int Headroom = 1 << 12;

    /// <summary>The most that a buffer can hold.</summary>
    public const long MaxBytes = 8L * (int.MaxValue - (1 << 16));

    private double[]? _array;

    public readonly long Bytes => _array is null ? 0 : 8L * _array.Length;

    /// <inheritdoc cref="Doubles"/>
    public int* Integers(long count, Pacer pacer) => (int*)Doubles((count + 1) / 2, pacer);

    /// <summary>Room for <paramref name="count"/> numbers. The contents are lost if the buffer has to grow.</summary>
    public double* Doubles(long count, Pacer pacer)
    {
        long bytes = (8 * count) + CacheLine;
        if (Bytes < bytes)
            Allocate(bytes + Math.Min(bytes, Headroom), pacer);
        return (double*)(((nint)Unsafe.AsPointer(ref _array![0]) + CacheLine - 1) & -CacheLine);
    }

    /// <summary>The first write to a page is slow. Making it here keeps it from delaying an interrupt in a loop that counts on quick writes.</summary>
    private void Allocate(long bytes, Pacer pacer)
    {
        _array = null;
        _array = GC.AllocateUninitializedArray<double>(checked((int)(bytes / 8)), pinned: true);
        for (long i = 0; i < _array.Length && !pacer.MustStop(PageFaultWork); i += Page / 8)
            _array[i] = 0;
    }
}

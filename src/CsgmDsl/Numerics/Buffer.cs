using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A list that hands out spans and references, and keeps its memory when it is cleared. It is mutable, so it lives in fields only.</summary>
internal struct Buffer<T>()
{
    private T[] _items = [];

    public int Count { get; private set; }

    public readonly Span<T> Span => _items.AsSpan(0, Count);

    public readonly long Bytes => (long)_items.Length * Unsafe.SizeOf<T>();

    public readonly ref T this[int index] => ref _items[index];

    public void Truncate(int count) => Count = count;

    [MethodImpl(Jit.Inline)]
    public void Add(T item)
    {
        Arrays.Grow(ref _items, Count + 1);
        _items[Count++] = item;
    }

    /// <summary>Room for <paramref name="extra"/> more items, which <see cref="Truncate"/> then takes in.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<T> Room(int extra)
    {
        Arrays.Grow(ref _items, Count + extra);
        return _items.AsSpan(Count, extra);
    }
}

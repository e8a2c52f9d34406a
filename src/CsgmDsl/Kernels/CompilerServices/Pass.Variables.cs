using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// Each way of reading the point, with the matching way of adding to the subgradient.
public readonly ref partial struct Pass
{
    /// <summary>How far ahead of a dense row the next ones are fetched, in numbers: about the memory latency at full bandwidth.</summary>
    private const int PrefetchDistance = 1024;

    /// <summary>One element of the point, in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Element<TLanes>(int index)
        where TLanes : struct, ILanes<TLanes> => TLanes.Of(Unsafe.Add(ref _point, index));

    /// <summary>Adds the sum of the lanes to one element of the subgradient. Call it after a loop, not in one.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddTotal<TLanes>(int index, TLanes slope)
        where TLanes : struct, ILanes<TLanes>
    {
        if (TLanes.Count == 1)
            AddElement(index, slope);
        else
            Unsafe.Add(ref _gradient, index) += TLanes.Sum(slope);
    }

    /// <summary>Adds the lanes to one element of the subgradient, inside a loop. It needs <see cref="PartTraits.LaneSums"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddElement<TLanes>(int index, TLanes slope)
        where TLanes : struct, ILanes<TLanes> => TLanes.AddProduct(slope, TLanes.Of(1), ref Sums<TLanes>(index));

    /// <summary>Adjacent elements of the point, one a lane: a stencil such as <c>Level[i + 1]</c>.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Window<TLanes>(int index)
        where TLanes : struct, ILanes<TLanes> => TLanes.Load(ref Unsafe.Add(ref _point, index));

    /// <summary>Adds each lane to its element of a window.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddWindow<TLanes>(int index, TLanes slope)
        where TLanes : struct, ILanes<TLanes>
    {
        ref double window = ref Unsafe.Add(ref _gradient, index);
        if (TLanes.Count == 1)
            AddElement(index, slope);
        else
            TLanes.Store(TLanes.Load(ref window) + slope, ref window);
    }

    /// <summary>The elements of the point whose indices are in a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Gather<TLanes>(int slot)
        where TLanes : struct, ILanes<TLanes>
    {
        if (TLanes.Count == 1)
            return Element<TLanes>(Whole(slot));
        Unsafe.SkipInit(out LaneBuffer lanes);
        for (int lane = 0; lane < TLanes.Count; lane++)
            lanes[lane] = Unsafe.Add(ref _point, Whole(slot + lane));
        return TLanes.Load(ref lanes[0]);
    }

    /// <summary>Adds each lane to the element whose index is in a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public void Scatter<TLanes>(int slot, TLanes slope)
        where TLanes : struct, ILanes<TLanes>
    {
        if (TLanes.Count == 1)
        {
            AddElement(Whole(slot), slope);
            return;
        }

        Unsafe.SkipInit(out LaneBuffer lanes);
        TLanes.Store(slope, ref lanes[0]);
        for (int lane = 0; lane < TLanes.Count; lane++)
            Unsafe.Add(ref _gradient, Whole(slot + lane)) += lanes[lane];
    }

    /// <summary>The product of <paramref name="length"/> slots with as many elements from <paramref name="index"/> on.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Dot<TLanes>(int slot, int index, int length)
        where TLanes : struct, ILanes<TLanes>
    {
        ref double column = ref Data(slot);
        ref double element = ref Unsafe.Add(ref _point, index);
        if (typeof(TLanes) == typeof(ScalarLane))
            return TLanes.Of(Vectors.Dot(MemoryMarshal.CreateSpan(ref column, length), MemoryMarshal.CreateSpan(ref element, length)));

        int step = Step<TLanes>();
        TLanes even = TLanes.Zero;
        TLanes odd = TLanes.Zero;
        for (; length >= 2; length -= 2)
        {
            even = TLanes.MultiplyAdd(TLanes.Load(ref column), TLanes.Of(element), even);
            odd = TLanes.MultiplyAdd(TLanes.Load(ref Unsafe.Add(ref column, step)), TLanes.Of(Unsafe.Add(ref element, 1)), odd);
            column = ref Unsafe.Add(ref column, 2 * step);
            element = ref Unsafe.Add(ref element, 2);
        }

        if (length > 0)
            even = TLanes.MultiplyAdd(TLanes.Load(ref column), TLanes.Of(element), even);
        return even + odd;
    }

    /// <summary>The subgradient step of <see cref="Dot"/>. It needs <see cref="PartTraits.LaneSums"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddDot<TLanes>(int slot, int index, int length, TLanes slope)
        where TLanes : struct, ILanes<TLanes>
    {
        ref double column = ref Data(slot);
        ref double sums = ref Sums<TLanes>(index);
        if (typeof(TLanes) == typeof(ScalarLane))
        {
            Vectors.AddScaled(MemoryMarshal.CreateSpan(ref sums, length), TLanes.Sum(slope), MemoryMarshal.CreateSpan(ref column, length));
            return;
        }

        int step = Step<TLanes>();
        int sumStep = (TLanes.Count + 1) / 2;
        for (; length >= 2; length -= 2)
        {
            // This half of the work reads what is already in cache, so it is the time to ask for what comes next.
            Prefetch(ref column, 2 * TLanes.Count);
            TLanes.AddProduct(TLanes.Load(ref column), slope, ref sums);
            TLanes.AddProduct(TLanes.Load(ref Unsafe.Add(ref column, step)), slope, ref Unsafe.Add(ref sums, sumStep));
            column = ref Unsafe.Add(ref column, 2 * step);
            sums = ref Unsafe.Add(ref sums, 2 * sumStep);
        }

        if (length > 0)
            TLanes.AddProduct(TLanes.Load(ref column), slope, ref sums);
    }

    /// <summary>The product with the point of <paramref name="count"/> pairs of slots, each an index and a value.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes SparseDot<TLanes>(int slot, int count)
        where TLanes : struct, ILanes<TLanes>
    {
        int step = Step<TLanes>();
        TLanes total = TLanes.Zero;
        for (; count > 0; count--, slot += 2 * step)
            total = TLanes.MultiplyAdd(Gather<TLanes>(slot), Load<TLanes>(slot + step), total);
        return total;
    }

    /// <summary>The subgradient step of <see cref="SparseDot"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddSparseDot<TLanes>(int slot, int count, TLanes slope)
        where TLanes : struct, ILanes<TLanes>
    {
        int step = Step<TLanes>();
        for (; count > 0; count--, slot += 2 * step)
            Scatter(slot, slope * Load<TLanes>(slot + step));
    }

    /// <summary>Packed data is pinned, and a prefetch past its end is harmless.</summary>
    [MethodImpl(Jit.Inline)]
    private static unsafe void Prefetch(ref double position, int count)
    {
        if (!Sse.IsSupported)
            return;
        double* ahead = (double*)Unsafe.AsPointer(ref position) + PrefetchDistance;
        Sse.Prefetch0(ahead);
        if (count > 8)
            Sse.Prefetch0(ahead + 8);
        if (count > 16)
        {
            Sse.Prefetch0(ahead + 16);
            Sse.Prefetch0(ahead + 24);
        }
    }

    [MethodImpl(Jit.Inline)]
    private ref double Sums<TLanes>(int index)
        where TLanes : struct, ILanes<TLanes> =>
        ref TLanes.Count == 1 ? ref Unsafe.Add(ref _gradient, index) : ref Unsafe.Add(ref _sums, index * (TLanes.Count / 2));
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CsgmDsl.Numerics.Dense;

/// <summary>
/// Takes a panel's rank-k update, B·diag(scales)·Bᵀ for its lower rows B, from the later columns of the factor. The blocking follows
/// Goto and van de Geijn (2008). Each entry is summed in the same order however the columns are shared out.
/// </summary>
internal static unsafe class RankUpdate<T, TSimd>
    where T : unmanaged
    where TSimd : ISimd<T>
{
    private const int Block = Tile<T, TSimd>.Columns;

    /// <summary>A panel with fewer numbers than this in one pass stays in the first-level cache, and is read where it lies.</summary>
    private const int PackedSize = 1 << 12;

    /// <summary>Updates the columns that the panel's rows <paramref name="from"/> to <paramref name="to"/> name. Only the solving thread <paramref name="asks"/>.</summary>
    [MethodImpl(Jit.Wide)]
    public static void Apply(Panel* panel, double* values, double* scales, int from, int to, double* work, Pacer pacer, bool asks)
    {
        int tileRows = Tile<T, TSimd>.Rows, height = panel->Height;
        nint stride = panel->Stride;
        T* product = (T*)work, left = product + (3 * Block);
        double* right = (double*)(left + (3 * Panel.MaxDepth));

        // The tile that is short of rows goes first, where the triangle is narrowest.
        int firstRows = (((height - from - 1) / TSimd.Count % 3) + 1) * TSimd.Count;
        for (int done = 0; done < panel->Width; done += Panel.MaxDepth)
        {
            int depth = Math.Min(Panel.MaxDepth, panel->Width - done);
            double* source = values + panel->Start + (done * stride);
            bool packs = depth * stride > PackedSize && height - from > 3 * tileRows;
            for (int top = from, packed = from, rows = Math.Min(firstRows, height - from); top < height; top += rows, rows = Math.Min(tileRows, height - top))
            {
                int end = Math.Min(to, top + rows);
                PackLeft(left, source + top, stride, scales + done, depth);
                for (; packs && packed < end; packed += Block)
                    PackRight(right + ((packed - from) * depth), source + packed, stride, depth);
                for (int j = from; j < end; j += Block)
                {
                    if (packs)
                        Tile<T, TSimd>.Multiply(product, rows, depth, left, right + ((j - from) * depth), Block);
                    else
                        Tile<T, TSimd>.Multiply(product, rows, depth, left, source + j, stride);
                    Scatter(panel, values, (double*)product, top, top + rows, j, Math.Min(end, j + Block));
                }

                if (asks ? pacer.MustStop((end - from) * (8 + (depth / 4))) : pacer.Stopped)
                    return;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void PackLeft(T* to, double* from, nint stride, double* scales, int depth)
    {
        for (double* end = scales + depth; scales < end; scales++, from += stride, to += 3)
        {
            T scale = TSimd.Of(*scales);
            to[0] = TSimd.Multiply(((T*)from)[0], scale);
            to[1] = TSimd.Multiply(((T*)from)[1], scale);
            to[2] = TSimd.Multiply(((T*)from)[2], scale);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void PackRight(double* to, double* from, nint stride, int depth)
    {
        for (double* end = to + (Block * depth); to < end; to += Block, from += stride)
            *(Vector256<double>*)to = *(Vector256<double>*)from;
    }

    /// <summary>Takes the tile's lower triangle from its targets, a vector at a time where they are adjacent.</summary>
    [MethodImpl(Jit.Wide | MethodImplOptions.NoInlining)]
    private static void Scatter(Panel* panel, double* values, double* product, nint top, nint bottom, nint from, nint to)
    {
        int lanes = TSimd.Count;
        for (nint j = from; j < to; j++, product += 3 * lanes)
        {
            double* target = values + panel->Targets[j], update = product - top;
            int* positions = panel->Positions + panel->Lists[j];
            nint i = Math.Max(top, j);
            if (positions[bottom - 1] - positions[i] == bottom - 1 - i)
            {
                target += positions[i] - i;
                for (; i + lanes <= bottom; i += lanes)
                    *(T*)(target + i) = TSimd.Subtract(*(T*)(target + i), *(T*)(update + i));
                for (; i < bottom; i++)
                    target[i] -= update[i];
                continue;
            }

            for (; i + 2 <= bottom; i += 2)
            {
                target[positions[i]] -= update[i];
                target[positions[i + 1]] -= update[i + 1];
            }

            if (i < bottom)
                target[positions[i]] -= update[i];
        }
    }
}

using System.Numerics;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Exact minimum degree for a graph whose rows fit in one word. A small problem then has little code to compile.</summary>
internal static unsafe class SmallOrdering
{
    public const int MaxSize = 64;

    /// <summary>Leaves the order at the start of the work space, which has three integers for each vertex and one more.</summary>
    public static void Find(Pattern pattern, int* work)
    {
        int n = pattern.Size;
        ulong* neighbours = (ulong*)(work + n + (n & 1));
        ulong left = 0;
        for (int j = 0; j < n; j++)
        {
            neighbours[j] = 1UL << j;
            left |= 1UL << j;
            for (int* row = pattern.Rows + pattern.Starts[j], end = pattern.Rows + pattern.Starts[j + 1]; row < end; row++)
            {
                neighbours[j] |= 1UL << *row;
                neighbours[*row] |= 1UL << j;
            }
        }

        for (int k = 0; k < n; k++)
        {
            int least = int.MaxValue;
            for (ulong rest = left; rest != 0; rest &= rest - 1)
            {
                int v = BitOperations.TrailingZeroCount(rest);
                least = Math.Min(least, (BitOperations.PopCount(neighbours[v] & left) * MaxSize) + v);
            }

            int pivot = work[k] = least % MaxSize;
            left &= ~(1UL << pivot);
            for (ulong rest = neighbours[pivot] & left; rest != 0; rest &= rest - 1)
                neighbours[BitOperations.TrailingZeroCount(rest)] |= neighbours[pivot];
        }
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A row with the number that ranks it, and what it counts for.</summary>
internal readonly record struct Ranked(double Key, double Weight, int Row);

/// <summary>Weighted quantiles in linear time.</summary>
internal static class Selection
{
    /// <summary>
    /// Finds the first item, in order of key, at which the running sum of weights reaches <paramref name="needed"/>.
    /// Moves the items before it to the front and returns its position, or the length if the weights never add up.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static int Quantile(Span<Ranked> items, double needed)
    {
        int low = 0;
        int high = items.Length;
        while (low < high)
        {
            // The answer is usually near the front, so the pivot is the least of three. Equal keys go to either side in turn.
            int middle = (low + high) >>> 1;
            int chosen = items[middle].Key < items[low].Key ? middle : low;
            chosen = items[high - 1].Key < items[chosen].Key && high - low > 8 ? high - 1 : chosen;
            Ranked pivot = items[chosen];
            items[chosen] = items[high - 1];
            int split = low;
            for (int i = low; i < high - 1; i++)
            {
                // Swapping always, and advancing by the comparison, leaves no branch to mispredict.
                Ranked item = items[i];
                items[i] = items[split];
                items[split] = item;
                split += (item.Key < pivot.Key ? 1 : 0) | (item.Key == pivot.Key ? i & 1 : 0);
            }

            items[high - 1] = items[split];
            items[split] = pivot;
            double before = 0;
            for (int i = low; i < split; i++)
                before += items[i].Weight;
            if (before >= needed && split > low)
                high = split;
            else if (before + pivot.Weight >= needed)
                return split;
            else
                (needed, low) = (needed - before - pivot.Weight, split + 1);
        }

        // Rounding in the sums can leave the last item of a stretch that did add up just short.
        return high < items.Length ? high - 1 : high;
    }

    /// <summary>Moves the item with the largest key to the end, and returns its position.</summary>
    public static int Last(Span<Ranked> items)
    {
        for (int i = 0; i < items.Length - 1; i++)
        {
            if (items[i].Key > items[^1].Key)
                (items[i], items[^1]) = (items[^1], items[i]);
        }

        return items.Length - 1;
    }
}

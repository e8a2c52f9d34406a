using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Factors and solves with the short columns, one entry at a time. Every index was worked out in the analysis.</summary>
internal static unsafe class ScalarColumns
{
    /// <summary>The columns between two looks at the pacer.</summary>
    private const int Stretch = 1 << 10;

    /// <summary>Right-looking elimination. False if interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool Factor(in FactorLayout layout, double* values, ref PivotRule rule, Pacer pacer)
    {
        int* update = layout.Updates;
        for (int k = 0; k < layout.ScalarColumns; k += Stretch)
        {
            int end = Math.Min(k + Stretch, layout.ScalarColumns);
            int* next = Eliminate(layout, k, end, values, update, ref rule);
            if (pacer.MustStop((8 * Stretch) + (next - update)))
                return false;
            update = next;
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    public static void Forward(in FactorLayout layout, double* values, double* x)
    {
        int* rows = layout.Rows, order = layout.Order, ends = layout.Starts + 1;
        double* entries = values + layout.Size;
        for (nint k = 0, p = 0, count = layout.ScalarColumns; k < count; k++)
        {
            double solved = x[order[k]];
            for (nint end = ends[k]; p < end; p++)
                x[rows[p]] -= entries[p] * solved;
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void Backward(in FactorLayout layout, double* values, double* x)
    {
        int* rows = layout.Rows, order = layout.Order, starts = layout.Starts;
        double* entries = values + layout.Size;
        for (nint k = layout.ScalarColumns - 1, p = starts[k + 1] - 1; k >= 0; k--)
        {
            nint v = order[k];
            double sum = x[v] * values[v];
            for (nint start = starts[k]; p >= start; p--)
                sum -= entries[p] * x[rows[p]];
            x[v] = sum;
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void Forward(in FactorLayout layout, double* values, double* x, double* y)
    {
        int* rows = layout.Rows, order = layout.Order, ends = layout.Starts + 1;
        double* entries = values + layout.Size;
        for (nint k = 0, p = 0, count = layout.ScalarColumns; k < count; k++)
        {
            double first = x[order[k]], second = y[order[k]];
            for (nint end = ends[k]; p < end; p++)
            {
                (nint row, double entry) = (rows[p], entries[p]);
                x[row] -= entry * first;
                y[row] -= entry * second;
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void Backward(in FactorLayout layout, double* values, double* x, double* y)
    {
        int* rows = layout.Rows, order = layout.Order, starts = layout.Starts;
        double* entries = values + layout.Size;
        for (nint k = layout.ScalarColumns - 1, p = starts[k + 1] - 1; k >= 0; k--)
        {
            nint v = order[k];
            double first = x[v] * values[v], second = y[v] * values[v];
            for (nint start = starts[k]; p >= start; p--)
            {
                (nint row, double entry) = (rows[p], entries[p]);
                first -= entry * x[row];
                second -= entry * y[row];
            }

            (x[v], y[v]) = (first, second);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static int* Eliminate(in FactorLayout layout, nint from, nint to, double* values, int* update, ref PivotRule rule)
    {
        int* rows = layout.Rows, order = layout.Order, starts = layout.Starts;
        double* entries = values + layout.Size;
        for (nint k = from; k < to; k++)
        {
            int v = order[k];
            double inverse = values[v] = 1 / rule.Checked(values[v], v);
            for (nint start = starts[k], end = starts[k + 1], i = start; i < end; i++)
            {
                double entry = entries[i], scaled = entries[i] = entry * inverse;
                values[rows[i]] -= entry * scaled;
                for (nint j = start; j < i; j++)
                    values[*update++] -= entry * entries[j];
            }
        }

        return update;
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>The dense LDLᵀ of a slice of a supernode, with the triangular solve for the rows below it, one tile of rows at a time.</summary>
internal static unsafe class PanelFactor<T, TSimd>
    where T : unmanaged
    where TSimd : ISimd<T>
{
    private static ReadOnlySpan<double> RowNumbers => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23];

    /// <summary>Leaves D in <paramref name="pivots"/>, and its inverse with each vertex. False if interrupted.</summary>
    [MethodImpl(Jit.Wide)]
    public static bool Factor(Panel* panel, double* values, double* pivots, double* work, ref PivotRule rule, Pacer pacer)
    {
        const int Block = Tile<T, TSimd>.Columns;
        int tileRows = Tile<T, TSimd>.Rows;
        nint stride = panel->Stride;
        double* first = values + panel->Start;

        // The tile's rows of L·D, for the columns that are done.
        T* product = (T*)work, scaled = product + (3 * Block);
        for (int top = 0; top < panel->Height; top += tileRows)
        {
            int rows = panel->Height - top, columns = Math.Min(panel->Width, top + tileRows);
            for (int j = 0; j < columns; j++)
            {
                int block = j & -Block;
                if (j == block)
                    Tile<T, TSimd>.Multiply(product, rows, j, scaled, first + j, stride);
                T* column = (T*)(first + (j * stride) + top), taken = product + (3 * (j - block)), own = scaled + (3 * j);
                T x0 = TSimd.Subtract(column[0], taken[0]), x1 = TSimd.Subtract(column[1], taken[1]), x2 = TSimd.Subtract(column[2], taken[2]);
                double* entry = first + (block * stride) + j;
                for (T* earlier = scaled + (3 * block); earlier < own; earlier += 3, entry += stride)
                {
                    T factor = TSimd.Of(-*entry);
                    x0 = TSimd.MultiplyAdd(earlier[0], factor, x0);
                    x1 = TSimd.MultiplyAdd(earlier[1], factor, x1);
                    x2 = TSimd.MultiplyAdd(earlier[2], factor, x2);
                }

                (own[0], own[1], own[2]) = (x0, x1, x2);
                int vertex = panel->Columns[j];
                double inverse = values[vertex];
                if (j >= top)
                {
                    pivots[j] = rule.Checked(((double*)own)[j - top] + values[vertex], vertex);
                    values[vertex] = inverse = 1 / pivots[j];
                    T diagonal = TSimd.Of(j - top);
                    ref double numbers = ref Unsafe.AsRef(in RowNumbers[0]);
                    x0 = TSimd.Keep(TSimd.Less(diagonal, TSimd.Load(ref numbers, 0)), x0);
                    x1 = TSimd.Keep(TSimd.Less(diagonal, TSimd.Load(ref numbers, (nuint)TSimd.Count)), x1);
                    x2 = TSimd.Keep(TSimd.Less(diagonal, TSimd.Load(ref numbers, 2 * (nuint)TSimd.Count)), x2);
                }

                T scale = TSimd.Of(inverse);
                column[0] = TSimd.Multiply(x0, scale);
                if (rows > TSimd.Count)
                    column[1] = TSimd.Multiply(x1, scale);
                if (rows > 2 * TSimd.Count)
                    column[2] = TSimd.Multiply(x2, scale);
            }

            if (pacer.MustStop(columns * (8 + (columns / 8))))
                return false;
        }

        return true;
    }
}

using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>
/// A panel's share of the two triangular solves, four columns at a time. The panel's rows of each right side are gathered into
/// work space, and a second right side finds the columns in the cache.
/// </summary>
internal static unsafe class PanelSolve<T, TSimd>
    where T : unmanaged
    where TSimd : ISimd<T>
{
    private const int Block = 4;

    /// <summary>Solves with L.</summary>
    [MethodImpl(Jit.Wide)]
    public static void Forward(Panel* panel, double* values, in RightSides sides)
    {
        int height = panel->Height, width = panel->Width;
        int* rows = panel->Rows;
        for (int side = 0; side < sides.Count; side++)
            Gather(sides.Work(side), sides[side], rows, 0, height);
        for (int j = 0; j < width; j += Block)
        {
            double* c0 = values + panel->Start + ((nint)j * panel->Stride);
            double* c1 = j + 1 < width ? c0 + panel->Stride : sides.Zeros;
            double* c2 = j + 2 < width ? c1 + panel->Stride : sides.Zeros;
            double* c3 = j + 3 < width ? c2 + panel->Stride : sides.Zeros;
            for (int side = 0; side < sides.Count; side++)
            {
                double* y = sides.Work(side);
                double t0, t1, t2, t3;
                nint i = 0;
                if (panel->IsBatch)
                {
                    double* x = sides[side];
                    int* columns = panel->Columns + j;
                    t0 = -x[columns[0]] * values[columns[0]];
                    t1 = j + 1 < width ? -x[columns[1]] * values[columns[1]] : 0;
                    t2 = j + 2 < width ? -x[columns[2]] * values[columns[2]] : 0;
                    t3 = j + 3 < width ? -x[columns[3]] * values[columns[3]] : 0;
                }
                else
                {
                    t0 = -y[j];
                    t1 = j + 1 < width ? -y[j + 1] - (c0[j + 1] * t0) : 0;
                    t2 = j + 2 < width ? -y[j + 2] - (c0[j + 2] * t0) - (c1[j + 2] * t1) : 0;
                    t3 = j + 3 < width ? -y[j + 3] - (c0[j + 3] * t0) - (c1[j + 3] * t1) - (c2[j + 3] * t2) : 0;
                    i = j & -TSimd.Count;
                }

                T f0 = TSimd.Of(t0), f1 = TSimd.Of(t1), f2 = TSimd.Of(t2), f3 = TSimd.Of(t3);
                for (; i < height; i += TSimd.Count)
                {
                    T sum = TSimd.MultiplyAdd(*(T*)(c1 + i), f1, TSimd.MultiplyAdd(*(T*)(c0 + i), f0, *(T*)(y + i)));
                    *(T*)(y + i) = TSimd.MultiplyAdd(*(T*)(c3 + i), f3, TSimd.MultiplyAdd(*(T*)(c2 + i), f2, sum));
                }
            }
        }

        for (int side = 0; side < sides.Count; side++)
        {
            double* x = sides[side], y = sides.Work(side);
            for (nint i = 0; i < height; i++)
                x[rows[i]] = y[i];
        }
    }

    /// <summary>Solves with D·Lᵀ.</summary>
    [MethodImpl(Jit.Wide)]
    public static void Backward(Panel* panel, double* values, in RightSides sides)
    {
        int height = panel->Height, width = panel->Width;
        for (int side = 0; side < sides.Count; side++)
        {
            // Columns that are not solved yet must add nothing to the sums.
            double* y = sides.Work(side);
            for (nint i = 0; i < panel->Below; i += TSimd.Count)
                *(T*)(y + i) = default;
            Gather(y, sides[side], panel->Rows, panel->Below, height);
        }

        for (int j = (width - 1) & -Block; j >= 0; j -= Block)
        {
            double* c0 = values + panel->Start + ((nint)j * panel->Stride);
            double* c1 = j + 1 < width ? c0 + panel->Stride : sides.Zeros;
            double* c2 = j + 2 < width ? c1 + panel->Stride : sides.Zeros;
            double* c3 = j + 3 < width ? c2 + panel->Stride : sides.Zeros;
            int* columns = panel->Columns + j;
            nint top = panel->IsBatch ? 0 : j & -TSimd.Count;
            for (int side = 0; side < sides.Count; side++)
            {
                double* x = sides[side], y = sides.Work(side);
                T s0 = default, s1 = default, s2 = default, s3 = default;

                // Upwards, so that the rows solved last are needed last.
                for (nint i = (height - 1) & -TSimd.Count; i >= top; i -= TSimd.Count)
                {
                    T solved = *(T*)(y + i);
                    s0 = TSimd.MultiplyAdd(*(T*)(c0 + i), solved, s0);
                    s1 = TSimd.MultiplyAdd(*(T*)(c1 + i), solved, s1);
                    s2 = TSimd.MultiplyAdd(*(T*)(c2 + i), solved, s2);
                    s3 = TSimd.MultiplyAdd(*(T*)(c3 + i), solved, s3);
                }

                double t0 = TSimd.Sum(s0), t1 = TSimd.Sum(s1), t2 = TSimd.Sum(s2), t3 = TSimd.Sum(s3);
                if (panel->IsBatch)
                {
                    x[columns[0]] = (x[columns[0]] - t0) * values[columns[0]];
                    if (j + 1 < width)
                        x[columns[1]] = (x[columns[1]] - t1) * values[columns[1]];
                    if (j + 2 < width)
                        x[columns[2]] = (x[columns[2]] - t2) * values[columns[2]];
                    if (j + 3 < width)
                        x[columns[3]] = (x[columns[3]] - t3) * values[columns[3]];
                    continue;
                }

                if (j + 3 < width)
                    y[j + 3] = x[columns[3]] = t3 = (x[columns[3]] * values[columns[3]]) - t3;
                if (j + 2 < width)
                    y[j + 2] = x[columns[2]] = t2 = (x[columns[2]] * values[columns[2]]) - t2 - (c2[j + 3] * t3);
                if (j + 1 < width)
                    y[j + 1] = x[columns[1]] = t1 = (x[columns[1]] * values[columns[1]]) - t1 - (c1[j + 3] * t3) - (c1[j + 2] * t2);
                y[j] = x[columns[0]] = (x[columns[0]] * values[columns[0]]) - t0 - (c0[j + 3] * t3) - (c0[j + 2] * t2) - (c0[j + 1] * t1);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Gather(double* y, double* x, int* rows, nint from, nint height)
    {
        *(T*)(y + ((height - 1) & -TSimd.Count)) = default;
        for (nint i = from; i < height; i++)
            y[i] = x[rows[i]];
    }
}

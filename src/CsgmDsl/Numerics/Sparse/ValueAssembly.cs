using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Puts a matrix's numbers in their places among the factor's values.</summary>
internal static unsafe class ValueAssembly
{
    /// <summary>The numbers that are cleared or copied between two looks at the pacer.</summary>
    private const int Stretch = 1 << 16;

    /// <summary>The numbers in a cache line.</summary>
    private const int Together = 8;

    /// <summary>Columns are copied <see cref="Together"/> if they are at least this long on average.</summary>
    private const int LongColumn = 16;

    /// <summary>False if interrupted.</summary>
    public static bool Assemble(in FactorLayout layout, Pattern pattern, ReadOnlySpan<double> offDiagonal, ReadOnlySpan<double> diagonal, double* values, Pacer pacer)
    {
        int n = layout.Size, entries = pattern.Entries;
        diagonal[..n].CopyTo(new Span<double>(values, n));
        fixed (double* source = offDiagonal[..entries])
        {
            Clear(values + n, layout.ValueCount - n, pacer);
            int done = entries >= Stretch && entries / LongColumn >= n ? CopyColumns(pattern, source, layout.Places, values, pacer) : 0;
            for (; done < entries && !pacer.MustStop(Math.Min(Stretch, entries)); done += Stretch)
                Copy(source, layout.Places, done, Math.Min(done + Stretch, entries), values);
        }

        return !pacer.Stopped;
    }

    /// <summary>False if interrupted.</summary>
    public static bool Clear(double* values, int count, Pacer pacer)
    {
        for (long done = 0; done < count && !pacer.MustStop(Math.Min(Stretch, count)); done += Stretch)
            new Span<double>(values + done, (int)Math.Min(Stretch, count - done)).Clear();
        return !pacer.Stopped;
    }

    [MethodImpl(Jit.Hot)]
    private static void Copy(double* source, int* places, nint from, nint to, double* values)
    {
        for (; from < to; from++)
            values[places[from]] = source[from];
    }

    /// <summary>
    /// A dense column often becomes a row of a panel, with each entry in another cache line. Its neighbours fill the same lines,
    /// so several columns go in step. Returns how many entries are done.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static int CopyColumns(Pattern pattern, double* source, int* places, double* values, Pacer pacer)
    {
        int* starts = pattern.Starts;
        for (int* last = starts + pattern.Size - Together; starts <= last && !pacer.MustStop(Together + starts[Together] - starts[0]); starts += Together)
        {
            int shared = int.MaxValue;
            for (int j = 0; j < Together; j++)
                shared = Math.Min(shared, starts[j + 1] - starts[j]);
            if (shared < LongColumn || Math.Abs(places[starts[0] + (shared / 2)] - places[starts[0] + (shared / 2) - 1]) < Together)
            {
                Copy(source, places, starts[0], starts[Together], values);
                continue;
            }

            for (nint k = 0; k < shared; k++)
            {
                for (int j = 0; j < Together; j += 2)
                {
                    values[places[starts[j] + k]] = source[starts[j] + k];
                    values[places[starts[j + 1] + k]] = source[starts[j + 1] + k];
                }
            }

            for (int j = 0; j < Together; j++)
                Copy(source, places, starts[j] + shared, starts[j + 1], values);
        }

        return *starts;
    }
}

using System.Runtime.InteropServices;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>OpenBLAS on one thread, from Debian's libopenblas0-pthread. Matrices are lower triangles, by columns.</summary>
internal static class NativeBlas
{
    private const string Library = "libopenblas.so.0";

    /// <summary>The name of the kernels that OpenBLAS chose for this processor, or null if it is not installed.</summary>
    public static string? Start()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
            return null;
        SetThreads(1);
        return Marshal.PtrToStringAnsi(CoreName());
    }

    public static void Cholesky(int size, double[] matrix)
    {
        Potrf((byte)'L', size, matrix, size, out int failedAt);
        if (failedAt != 0)
            throw new BenchmarkException($"OpenBLAS's Cholesky failed at column {failedAt}.");
    }

    /// <summary>target = a·aᵀ, where a has <paramref name="depth"/> columns.</summary>
    public static void RankUpdate(int size, int depth, double[] a, double[] target) => Syrk((byte)'L', (byte)'N', size, depth, 1, a, size, 0, target, size);

    [DllImport(Library, EntryPoint = "openblas_set_num_threads")]
    private static extern void SetThreads(int threads);

    [DllImport(Library, EntryPoint = "openblas_get_corename")]
    private static extern nint CoreName();

    [DllImport(Library, EntryPoint = "dpotrf_")]
    private static extern void Potrf(in byte triangle, in int size, [In, Out] double[] matrix, in int stride, out int failedAt);

    [DllImport(Library, EntryPoint = "dsyrk_")]
    private static extern void Syrk(in byte triangle, in byte transpose, in int size, in int depth, in double scale, [In] double[] a, in int stride, in double kept, [In, Out] double[] target, in int targetStride);
}

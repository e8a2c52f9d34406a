using System.Runtime.InteropServices;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>CHOLMOD with its own choice of order, on one thread, from Debian's libsuitesparse-dev. It holds one positive definite matrix.</summary>
internal sealed class NativeCholmod : IDisposable
{
    private const string Library = "libcholmod.so";

    /// <summary>More than cholmod_common takes in any version.</summary>
    private const int CommonBytes = 1 << 14;
    private const int Upper = 1;
    private const int Real = 1;
    private const int Simplicial = 0;
    private const int Supernodal = 2;

    // The offsets of cholmod_common's supernodal, cholmod_sparse's p, i and x, cholmod_dense's x and cholmod_factor's minor, with 64-bit pointers.
    private const int MethodField = 48;
    private const int StartsField = 24;
    private const int RowsField = 32;
    private const int ValuesField = 48;
    private const int DenseValuesField = 32;
    private const int MinorField = 8;

    private readonly nint _common = Marshal.AllocHGlobal(CommonBytes);
    private readonly int _size;
    private nint _matrix;
    private nint _factor;
    private nint _rhs;

    /// <summary>Takes the upper triangle by sorted columns, diagonal included.</summary>
    public NativeCholmod(int[] starts, int[] rows, double[] values, bool supernodal)
    {
        _size = starts.Length - 1;
        Check(StartCommon(_common));
        Marshal.WriteInt32(_common, MethodField, supernodal ? Supernodal : Simplicial);
        _matrix = AllocateSparse(_size, _size, rows.Length, 1, 1, Upper, Real, _common);
        Marshal.Copy(starts, 0, Marshal.ReadIntPtr(_matrix, StartsField), starts.Length);
        Marshal.Copy(rows, 0, Marshal.ReadIntPtr(_matrix, RowsField), rows.Length);
        Marshal.Copy(values, 0, Marshal.ReadIntPtr(_matrix, ValuesField), values.Length);
        _rhs = Ones(_size, 1, Real, _common);
    }

    /// <summary>False if CHOLMOD is not installed.</summary>
    public static bool Start()
    {
        if (NativeLibrary.TryLoad("libgomp.so.1", out _))
            SetParallelLevels(0);
        return Environment.Is64BitProcess && NativeLibrary.TryLoad(Library, out _);
    }

    public void Analyse()
    {
        Check(FreeFactor(ref _factor, _common));
        _factor = Analyze(_matrix, _common);
    }

    public void Factor() => Check(Factorize(_matrix, _factor, _common) != 0 && Marshal.ReadInt64(_factor, MinorField) == _size ? 1 : 0);

    /// <summary>Solves for a right side of ones.</summary>
    public void Solve(double[] solution)
    {
        nint x = SolveSystem(0, _factor, _rhs, _common);
        Marshal.Copy(Marshal.ReadIntPtr(x, DenseValuesField), solution, 0, _size);
        Check(FreeDense(ref x, _common));
    }

    public void Dispose()
    {
        Check(FreeFactor(ref _factor, _common) & FreeDense(ref _rhs, _common) & FreeSparse(ref _matrix, _common) & Finish(_common));
        Marshal.FreeHGlobal(_common);
    }

    private static void Check(int succeeded)
    {
        if (succeeded == 0)
            throw new BenchmarkException("CHOLMOD reported a failure.");
    }

    [DllImport("libgomp.so.1", EntryPoint = "omp_set_max_active_levels")]
    private static extern void SetParallelLevels(int levels);

    [DllImport(Library, EntryPoint = "cholmod_start")]
    private static extern int StartCommon(nint common);

    [DllImport(Library, EntryPoint = "cholmod_finish")]
    private static extern int Finish(nint common);

    [DllImport(Library, EntryPoint = "cholmod_allocate_sparse")]
    private static extern nint AllocateSparse(nint rows, nint columns, nint entries, int sorted, int packed, int triangle, int type, nint common);

    [DllImport(Library, EntryPoint = "cholmod_ones")]
    private static extern nint Ones(nint rows, nint columns, int type, nint common);

    [DllImport(Library, EntryPoint = "cholmod_analyze")]
    private static extern nint Analyze(nint matrix, nint common);

    [DllImport(Library, EntryPoint = "cholmod_factorize")]
    private static extern int Factorize(nint matrix, nint factor, nint common);

    [DllImport(Library, EntryPoint = "cholmod_solve")]
    private static extern nint SolveSystem(int system, nint factor, nint rhs, nint common);

    [DllImport(Library, EntryPoint = "cholmod_free_sparse")]
    private static extern int FreeSparse(ref nint matrix, nint common);

    [DllImport(Library, EntryPoint = "cholmod_free_dense")]
    private static extern int FreeDense(ref nint matrix, nint common);

    [DllImport(Library, EntryPoint = "cholmod_free_factor")]
    private static extern int FreeFactor(ref nint factor, nint common);
}

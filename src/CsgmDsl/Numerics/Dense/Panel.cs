namespace CsgmDsl.Numerics.Dense;

/// <summary>
/// Columns of a factor that share their rows, stored by columns. Rows and columns are named by vertex, that is by the caller's index.
/// In a slice of a supernode, the first rows are the columns themselves; it holds L, with zeros on and above the diagonal.
/// In a batch, no column has an entry in another's row; it holds L·D, without the diagonal.
/// </summary>
internal unsafe struct Panel
{
    /// <summary>The widest slice of a supernode, and the depth of one pass of an update: a tile's rows then fill half the first-level cache.</summary>
    public const int MaxDepth = 128;

    /// <summary>The widest batch.</summary>
    public const int MaxBatch = 8 * MaxDepth;

    /// <summary>How far past the end of the last panel the kernels may read. They discard what they read there.</summary>
    public const int Overrun = 32;

    /// <summary>Where the first column starts in the factor's values. Those begin with one number for each vertex: its diagonal entry, and later the inverse of its pivot.</summary>
    public int Start;

    /// <summary>From one column to the next: at least <see cref="Height"/>, in whole vectors. The padding is zero.</summary>
    public int Stride;
    public int Width;
    public int Height;

    /// <summary>The first row that is not one of the columns: <see cref="Width"/>, or 0 in a batch.</summary>
    public int Below;
    public int* Columns;
    public int* Rows;

    /// <summary>Entry (i, j) of the update, for rows i ≥ j, is taken from the value at Targets[j] + Positions[Lists[j] + i].</summary>
    public int* Targets;
    public int* Lists;
    public int* Positions;

    public readonly bool IsBatch => Below == 0;
}

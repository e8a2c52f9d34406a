using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Simplex;

/// <summary>
/// The active rows, which meet at the current vertex, and the inverse of their matrix. Each of its columns is an edge: the direction that
/// raises one row by 1 and keeps the others at zero. Until a row takes its place, a slot pins one coordinate instead.
/// </summary>
internal sealed class SimplexBasis(ScaledMatrix matrix)
{
    public const int Pinned = -1;

    private double[] _edges = [];
    private double[] _row = [];
    private double[] _along = [];
    private int[] _active = [];
    private int[] _previous = [];

    public int Size { get; private set; }

    /// <summary>The row in each slot, or <see cref="Pinned"/>.</summary>
    public ReadOnlySpan<int> Active => _active.AsSpan(0, Size);

    public Span<double> Edge(int slot) => _edges.AsSpan(slot * Size, Size);

    public void Reset()
    {
        Size = matrix.ColumnCount;
        Arrays.Cleared(ref _edges, Size * Size);
        Arrays.Reserve(ref _active, Size).Fill(Pinned);
        Arrays.Reserve(ref _along, Size);
        Arrays.Reserve(ref _previous, Size);
        for (int slot = 0; slot < Size; slot++)
            Edge(slot)[slot] = 1;
    }

    /// <summary>Puts <paramref name="row"/> in a slot, in place of what was there.</summary>
    [MethodImpl(Jit.Hot)]
    public void Exchange(int slot, int row)
    {
        Project(row);
        Eliminate(slot, row);
    }

    /// <summary>
    /// Computes the edges afresh, to shed the rounding that exchanges gather. Returns false if the rows have become dependent.
    /// </summary>
    public bool Refactor()
    {
        Span<int> previous = _previous.AsSpan(0, Size);
        Active.CopyTo(previous);
        Reset();
        foreach (int row in previous)
        {
            if (row != Pinned && !TryActivate(row, 1e-15))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Puts a row in the pinned slot whose edge crosses it most squarely, unless that is at a cosine below <paramref name="least"/>.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool TryActivate(int row, double least)
    {
        Project(row);
        int best = -1;
        for (int slot = 0; slot < Size; slot++)
        {
            if (_active[slot] == Pinned && (best < 0 || Math.Abs(_along[slot]) > Math.Abs(_along[best])))
                best = slot;
        }

        if (best < 0 || !(Math.Abs(_along[best]) > least * Vectors.Norm(Edge(best))))
            return false;
        Eliminate(best, row);
        return true;
    }

    [MethodImpl(Jit.Inline)]
    private void Project(int row)
    {
        Span<double> coefficients = Arrays.Cleared(ref _row, Size);
        matrix.AddRow(coefficients, 1, row);
        for (int slot = 0; slot < Size; slot++)
            _along[slot] = Vectors.Dot(coefficients, Edge(slot));
    }

    [MethodImpl(Jit.Inline)]
    private void Eliminate(int slot, int row)
    {
        Span<double> edge = Edge(slot);
        Vectors.Scale(edge, 1 / _along[slot]);
        for (int other = 0; other < Size; other++)
        {
            if (other != slot && _along[other] != 0)
                Vectors.AddScaled(Edge(other), -_along[other], edge);
        }

        _active[slot] = row;
    }
}

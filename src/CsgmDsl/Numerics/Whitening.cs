namespace CsgmDsl.Numerics;

/// <summary>Finds the change of variables that turns the Gram matrix of some rows into the identity, as far as their rank goes.</summary>
/// <remarks>
/// A column that the others reproduce to rounding is frozen rather than regularised. Moving along the flat direction that it
/// opens would change nothing but the rounding error, and that can put a value below the minimum.
/// </remarks>
internal sealed class Whitening
{
    /// <summary>The weight of a row that should only settle directions that the others leave flat. It is small enough to leave the rest nearly as they are.</summary>
    public const double SecondaryWeight = 1e-2;

    /// <summary>An inverse no larger than this shows full rank without pivoting.</summary>
    private const double PlainlyRegular = 1e8;

    private double[] _work = [];
    private double[] _inverse = [];
    private double[] _norms = [];
    private int[] _order = [];
    private int _size;

    public TriangularFactor Rows { get; } = new();

    public int Rank { get; private set; }

    /// <summary>The norm of each column of the rows.</summary>
    public ReadOnlySpan<double> Norms => _norms.AsSpan(0, _size);

    /// <summary>The z that brings the rows' right-hand side nearest to zero is minus this.</summary>
    public ReadOnlySpan<double> Projection => Work(_size)[..Rank];

    /// <summary>Sets the columns and the frozen variables of <paramref name="metric"/> from the rows so far. More may be added afterwards.</summary>
    public void Factor(Metric metric)
    {
        Rows.Flush();
        Equilibrate();
        Rank = _size;
        if (!TryInvert(PlainlyRegular))
        {
            Pivot();
            TryInvert(double.PositiveInfinity);
        }

        metric.Clear(Rank);
        for (int i = 0; i < _size; i++)
        {
            metric.Frozen[_order[i]] = i >= Rank;
            if (i < Rank)
                Unscale(metric.Column(i), Inverse(i)[..(i + 1)]);
        }
    }

    public int FrozenColumn(int index) => _order[Rank + index];

    /// <summary>Writes the flat direction that moves frozen column <paramref name="index"/>, counted from 0, by one over its norm.</summary>
    public void FlatDirection(int index, Span<double> direction)
    {
        int position = Rank + index;
        Span<double> combination = Inverse(position)[..Rank];
        combination.Clear();
        for (int i = 0; i < Rank; i++)
            Vectors.AddScaled(combination[..(i + 1)], -Work(position)[i], Inverse(i));
        direction.Clear();
        Unscale(direction, combination);
        direction[_order[position]] = _norms[_order[position]] > 0 ? 1 / _norms[_order[position]] : 1;
    }

    private Span<double> Work(int column) => _work.AsSpan(column * _size, _size);

    private Span<double> Inverse(int column) => _inverse.AsSpan(column * _size, _size);

    private void Unscale(Span<double> target, ReadOnlySpan<double> pivoted)
    {
        for (int k = 0; k < pivoted.Length; k++)
            target[_order[k]] = pivoted[k] / _norms[_order[k]];
    }

    private void Equilibrate()
    {
        int n = _size = Rows.Size;
        Arrays.Reserve(ref _work, n * (n + 1));
        Arrays.Reserve(ref _inverse, n * n);
        Arrays.Reserve(ref _norms, n);
        Arrays.Reserve(ref _order, n);
        Rows.Column(n).CopyTo(Work(n));
        for (int j = 0; j < n; j++)
        {
            _order[j] = j;
            double norm = Vectors.Norm(Rows.Column(j));
            _norms[j] = norm is > 1e-290 and < double.PositiveInfinity ? norm : 0;
            Work(j).Clear();
            if (_norms[j] > 0)
                Vectors.AddScaled(Work(j), 1 / norm, Rows.Column(j));
        }
    }

    /// <summary>Inverts the leading triangle column by column, and gives up if an element exceeds <paramref name="limit"/>.</summary>
    private bool TryInvert(double limit)
    {
        for (int j = 0; j < Rank; j++)
        {
            Span<double> column = Inverse(j)[..(j + 1)];
            column.Clear();
            column[j] = 1;
            for (int i = j; i >= 0; i--)
            {
                column[i] /= Work(i)[i];
                if (!(Math.Abs(column[i]) <= limit))
                    return false;
                Vectors.AddScaled(column[..i], -column[i], Work(i));
            }
        }

        return true;
    }

    /// <summary>Triangulates again, always taking the column that is least explained, until only rounding is left.</summary>
    private void Pivot()
    {
        double noise = 8 * Rounding.Epsilon * Math.Sqrt(_size + (Rows.RowCount / 16.0));
        for (Rank = 0; Rank < _size; Rank++)
        {
            (int pivot, double largest) = (-1, noise);
            for (int j = Rank; j < _size; j++)
            {
                // Among near equals the first stays, so that of two identical columns it is the later one that is frozen.
                double left = Vectors.Norm(Work(j)[Rank..]);
                if (left > 1.001 * largest)
                    (pivot, largest) = (j, left);
            }

            if (pivot < 0)
                return;
            Span<double> column = Work(Rank);
            Span<double> chosen = Work(pivot);
            for (int i = 0; i < _size; i++)
                (column[i], chosen[i]) = (chosen[i], column[i]);
            (_order[Rank], _order[pivot]) = (_order[pivot], _order[Rank]);

            Span<double> below = column[(Rank + 1)..];
            double factor = Householder.Form(ref column[Rank], below);
            for (int j = Rank + 1; factor != 0 && j <= _size; j++)
                Householder.Apply(factor, below, ref Work(j)[Rank], Work(j)[(Rank + 1)..]);
        }
    }
}

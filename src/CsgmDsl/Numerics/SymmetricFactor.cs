namespace CsgmDsl.Numerics;

/// <summary>Writes the symmetric part of a positive semidefinite matrix as Σ lₖ lₖᵀ, by Cholesky's method with pivoting.</summary>
internal sealed class SymmetricFactor
{
    /// <summary>How indefinite a matrix may be, relative to its diagonal, and still count as a rounded semidefinite one.</summary>
    private const double Slack = 1e-12;

    private double[] _remainder = [];
    private double[] _rows = [];
    private double[] _scales = [];
    private int _size;

    public int Rank { get; private set; }

    /// <summary>The most by which the last shift changes the form, as a share of the squares of its diagonal's terms.</summary>
    public double ShiftShare { get; private set; }

    public Span<double> Row(int k) => _rows.AsSpan(k * _size, _size);

    /// <param name="matrix">A square matrix of finite numbers.</param>
    /// <param name="shift">What to add to the diagonal first.</param>
    public bool TryFactor(double[,] matrix, double shift)
    {
        ShiftShare = 0;
        int n = _size = matrix.GetLength(0);
        Span<double> remainder = Arrays.Reserve(ref _remainder, n * n);
        Span<double> scales = Arrays.Reserve(ref _scales, n);
        Arrays.Reserve(ref _rows, n * n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
                remainder[(i * n) + j] = (0.5 * matrix[i, j]) + (0.5 * matrix[j, i]);
            if (shift > 0 && Vectors.MaxAbs(remainder.Slice(i * n, n)) > 0)
                ShiftShare = Math.Max(ShiftShare, shift / (remainder[(i * n) + i] += shift));
            scales[i] = Math.Sqrt(Math.Abs(remainder[(i * n) + i]));
        }

        for (Rank = 0; Rank < n && NextPivot(remainder, scales) is int pivot and >= 0; Rank++)
        {
            Span<double> row = Row(Rank);
            remainder.Slice(pivot * n, n).CopyTo(row);
            Vectors.Scale(row, 1 / Math.Sqrt(row[pivot]));
            for (int i = 0; i < n; i++)
            {
                Vectors.AddScaled(remainder.Slice(i * n, n), -row[i], row);
                remainder[(i * n) + pivot] = 0;
            }

            remainder.Slice(pivot * n, n).Clear();
        }

        for (int k = 0; k < remainder.Length; k++)
        {
            if (!(Math.Abs(remainder[k]) <= Slack * n * scales[k / n] * scales[k % n]))
                return false;
        }

        return true;
    }

    /// <summary>The diagonal element with the largest share of its first value left, or −1 if only rounding is left.</summary>
    private int NextPivot(ReadOnlySpan<double> remainder, ReadOnlySpan<double> scales)
    {
        int pivot = -1;
        double largest = 4 * _size * Rounding.Epsilon;
        for (int i = 0; i < _size; i++)
        {
            double share = remainder[(i * _size) + i] / scales[i] / scales[i];
            if (share > largest)
                (pivot, largest) = (i, share);
        }

        return pivot;
    }
}

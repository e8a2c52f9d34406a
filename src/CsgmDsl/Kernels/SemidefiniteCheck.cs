using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Kernels;

/// <summary>Decides whether a symmetric matrix is positive semidefinite up to rounding, by factoring it with a raised diagonal.</summary>
/// <remarks>
/// If each entry of a semidefinite matrix moves by at most eᵢⱼ, then adding Σⱼ eᵢⱼ to each diagonal entry makes it semidefinite again,
/// because what was added in all is diagonally dominant.
/// </remarks>
internal sealed class SemidefiniteCheck
{
    /// <summary>The error of an entry that was rounded to eight decimals.</summary>
    private const double DecimalError = 5e-9;

    /// <summary>The relative error of an entry that was kept as a float, with as much again for the arithmetic behind it.</summary>
    private const double FloatError = 1.2e-7;

    /// <summary>
    /// Entries that are not whole multiples of 1e-8 may have been scaled since. They are taken to be this close, relative to the largest.
    /// </summary>
    private const double ScaledError = 1e-5;

    /// <summary>Entries that all erred by the whole <see cref="DecimalError"/> would be ties, which round alike.</summary>
    private const double UntiedShare = 0.99;

    /// <summary>
    /// The most that rounding explains, as a share of the largest Σⱼ |aᵢⱼ| among a row and those coupled with it. The errors
    /// above are absolute, so without this any matrix, or block of one, would pass once its units made it small enough.
    /// </summary>
    private const double MostRoundedShare = 0.1;

    /// <summary>The relative error of a few operations.</summary>
    private const double ArithmeticError = 8 * Rounding.Epsilon;

    private readonly SparseLdl _factor = new();
    private int[] _starts = [];
    private int[] _rows = [];
    private double[] _offDiagonal = [];
    private double[] _diagonal = [];
    private double[] _rowSums = [];
    private double[] _rowCounts = [];
    private double[] _coupledSizes = [];
    private double[] _roundingErrors = [];
    private double[] _raised = [];
    private double[] _floors = [];
    private int _size;
    private double _largest;

    /// <summary>The matrix's <see cref="QuadraticMatrix.Shift"/>, or null if rounding does not explain why it needs one.</summary>
    public double? Shift(QuadraticMatrix matrix)
    {
        if (LoadIsDominant(matrix))
            return 0;
        if (_factor.Analyse(_size, _starts, _rows, long.MaxValue, interrupt: null) != AnalysisOutcome.Ready)
        {
            throw new InsufficientMemoryException(
                "The matrix of a QuadForm is too large to be checked for convexity. Write the form as a sum of squares.");
        }

        if (IsDefinite(0))
            return 0;

        // Rounding keeps the sign of a diagonal entry.
        foreach (double entry in _diagonal.AsSpan(0, _size))
        {
            if (entry < -ArithmeticError * _size * _largest)
                return null;
        }

        MeasureRoundingErrors(HasEightDecimals(matrix));
        return IsDefinite(0, allowsRounding: true) ? LeastShift() : null;
    }

    /// <summary>
    /// Bisects, on a logarithmic scale, for the least shift of the last matrix. The answer is enough, and at most twice too much.
    /// </summary>
    public double LeastShift()
    {
        double enough = 2 * Math.Max(_largest, Vectors.MaxAbs(_rowSums.AsSpan(0, _size)));
        double tooLittle = Rounding.Epsilon * enough;
        while (enough > 2 * tooLittle && tooLittle > 0 && double.IsFinite(enough))
        {
            double middle = Math.Sqrt(enough) * Math.Sqrt(tooLittle);
            (tooLittle, enough) = IsDefinite(middle) ? (tooLittle, middle) : (middle, enough);
        }

        return enough;
    }

    /// <summary>Taking the symmetric part can halve the last decimal.</summary>
    private static bool HasEightDecimals(QuadraticMatrix matrix)
    {
        foreach (double value in matrix.Values)
        {
            double units = value / DecimalError;
            if (Math.Abs(units - Math.Round(units)) > ArithmeticError * Math.Abs(units))
                return false;
        }

        return true;
    }

    /// <summary>Takes the diagonal apart from the rest, and returns whether it dominates, which needs no factorisation.</summary>
    private bool LoadIsDominant(QuadraticMatrix matrix)
    {
        int n = _size = matrix.Size;
        _largest = Vectors.MaxAbs(matrix.Values);
        Span<double> diagonal = Arrays.Cleared(ref _diagonal, n);
        Span<double> sums = Arrays.Cleared(ref _rowSums, n);
        Span<double> counts = Arrays.Cleared(ref _rowCounts, n);
        Arrays.Reserve(ref _rows, matrix.Values.Length);
        Arrays.Reserve(ref _offDiagonal, matrix.Values.Length);
        Arrays.Reserve(ref _starts, n + 1)[0] = 0;
        for (int column = 0, next = 0; column < n; _starts[++column] = next)
        {
            for (int k = matrix.Starts[column]; k < matrix.Starts[column + 1]; k++)
            {
                (int row, double value) = (matrix.Rows[k], matrix.Values[k]);
                if (row == column)
                {
                    diagonal[row] = value;
                    continue;
                }

                (_rows[next], _offDiagonal[next++]) = (row, value);
                (sums[row], sums[column]) = (sums[row] + Math.Abs(value), sums[column] + Math.Abs(value));
                (counts[row], counts[column]) = (counts[row] + 1, counts[column] + 1);
            }
        }

        for (int i = 0; i < n; i++)
        {
            if (diagonal[i] * (1 + ArithmeticError) < sums[i])
                return false;
        }

        return true;
    }

    private double RowSize(int row) => _rowSums[row] + Math.Abs(_diagonal[row]);

    /// <summary>Sets Σⱼ eᵢⱼ for each row i.</summary>
    private void MeasureRoundingErrors(bool hasEightDecimals)
    {
        Span<double> coupled = Arrays.Reserve(ref _coupledSizes, _size);
        for (int column = 0; column < _size; column++)
        {
            coupled[column] = RowSize(column);
            foreach (int row in _rows.AsSpan(_starts[column].._starts[column + 1]))
            {
                coupled[row] = Math.Max(coupled[row], RowSize(column));
                coupled[column] = Math.Max(coupled[column], RowSize(row));
            }
        }

        Span<double> errors = Arrays.Reserve(ref _roundingErrors, _size);
        for (int i = 0; i < _size; i++)
        {
            double entryError = UntiedShare * DecimalError;
            if (!hasEightDecimals)
                entryError = Math.Min(entryError, ScaledError * Math.Min(_largest, coupled[i]));
            errors[i] = Math.Min(entryError * (_rowCounts[i] + 1), MostRoundedShare * coupled[i]) + (FloatError * RowSize(i));
        }
    }

    /// <summary>
    /// Whether every pivot is positive once the diagonal is raised by a shift, and by what errors in the entries add up to.
    /// </summary>
    private bool IsDefinite(double shift, bool allowsRounding = false)
    {
        Span<double> raised = Arrays.Reserve(ref _raised, _size), floors = Arrays.Reserve(ref _floors, _size);
        for (int i = 0; i < _size; i++)
        {
            double size = Math.Abs(_diagonal[i]);
            double rise = shift + (allowsRounding ? _roundingErrors[i] : 0) + (Rounding.OfQuadraticForm(_size) * size);
            raised[i] = size == 0 && _rowCounts[i] == 0 ? 1 : _diagonal[i] + rise;
            if (!(raised[i] > 0))
                return false;
            floors[i] = Math.Max(double.Epsilon, Rounding.Epsilon * raised[i]);
        }

        _factor.Factor(_offDiagonal.AsSpan(0, _starts[_size]), raised, floors, repairFactor: 1, extended: false, interrupt: null);
        return _factor.RepairedPivots == 0;
    }
}

using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// The matrices of quadratic forms.
public sealed partial class RowWriter
{
    private readonly SymmetricFactor _factor = new();

    /// <summary>Keeps the matrix of a quadratic form of <paramref name="size"/> operands, and returns its number.</summary>
    public int Matrix(double[,]? matrix, int size, string text)
    {
        matrix = NotNull(matrix, text);
        if (matrix.GetLength(0) != size || matrix.GetLength(1) != size)
            throw Fault(null, $"{text} is {matrix.GetLength(0)} by {matrix.GetLength(1)}, but the vector has {size} elements.");
        return Dense(matrix, size, text, static (matrix, i, j) => matrix[i, j]);
    }

    /// <inheritdoc cref="Matrix(double[,], int, string)"/>
    public int Matrix(double[]?[]? matrix, int size, string text)
    {
        matrix = NotNull(matrix, text);
        if (matrix.Length != size)
            throw Fault(matrix.Length, $"{text} has {matrix.Length} rows, but the vector has {size} elements.");
        for (int i = 0; i < size; i++)
        {
            int length = matrix[i]?.Length ?? throw Fault(null, $"row {i} of {text} is null.");
            if (length != size)
                throw Fault(length, $"row {i} of {text} has {length} elements, but the vector has {size}.");
        }

        return Dense(matrix, size, text, static (matrix, i, j) => matrix[i]![j]);
    }

    /// <inheritdoc cref="Matrix(double[,], int, string)"/>
    public int Matrix(int[]? rows, int[]? columns, double[]? values, int size, string text)
    {
        if (rows is null || columns is null || values is null)
            throw Fault(null, $"one of {text} is null.");
        if (rows.Length != values.Length || columns.Length != values.Length)
        {
            throw Fault(
                null, $"{text} have {rows.Length}, {columns.Length} and {values.Length} elements, but must have one each for every entry.");
        }

        for (int k = 0; k < values.Length; k++)
        {
            if ((uint)rows[k] >= (uint)size || (uint)columns[k] >= (uint)size)
                throw Fault(null, $"entry {k} of {text} is at [{rows[k]}, {columns[k]}], but the vector has {size} elements.");
            CheckEntry(values[k], rows[k], columns[k], text);
        }

        _point.Matrices.Assemble(rows, columns, values, size);
        return KeepDraft(text);
    }

    /// <summary>Checks that a matrix which an earlier row read suits this row's <paramref name="size"/> operands.</summary>
    public void CheckMatrix(int matrix, int size, string text)
    {
        int rows = _point.Matrices[matrix].Size;
        if (rows != size)
            throw Fault(null, $"{text} is {rows} by {rows}, but the vector has {size} elements.");
    }

    /// <summary>
    /// Stores a count r, then r rows lₖ of <paramref name="size"/> slots, such that vᵀ·matrix·v = Σ (lₖ·v)². Kernels of the first contract
    /// evaluate a form in this way, so a matrix that rounding has left indefinite is first shifted until it is not.
    /// </summary>
    public void Factor(double[,]? matrix, int size, string text)
    {
        double shift = _point.Matrices[Matrix(matrix, size, text)].Shift;
        if (!_factor.TryFactor(matrix!, shift: 0))
        {
            shift = Math.Max(shift, Rounding.Epsilon * Vectors.MaxAbs(_point.Matrices.Draft.Values));
            while (!_factor.TryFactor(matrix!, shift) && double.IsFinite(shift))
                shift *= 2;
            _part.DataError = Math.Max(_part.DataError, _factor.ShiftShare);
        }

        PutShared(_factor.Rank, text);
        for (int k = 0; k < _factor.Rank; k++)
            Dense(_factor.Row(k), size, text);
    }

    private int Dense<T>(T matrix, int size, string text, Func<T, int, int, double> entry)
    {
        QuadraticMatrix draft = _point.Matrices.Draft;
        draft.Clear();
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                (double above, double below) = (CheckEntry(entry(matrix, i, j), i, j, text), CheckEntry(entry(matrix, j, i), j, i, text));
                draft.Add(i, above == below ? above : (0.5 * above) + (0.5 * below));
            }

            draft.EndColumn();
        }

        return KeepDraft(text);
    }

    private double CheckEntry(double value, int i, int j, string text) =>
        double.IsFinite(value) ? value : throw Fault(value, $"element [{i}, {j}] of {text} is {value}, but data must be finite.");

    private int KeepDraft(string text)
    {
        if (IsRereading)
            return CompareDraft(text);
        int number = _point.Matrices.Keep();
        if (number < 0)
        {
            double least = _point.Matrices.LeastEigenvalue();
            FormattableString finding = $"Its least eigenvalue is between {least:G2} and {least / 2:G2}";
            FormattableString remedy =
                $"Check its entries; if it is an estimate, add {-1.1 * least:G2} to its diagonal, or give the form as a sum of squares";
            throw Fault(
                null,
                $"{text} is not positive semidefinite, even allowing for rounded entries, so the term is not convex. {finding}. {remedy}.");
        }

        // A shifted form can dip below zero.
        if (_point.Matrices[number].Shift > 0)
            _part.Withdraw(PartTraits.NonNegative);
        return number;
    }
}

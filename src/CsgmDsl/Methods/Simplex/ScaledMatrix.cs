using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Simplex;

/// <summary>A <see cref="SimplexModel"/> as a dense matrix in scaled variables, stored by columns, with every row of unit length.</summary>
internal sealed class ScaledMatrix
{
    private double[] _entries = [];
    private double[] _unscaled = [];
    private double[] _cost = [];
    private double[] _norms = [];
    private double[] _inverseNorms = [];
    private double[] _epigraphUnits = [];

    private Metric Metric { get; set; } = null!;

    public int RowCount { get; private set; }

    /// <summary>The metric's columns, then the epigraph variables.</summary>
    public int ColumnCount { get; private set; }

    /// <summary>The length of a stored column: the rows, padded with zeros to whole vectors.</summary>
    public int Stride { get; private set; }

    public ReadOnlySpan<double> Entries => _entries.AsSpan(0, Stride * ColumnCount);

    public ReadOnlySpan<double> Cost => _cost.AsSpan(0, ColumnCount);

    /// <summary>What each row was divided by.</summary>
    public ReadOnlySpan<double> Norms => _norms.AsSpan(0, RowCount);

    public Span<double> Column(int index) => _entries.AsSpan(index * Stride, Stride);

    public void MakeRoom(int rows, int width)
    {
        Arrays.Reserve(ref _entries, rows * width);
        Arrays.Reserve(ref _unscaled, rows * width);
        Arrays.Reserve(ref _norms, rows);
        Arrays.Reserve(ref _inverseNorms, rows);
    }

    /// <summary>Returns false if the solve ran out of time or was cancelled on the way.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryLoad(SimplexModel model, Metric metric, IInterrupt interrupt)
    {
        Metric = metric;
        int epigraphs = model.Width - model.Dimension;
        (RowCount, ColumnCount, Stride) = (model.Rows.Length, metric.Rank + epigraphs, (model.Rows.Length + 7) & -8);
        Arrays.Cleared(ref _entries, Stride * ColumnCount);
        Span<double> unscaled = Arrays.Cleared(ref _unscaled, Stride * model.Width);
        for (int k = 0; k < RowCount; k++)
        {
            (int source, int sign) = (model.Rows[k].Source, model.Rows[k].Sign);
            ReadOnlySpan<int> columns = source < 0 ? [~source] : model.Program.Columns(source);
            ReadOnlySpan<double> values = source < 0 ? [1] : model.Program.Values(source);
            for (int e = 0; e < columns.Length; e++)
                unscaled[(columns[e] * Stride) + k] = sign * values[e];
        }

        Span<double> squares = Arrays.Cleared(ref _norms, Stride);
        for (int i = 0; i < metric.Rank; i++)
        {
            if (interrupt.IsRequested())
                return false;
            Matrices.Multiply(Column(i), unscaled, Stride, metric.Column(i));
            Vectors.AddSquares(squares, Column(i));
        }

        Arrays.Reserve(ref _epigraphUnits, epigraphs);
        for (int h = 0; h < epigraphs; h++)
        {
            ReadOnlySpan<double> source = unscaled.Slice((model.Dimension + h) * Stride, Stride);
            _epigraphUnits[h] = BalancingUnit(source, squares);
            Vectors.AddScaled(Column(metric.Rank + h), _epigraphUnits[h], source);
            Vectors.AddSquares(squares, Column(metric.Rank + h));
        }

        Span<double> inverseNorms = Arrays.Reserve(ref _inverseNorms, Stride);
        for (int k = 0; k < Stride; k++)
        {
            _norms[k] = squares[k] > 0 ? Math.Sqrt(squares[k]) : 1;
            inverseNorms[k] = 1 / _norms[k];
        }

        for (int i = 0; i < ColumnCount; i++)
            Vectors.Multiply(Column(i), Column(i), inverseNorms);
        PullBack(Arrays.Reserve(ref _cost, ColumnCount), model.Cost);
        return true;
    }

    /// <summary>Turns a gradient over the model's unknowns and epigraph variables into one over the columns.</summary>
    public void PullBack(Span<double> scaled, ReadOnlySpan<double> gradient)
    {
        Metric.PullBack(scaled, gradient[..Metric.Dimension]);
        Vectors.Multiply(scaled[Metric.Rank..], _epigraphUnits, gradient[Metric.Dimension..]);
    }

    /// <summary>Turns a position over the columns into a displacement of the model's unknowns and epigraph variables.</summary>
    public void Displace(Span<double> step, ReadOnlySpan<double> position)
    {
        Metric.Displace(step[..Metric.Dimension], position);
        Vectors.Multiply(step[Metric.Dimension..], _epigraphUnits, position[Metric.Rank..]);
    }

    /// <summary>target += factor·row.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddRow(Span<double> target, double factor, int row)
    {
        for (int i = 0; i < target.Length; i++, row += Stride)
            target[i] += factor * _entries[row];
    }

    /// <summary>
    /// The power of two that makes an epigraph variable's entries as large as the rest of their rows, on the geometric mean.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static double BalancingUnit(ReadOnlySpan<double> column, ReadOnlySpan<double> squares)
    {
        (long exponents, int count) = (0, 0);
        for (int k = 0; k < column.Length; k++)
        {
            if (column[k] != 0 && squares[k] > 0)
                (exponents, count) = (exponents + (Rounding.Exponent(squares[k]) / 2) - Rounding.Exponent(column[k]), count + 1);
        }

        return count == 0 ? 1 : Math.ScaleB(1, (int)(exponents / count));
    }
}

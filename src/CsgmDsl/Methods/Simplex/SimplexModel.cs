using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;

namespace CsgmDsl.Methods.Simplex;

/// <summary>One term max(Left·r, Right·r), where r is Sign times a row's residual. A Right of +∞ makes it the constraint r ≤ 0.</summary>
/// <param name="Offset">r at the centre.</param>
/// <param name="Magnitude">The sum of the sizes of the terms of r there.</param>
/// <param name="Left">The slope below zero.</param>
/// <param name="Right">The slope above zero.</param>
/// <param name="Source">The program's row, or for a bound the complement of its variable's index.</param>
/// <param name="Sign">1, or −1 for a lower bound and for the second half of an equality.</param>
internal readonly record struct SimplexRow(double Offset, double Magnitude, double Left, double Right, int Source, int Sign)
{
    public bool IsBound => Source < 0;
}

/// <summary>
/// A piecewise linear program as the simplex method sees it: about a centre, with each bound a row and each equality two.
/// </summary>
internal sealed class SimplexModel(ConicProgram program)
{
    private const int None = -1;

    private Buffer<SimplexRow> _rows = new();
    private double[] _centre = [];
    private double[] _cost = [];
    private int[] _firstRows = [];
    private int[] _nextRows = [];

    public ConicProgram Program => program;

    /// <summary>The user's unknowns.</summary>
    public int Dimension => program.Dimension;

    /// <summary>Those and the epigraph variables.</summary>
    public int Width => program.Variables.Length;

    public ReadOnlySpan<SimplexRow> Rows => _rows.Span;

    /// <summary>The unknowns at the centre, followed by the value of each epigraph variable there.</summary>
    public ReadOnlySpan<double> Centre => _centre.AsSpan(0, Width);

    public ReadOnlySpan<double> Cost => _cost.AsSpan(0, Width);

    public void MakeRoom(int rows)
    {
        _rows.Truncate(0);
        _rows.Room(rows);
        Arrays.Reserve(ref _nextRows, rows);
    }

    /// <summary>Reads the program as it stands.</summary>
    [MethodImpl(Jit.Hot)]
    public void Load(ReadOnlySpan<double> centre)
    {
        centre.CopyTo(Arrays.Cleared(ref _centre, Width));
        if (Width > Dimension)
            PlaceEpigraphVariables();
        _rows.Truncate(0);
        for (int i = 0; i < program.Rows.Length; i++)
        {
            ref readonly Row row = ref program.Rows[i];
            (double residual, double size) = program.Residual(i, Centre);
            if (double.IsFinite(row.Lower) || double.IsInfinity(row.Upper))
                _rows.Add(new SimplexRow(residual, size, double.IsFinite(row.Lower) ? row.Lower : 0, row.Upper, i, 1));
            if (double.IsInfinity(row.Lower))
                _rows.Add(new SimplexRow(-residual, size, 0, double.PositiveInfinity, i, -1));
        }

        Span<double> cost = Arrays.Reserve(ref _cost, Width);
        for (int j = 0; j < cost.Length; j++)
        {
            cost[j] = program.Variables[j].Cost;
            AddBound(j, -1, program.Variables[j].Lower);
            AddBound(j, 1, program.Variables[j].Upper);
        }
    }

    /// <summary>A row's r at a point, in twice the precision.</summary>
    public double Residual(int row, ReadOnlySpan<double> x)
    {
        (int source, int sign) = (_rows[row].Source, _rows[row].Sign);
        if (source >= 0)
            return sign * program.Residual(source, x).Value;
        return sign * (x[~source] - (sign > 0 ? program.Variables[~source].Upper : program.Variables[~source].Lower));
    }

    private void AddBound(int variable, int sign, double bound)
    {
        double offset = sign * (_centre[variable] - bound);
        if (double.IsFinite(bound))
            _rows.Add(new SimplexRow(offset, Math.Abs(offset) + Math.Abs(bound), 0, double.PositiveInfinity, ~variable, sign));
    }

    /// <summary>
    /// Puts each epigraph variable on the rows that define it, so that the centre breaks few of them. An inner atom's variable is made
    /// after the outer one's, so they go from last to first, each by the rows in which it is the earliest.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void PlaceEpigraphVariables()
    {
        Span<int> firstRows = Arrays.Reserve(ref _firstRows, Width + 1);
        Span<int> nextRows = Arrays.Reserve(ref _nextRows, program.Rows.Length);
        firstRows.Fill(None);
        for (int i = 0; i < nextRows.Length; i++)
        {
            int earliest = Width;
            foreach (int j in program.Rows[i].IsHard ? program.Columns(i) : [])
                earliest = j >= Dimension && j < earliest ? j : earliest;
            (nextRows[i], firstRows[earliest]) = (firstRows[earliest], i);
        }

        for (int j = Width - 1; j >= Dimension; j--)
        {
            (double lower, double upper) = (program.Variables[j].Lower, program.Variables[j].Upper);
            for (int i = firstRows[j]; i != None; i = nextRows[i])
            {
                double factor = program.Values(i)[program.Columns(i).IndexOf(j)];
                double limit = -program.Residual(i, Centre).Value / factor;
                (lower, upper) = factor < 0 ? (Math.Max(lower, limit), upper) : (lower, Math.Min(upper, limit));
            }

            _centre[j] = double.IsFinite(lower) ? lower : double.IsFinite(upper) ? upper : 0;
        }
    }
}

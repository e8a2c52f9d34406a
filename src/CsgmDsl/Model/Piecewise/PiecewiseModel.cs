using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Piecewise;

/// <summary>One term max(Left·r, Right·r) of a <see cref="PiecewiseModel"/>, where r is Offset plus the row's form. A Right of +∞ makes it the constraint r ≤ 0.</summary>
/// <param name="Offset">r at the centre.</param>
/// <param name="Magnitude">The size of the numbers that went into the offset.</param>
/// <param name="Left">The slope below zero.</param>
/// <param name="Right">The slope above zero.</param>
/// <param name="Source">What the row stands for.</param>
/// <param name="Constant">r where the unknowns and the epigraph variables are zero, which is free of the centre's rounding. A cut has none.</param>
internal record struct PiecewiseRow(double Offset, double Magnitude, double Left, double Right, RowSource Source, double Constant = 0);

internal enum SourceKind : byte
{
    Objective,

    /// <summary>The index counts through the rows of the constraints' parts, in order.</summary>
    Constraint,

    /// <summary>The index is that of the unknown.</summary>
    Bound,

    /// <summary>A cut of the weighted violation. The index is its place in the bundle.</summary>
    ViolationCut,

    /// <summary>Room for the rounding in one element of the oracle's subgradients. The index is that of the unknown.</summary>
    SlopeNoise,
}

/// <summary>What a row stands for.</summary>
/// <param name="Kind">The kind of thing.</param>
/// <param name="Index">Which one.</param>
/// <param name="Sign">The factor with which the row holds a constraint's piece or a bounded unknown, or 0 if it only defines an epigraph variable.</param>
[StructLayout(LayoutKind.Auto)]
internal readonly record struct RowSource(SourceKind Kind, int Index = 0, sbyte Sign = 0);

/// <summary>
/// A piecewise linear function that lies below the objective on the feasible set: a constant, a linear cost, and kinks.
/// Its unknowns are the displacement from a centre, followed by epigraph variables, each of which stands for a maximum.
/// </summary>
internal sealed class PiecewiseModel
{
    /// <summary>The entries of a dense matrix that is small enough to be reserved in full.</summary>
    public const int SmallSize = 1 << 15;

    private readonly FormList _forms = new();
    private PiecewiseRow[] _rows = [];
    private double[] _centre = [];
    private double[] _cost = [];
    private double[] _costSizes = [];
    private Box? _box;

    public int Dimension { get; private set; }

    /// <summary>The unknowns and the epigraph variables.</summary>
    public int Width { get; private set; }

    public int RowCount => _forms.Count;

    public ReadOnlySpan<double> Centre => _centre.AsSpan(0, Dimension);

    /// <summary>The centre, followed by the value of each epigraph variable there.</summary>
    public ReadOnlySpan<double> FullCentre => _centre.AsSpan(0, Width);

    public Span<PiecewiseRow> Rows => _rows.AsSpan(0, RowCount);

    public ReadOnlySpan<double> Cost => _cost.AsSpan(0, Width);

    /// <summary>The sum of the sizes of what was added to each cost.</summary>
    public ReadOnlySpan<double> CostSizes => _costSizes.AsSpan(0, Width);

    public double Constant { get; private set; }

    /// <summary>The size of the numbers that went into the constant.</summary>
    public double ConstantMagnitude { get; private set; }

    public Form Form(int row) => _forms[row];

    /// <summary>Whether the bounds leave an unknown only one value.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsFixed(int index) => _box is not null && _box.IsFixed(index);

    public void Reset(ReadOnlySpan<double> centre)
    {
        Width = Dimension = centre.Length;
        centre.CopyTo(Arrays.Reserve(ref _centre, Dimension));
        Arrays.Cleared(ref _cost, Width);
        Arrays.Cleared(ref _costSizes, Width);
        _forms.Clear();
        (Constant, ConstantMagnitude, _box) = (0, 0, null);
    }

    public void MakeRoom(int rows, int width)
    {
        Arrays.Grow(ref _rows, rows);
        _forms.MakeRoom(rows, rows * width);
    }

    /// <summary>Returns the key of a new epigraph variable, which is <paramref name="value"/> at the centre.</summary>
    public int AddEpigraphVariable(double value)
    {
        Arrays.Grow(ref _centre, Width + 1);
        Arrays.Grow(ref _cost, Width + 1);
        Arrays.Grow(ref _costSizes, Width + 1);
        (_centre[Width], _cost[Width], _costSizes[Width]) = (value, 0, 0);
        return Width++;
    }

    public void AddConstant(double value, double magnitude) => (Constant, ConstantMagnitude) = (Constant + value, ConstantMagnitude + magnitude);

    [MethodImpl(Jit.Inline)]
    public void AddCost(int key, double factor)
    {
        _cost[key] += factor;
        _costSizes[key] += Math.Abs(factor);
    }

    /// <summary>Adds a row over <paramref name="form"/>, which holds no constants or nodes.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddRow(Form form, PiecewiseRow row)
    {
        Arrays.Grow(ref _rows, RowCount + 1);
        _rows[RowCount] = row;
        _forms.Push(form);
    }

    /// <summary>Adds a kink of <paramref name="form"/>, which may hold constants but no nodes.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddKink(Form form, double left, double right)
    {
        int row = RowCount;
        Arrays.Grow(ref _rows, row + 1);
        _forms.Push(form.Keys.Length, out Span<int> keys, out Span<double> factors);
        double[] centre = _centre;
        (int length, double offset, double magnitude, double constant) = (0, 0, 0, 0);
        for (int e = 0; e < form.Keys.Length; e++)
        {
            (int key, double value) = (form.Keys[e], form.Factors[e]);
            if (key >= 0)
            {
                (keys[length], factors[length]) = (key, value);
                value *= centre[key];
                length++;
            }
            else
            {
                constant += value;
            }

            offset += value;
            magnitude += Math.Abs(value);
        }

        _forms.TrimLast(length);
        _rows[row] = new PiecewiseRow(offset, magnitude, left, right, default, constant);
    }

    public void AddBounds(Box box)
    {
        _box = box;
        for (int j = 0; box.Exists && j < Dimension; j++)
        {
            AddBound(j, -1, box.Lower(j));
            AddBound(j, 1, box.Upper(j));
        }
    }

    private void AddBound(int index, double sign, double bound)
    {
        if (!double.IsFinite(bound))
            return;
        double offset = sign * (_centre[index] - bound);
        AddRow(
            new Form(new ReadOnlySpan<int>(in index), new ReadOnlySpan<double>(in sign)),
            new PiecewiseRow(offset, Math.Abs(offset) + Math.Abs(bound), 0, double.PositiveInfinity, new RowSource(SourceKind.Bound, index, (sbyte)sign), -sign * bound));
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Simplex.SimplexSettings;

namespace CsgmDsl.Methods.Simplex;

/// <summary>Where each row of a <see cref="ScaledMatrix"/> stands during the simplex method. Everything is in the matrix's units.</summary>
internal sealed class RowStates
{
    private double[] _trueOffsets = [];
    private double[] _offsets = [];
    private double[] _residuals = [];
    private double[] _sides = [];
    private double[] _multipliers = [];
    private double[] _jumps = [];
    private double[] _left = [];
    private double[] _right = [];
    private SimplexModel _model = null!;
    private ScaledMatrix _matrix = null!;
    private int _count;

    public ReadOnlySpan<double> TrueOffsets => _trueOffsets.AsSpan(0, _count);

    /// <summary>The offsets in use, which are shifted apart.</summary>
    public ReadOnlySpan<double> Offsets => _offsets.AsSpan(0, _matrix.Stride);

    /// <summary>This and the two after it are as long as the matrix's columns. The rows past the last are on neither side.</summary>
    public Span<double> Residuals => _residuals.AsSpan(0, _matrix.Stride);

    /// <summary>By how much the slope rises at each row's kink.</summary>
    public Span<double> Jumps => _jumps.AsSpan(0, _matrix.Stride);

    /// <summary>−1 or 1, or 0 while the row is active. A side changes only when a pivot passes the row, never by rounding.</summary>
    public Span<double> Sides => _sides.AsSpan(0, _matrix.Stride);

    /// <summary>Each row's multiplier: the slope of its side, and 0 while it is active.</summary>
    public Span<double> Multipliers => _multipliers.AsSpan(0, _count);

    public ReadOnlySpan<double> Left => _left.AsSpan(0, _count);

    public ReadOnlySpan<double> Right => _right.AsSpan(0, _count);

    public void MakeRoom(int rows)
    {
        Arrays.Reserve(ref _trueOffsets, rows);
        Arrays.Reserve(ref _offsets, rows);
        Arrays.Reserve(ref _residuals, rows);
        Arrays.Reserve(ref _sides, rows);
        Arrays.Reserve(ref _multipliers, rows);
        Arrays.Reserve(ref _jumps, rows);
        Arrays.Reserve(ref _left, rows);
        Arrays.Reserve(ref _right, rows);
    }

    /// <summary>
    /// Degeneracy would let the method cycle at one vertex, so each row is shifted by its own small amount, and by more than its rounding.
    /// A constraint is always eased, which keeps an equality, made of two, feasible.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Load(SimplexModel model, ScaledMatrix matrix, double perturbation)
    {
        (_model, _matrix, _count) = (model, matrix, matrix.RowCount);
        Span<double> trueOffsets = _trueOffsets.AsSpan(0, _count);
        Span<double> offsets = Arrays.Cleared(ref _offsets, matrix.Stride);
        Span<double> sides = Arrays.Cleared(ref _sides, matrix.Stride);
        Jumps.Clear();

        ReadOnlySpan<SimplexRow> rows = model.Rows;
        for (int k = 0; k < rows.Length; k++)
            trueOffsets[k] = rows[k].Offset / matrix.Norms[k];
        double typical = TypicalOffset(int.MaxValue);
        for (int k = 0; k < rows.Length; k++)
        {
            double shift = (perturbation * typical) + (Rounding.Epsilon * rows[k].Magnitude / matrix.Norms[k]);
            double share = Scatter.Share(k);
            offsets[k] = trueOffsets[k] - (shift * (double.IsFinite(rows[k].Right) ? share - 0.5 : share + 1));
            sides[k] = offsets[k] == 0 ? -1 : Math.CopySign(1, offsets[k]);
        }

        offsets.CopyTo(Residuals);
    }

    /// <summary>
    /// Adds the offsets to the residuals, which hold the rows' products with a new position, and sets the sides from them.
    /// </summary>
    public void TakeSides(ReadOnlySpan<int> active)
    {
        Vectors.AddScaled(Residuals, 1, Offsets);
        for (int k = 0; k < _count; k++)
            _sides[k] = _residuals[k] > 0 ? 1 : -1;
        foreach (int row in active)
        {
            if (row != SimplexBasis.Pinned)
                _sides[row] = 0;
        }
    }

    [MethodImpl(Jit.Hot)]
    public bool AnyConstraintViolated()
    {
        ReadOnlySpan<SimplexRow> rows = _model.Rows;
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            if (!double.IsFinite(rows[k].Right) && _sides[k] > 0)
                return true;
        }

        return false;
    }

    /// <summary>
    /// If every violated constraint is missed by no more than <paramref name="rounding"/>, and by not much more than its shift, eases them
    /// all and returns true.
    /// </summary>
    public bool TryShiftViolated(double rounding)
    {
        ReadOnlySpan<SimplexRow> rows = _model.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            if (!double.IsFinite(rows[k].Right) && _sides[k] > 0
                && _residuals[k] > Math.Min(rounding, MaxShiftGrowth * Math.Abs(_trueOffsets[k] - _offsets[k])))
            {
                return false;
            }
        }

        for (int k = 0; k < rows.Length; k++)
        {
            if (!double.IsFinite(rows[k].Right) && _sides[k] > 0)
                (_offsets[k], _sides[k]) = (_offsets[k] - ((2 + Scatter.Share(k)) * Math.Abs(_residuals[k])), -1);
        }

        return true;
    }

    /// <summary>Sets the model's own slopes or, for phase one, a slope of 1 on each violated constraint and no other.</summary>
    [MethodImpl(Jit.Hot)]
    public void SetMultipliers(bool feasible)
    {
        ReadOnlySpan<SimplexRow> rows = _model.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            _left[k] = feasible ? rows[k].Left * _matrix.Norms[k] : 0;
            _right[k] = feasible ? rows[k].Right * _matrix.Norms[k] : double.IsFinite(rows[k].Right) ? 0 : 1;
            _jumps[k] = _right[k] - _left[k];
            Place(k, _sides[k]);
        }
    }

    /// <summary>Puts a row on a side, or makes it active, and returns the change in its multiplier.</summary>
    [MethodImpl(Jit.Inline)]
    public double Place(int row, double side)
    {
        double before = _multipliers[row];
        _sides[row] = side;

        // Sides are random, so the slope is picked by index rather than by a branch.
        ReadOnlySpan<double> choices = [_left[row], 0, _right[row]];
        _multipliers[row] = choices[(int)side + 1];
        return _multipliers[row] - before;
    }

    /// <summary>Shifts a row that has just been reached so that it passes exactly through the current point.</summary>
    public void Absorb(int row)
    {
        _offsets[row] -= _residuals[row];
        _residuals[row] = 0;
    }

    /// <summary>
    /// The geometric mean of the offsets that are more than rounding, without those, such as a cap of 1e30, that dwarf it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double TypicalOffset(int largestExponent)
    {
        ReadOnlySpan<SimplexRow> rows = _model.Rows;
        (long total, int count, int largest) = (0, 0, int.MinValue);
        for (int k = 0; k < rows.Length; k++)
        {
            int exponent = Rounding.Exponent(_trueOffsets[k]);
            if (exponent <= largestExponent && !rows[k].IsBound && Math.Abs(rows[k].Offset) > OffsetRounding * rows[k].Magnitude)
                (total, count, largest) = (total + exponent, count + 1, Math.Max(largest, exponent));
        }

        if (count == 0)
            return 1e-100;
        int mean = (int)(total / count);
        return largest > mean + OutlierExponent && largestExponent == int.MaxValue
            ? TypicalOffset(mean + OutlierExponent)
            : Math.ScaleB(1, mean);
    }
}

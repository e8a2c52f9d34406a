using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Proof;

namespace CsgmDsl.Preparation;

// Points and multipliers, between the standard form and the program.
internal sealed partial class Presolve
{
    /// <summary>Writes the program's variables for w.</summary>
    [MethodImpl(Jit.Hot)]
    public void RestorePoint(ReadOnlySpan<double> w, Span<double> x)
    {
        ReadOnlySpan<double> scales = Form.Scales;
        for (int j = 0; j < x.Length; j++)
        {
            (int place, Interval interval) = (_variablePlaces[j], _intervals[j]);
            double value = place == Dropped ? 0 : w[place] * scales[place];
            value = value <= interval.Lower - _origin[j] ? interval.Lower
                : value >= interval.Upper - _origin[j] ? interval.Upper
                : _origin[j] + value;

            // Adding zero turns −0 into 0.
            x[j] = (value < interval.Lower ? interval.Lower : value > interval.Upper ? interval.Upper : value) + 0.0;
        }
    }

    /// <summary>The reverse, for as many variables as are given. The others are put as near to zero as their bounds allow.</summary>
    [MethodImpl(Jit.Hot)]
    public void ReducePoint(ReadOnlySpan<double> x, Span<double> w)
    {
        ReadOnlySpan<int> places = VariablePlaces;
        for (int j = 0; j < places.Length; j++)
        {
            if (places[j] is int k and not Dropped)
                w[k] = Math.Clamp(j < x.Length ? (x[j] - _origin[j]) / Form.Scales[k] : 0, Form.Lower[k], Form.Upper[k]);
        }
    }

    /// <summary>Writes the program's multipliers for w, whose variables are <paramref name="x"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void RestoreMultipliers(ReadOnlySpan<double> w, ReadOnlySpan<double> x, Span<double> y)
    {
        ReadOnlySpan<double> scales = Form.Scales;
        ReadOnlySpan<Row> rows = _program.Rows;
        for (int i = 0; i < y.Length; i++)
            y[i] = _rowPlaces[i] is int place and not Dropped ? w[place] * scales[place] : rows[i].IsHard ? 0 : rows[i].Lower;
        foreach ((int kept, int opposite) in Pairs)
            (y[kept], y[opposite]) = (Math.Max(y[kept], 0), Math.Max(-y[kept], 0));
        if (_singletons.Count == 0)
            return;

        // A row that became a bound takes up the slope that is left along its variable. Later rows go first, since they rest on earlier
        // ones.
        FindSlopes(x, y);
        for (int k = _singletons.Count - 1; k >= 0; k--)
        {
            (int row, int j, double coefficient) = _singletons[k];
            (Interval interval, double slope) = (_intervals[j], _slopes[j]);
            double room = slope > 0 ? x[j] - interval.Lower : interval.Upper - x[j];
            bool needless = room > 0
                && Math.Abs(slope) <= Math.Max(0.5 * Tolerances.SlopeShare * _sizes[j], _program.Variables[j].Curvature * room);
            if (slope == 0 || needless || row != (slope > 0 ? interval.LowerRow : interval.UpperRow))
                continue;
            y[row] = -slope / coefficient;
            AddSlopes(row, y[row]);
            _slopes[j] = 0;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void FindSlopes(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Span<double> slopes = Arrays.Reserve(ref _slopes, x.Length);
        Span<double> sizes = Arrays.Reserve(ref _sizes, x.Length);
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < x.Length; j++)
            (slopes[j], sizes[j]) = (variables[j].Cost + (variables[j].Curvature * (x[j] - variables[j].Centre)), variables[j].CostSize);
        foreach ((int i, int j, double entry) in _program.Quadratic)
        {
            double half = i == j ? 0.5 * entry : entry;
            slopes[i] += half * x[j];
            slopes[j] += half * x[i];
            sizes[i] += Math.Abs(half * x[j]);
            sizes[j] += Math.Abs(half * x[i]);
        }

        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] != 0)
                AddSlopes(i, y[i]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void AddSlopes(int row, double multiplier)
    {
        ReadOnlySpan<int> columns = _program.Columns(row);
        ReadOnlySpan<double> values = _program.Values(row);
        for (int e = 0; e < columns.Length; e++)
        {
            _slopes[columns[e]] += multiplier * values[e];
            _sizes[columns[e]] += Math.Abs(multiplier * values[e]);
        }
    }
}

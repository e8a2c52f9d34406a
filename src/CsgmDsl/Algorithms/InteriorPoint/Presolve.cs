using System.Runtime.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;
using static CsgmDsl.Algorithms.InteriorPoint.InteriorPointSettings.Presolving;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>
/// Turns a constraint on one variable into a bound, and two opposed inequalities into an equality, and takes fixed variables out.
/// All three would otherwise leave the problem without an interior. It also maps a solution back.
/// </summary>
internal sealed class Presolve
{
    private const int Dropped = -1;

    private ConicProgram _program = null!;
    private Interval[] _intervals = [];
    private int[] _variablePlaces = [];
    private int[] _rowPlaces = [];
    private int[] _table = [];
    private double[] _origin = [];
    private double[] _slopes = [];
    private double[] _sizes = [];
    private Buffer<(int Row, int Variable, double Coefficient)> _singletons = new();
    private Buffer<(int Kept, int Opposite)> _pairs = new();

    public StandardForm Form { get; } = new();

    /// <summary>Whether some row plainly cannot be met.</summary>
    public bool FoundClash { get; private set; }

    /// <summary>Each variable's place in w, or −1 if it is fixed.</summary>
    public ReadOnlySpan<int> VariablePlaces => _variablePlaces.AsSpan(0, _program.Variables.Length);

    /// <summary>Each row's place in w, or −1 if it was taken out.</summary>
    public ReadOnlySpan<int> RowPlaces => _rowPlaces.AsSpan(0, _program.Rows.Length);

    /// <summary>The inequalities that stand for an equality, each with its opposite.</summary>
    public ReadOnlySpan<(int Kept, int Opposite)> Pairs => _pairs.Span;

    /// <summary>The point of the program at which x is zero in the standard form. A fixed variable has its value here.</summary>
    public Span<double> Origin => _origin.AsSpan(0, _program.Variables.Length);

    /// <summary>Whether the origin of any variable that is not fixed has been moved.</summary>
    public bool IsShifted { get; private set; }

    public (double Lower, double Upper) Bounds(int variable) => (_intervals[variable].Lower, _intervals[variable].Upper);

    /// <summary>Decides what stays, and sizes <see cref="Form"/> for it.</summary>
    [MethodImpl(Jit.Hot)]
    public void Reduce(ConicProgram program)
    {
        (_program, FoundClash) = (program, false);
        ReadOnlySpan<Variable> variables = program.Variables;
        Span<Interval> intervals = Arrays.Reserve(ref _intervals, variables.Length);
        bool anyFixed = false;
        for (int j = 0; j < variables.Length; j++)
        {
            intervals[j] = new Interval(variables[j].Lower, variables[j].Upper, Dropped, Dropped);
            anyFixed |= intervals[j].IsFixed;
        }

        Span<int> rowPlaces = Arrays.Cleared(ref _rowPlaces, program.Rows.Length);
        _singletons.Truncate(0);
        for (int pass = 0; pass < MaxPasses && TakeSingletons(ref anyFixed); pass++)
        {
        }

        PairOpposites();

        int place = 0;
        Span<int> variablePlaces = Arrays.Reserve(ref _variablePlaces, variables.Length);
        for (int j = 0; j < variables.Length; j++)
            variablePlaces[j] = intervals[j].IsFixed ? Dropped : place++;
        int kept = place;
        MoveOrigin(default);
        foreach (ConicProgram.Block block in program.Blocks)
        {
            if (block.Cone < 0 && rowPlaces[block.First] != Dropped)
                rowPlaces[block.First] = program.Rows[block.First].Lower == program.Rows[block.First].Upper ? Dropped : place++;
        }

        int coneStart = place;
        foreach (Cone cone in program.Cones)
        {
            for (int i = cone.First; i < cone.End; i++)
                rowPlaces[i] = place++;
        }

        Form.Reset(kept, coneStart - kept, place - coneStart);
    }

    /// <summary>Puts the origin at a point within the bounds, or back at zero if there is none. The form must then be assembled again.</summary>
    [MethodImpl(Jit.Hot)]
    public void MoveOrigin(ReadOnlySpan<double> x)
    {
        IsShifted = !x.IsEmpty;
        Span<double> origin = Arrays.Cleared(ref _origin, _program.Variables.Length);
        for (int j = 0; j < origin.Length; j++)
        {
            if (_intervals[j].IsFixed || IsShifted)
                origin[j] = _intervals[j].IsFixed ? _intervals[j].Lower : x[j];
        }
    }

    /// <summary>Writes the program's variables for w.</summary>
    [MethodImpl(Jit.Hot)]
    public void RestorePoint(ReadOnlySpan<double> w, Span<double> x)
    {
        ReadOnlySpan<double> scales = Form.Scales;
        for (int j = 0; j < x.Length; j++)
        {
            (int place, Interval interval) = (_variablePlaces[j], _intervals[j]);
            double value = place == Dropped ? 0 : w[place] * scales[place];
            value = value <= interval.Lower - _origin[j] ? interval.Lower : value >= interval.Upper - _origin[j] ? interval.Upper : _origin[j] + value;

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

        // A row that became a bound takes up the slope that is left along its variable. Later rows go first, since they rest on earlier ones.
        FindSlopes(x, y);
        for (int k = _singletons.Count - 1; k >= 0; k--)
        {
            (int row, int j, double coefficient) = _singletons[k];
            (Interval interval, double slope) = (_intervals[j], _slopes[j]);
            double room = slope > 0 ? x[j] - interval.Lower : interval.Upper - x[j];
            bool needless = room > 0 && Math.Abs(slope) <= Math.Max(0.5 * Certificates.ConicBound.Cancellation * _sizes[j], _program.Variables[j].Curvature * room);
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

    /// <summary>Takes out each constraint that has at most one variable that is not fixed. Returns whether that fixed any more.</summary>
    [MethodImpl(Jit.Hot)]
    private bool TakeSingletons(ref bool anyFixed)
    {
        bool fixedMore = false;
        foreach ((int i, _, int cone) in _program.Blocks)
        {
            Row row = _program.Rows[i];
            ReadOnlySpan<int> columns = _program.Columns(i);
            if (cone >= 0 || !row.IsHard || _rowPlaces[i] == Dropped || (columns.Length > 1 && !anyFixed))
                continue;
            ReadOnlySpan<double> values = _program.Values(i);
            (int free, int entry, double side, double size) = (0, 0, row.Offset, row.OffsetSize);
            for (int e = 0; e < columns.Length && free < 2; e++)
            {
                ref Interval interval = ref _intervals[columns[e]];
                if (interval.IsFixed)
                    (side, size) = (side - (values[e] * interval.Lower), size + Math.Abs(values[e] * interval.Lower));
                else
                    (free, entry) = (free + 1, e);
            }

            if (free > 1)
                continue;
            double missed = free == 0 ? Math.Max(row.Upper > 0 ? -side : 0, row.Lower < 0 ? side : 0) : Tighten(i, row, columns[entry], values[entry], side, size);
            FoundClash |= !(missed <= Excusable * size);
            _rowPlaces[i] = Dropped;
            fixedMore |= free == 1 && _intervals[columns[entry]].IsFixed;
            anyFixed |= fixedMore;
        }

        return fixedMore;
    }

    /// <summary>Applies coefficient·x ≤ side, or = side, to a variable's interval. Returns by how much the interval must miss it.</summary>
    private double Tighten(int i, Row row, int variable, double coefficient, double side, double size)
    {
        ref Interval interval = ref _intervals[variable];
        double wanted = Math.Abs(side) <= 4 * Rounding.Epsilon * size ? 0 : side / coefficient;
        double bound = Math.Clamp(wanted, interval.Lower, interval.Upper);
        bool caps = double.IsInfinity(coefficient > 0 ? row.Upper : row.Lower);
        bool floors = double.IsInfinity(coefficient > 0 ? row.Lower : row.Upper);
        if (caps && bound < interval.Upper)
            (interval.Upper, interval.UpperRow) = (bound, i);
        if (floors && bound > interval.Lower)
            (interval.Lower, interval.LowerRow) = (bound, i);

        // An interval that is only rounding has no interior either.
        if (Math.Abs(coefficient) * (interval.Upper - interval.Lower) <= 4 * Rounding.Epsilon * size)
            (interval.Lower, interval.Upper) = caps ? (interval.Lower, interval.Lower) : (interval.Upper, interval.Upper);
        if (interval.LowerRow == i || interval.UpperRow == i)
            _singletons.Add((i, variable, coefficient));
        return Math.Abs(coefficient) * Math.Max(caps ? bound - wanted : 0, floors ? wanted - bound : 0);
    }

    /// <summary>Finds inequalities that are each other's negatives, by a hash that ignores the sign.</summary>
    [MethodImpl(Jit.Hot)]
    private void PairOpposites()
    {
        _pairs.Truncate(0);
        ReadOnlySpan<Row> rows = _program.Rows;
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
            count += IsInequality(i) ? 1 : 0;
        if (count < 2)
            return;
        Span<int> table = Arrays.Cleared(ref _table, (int)System.Numerics.BitOperations.RoundUpToPowerOf2(2 * (uint)count));
        for (int i = 0; i < rows.Length; i++)
        {
            if (!IsInequality(i))
                continue;
            int slot = Hash(i) & (table.Length - 1);
            int likeness = 0;
            while (table[slot] != 0 && (likeness = Compare(table[slot] - 1, i)) == 0)
                slot = (slot + 1) & (table.Length - 1);
            if (table[slot] == 0)
            {
                table[slot] = i + 1;
                continue;
            }

            // A repeat of a row adds nothing, and a second opposite finds the equality made.
            int kept = table[slot] - 1;
            if (likeness < 0 && _rowPlaces[kept] == 0)
            {
                _pairs.Add((kept, i));
                _rowPlaces[kept] = 1;
            }

            _rowPlaces[i] = Dropped;
        }
    }

    [MethodImpl(Jit.Inline)]
    private bool IsInequality(int i) => _rowPlaces[i] != Dropped && _program.Rows[i] is { Lower: 0, Upper: double.PositiveInfinity, Softness: 0 };

    [MethodImpl(Jit.Hot)]
    private int Hash(int i)
    {
        const ulong Mixer = 0x9E3779B97F4A7C15;
        ReadOnlySpan<int> columns = _program.Columns(i);
        ReadOnlySpan<double> values = _program.Values(i);
        ulong hash = BitConverter.DoubleToUInt64Bits(Math.Abs(_program.Rows[i].Offset));
        for (int e = 0; e < columns.Length; e++)
            hash = ((hash ^ (hash >> 29)) * Mixer) + BitConverter.DoubleToUInt64Bits(Math.Abs(values[e])) + (ulong)columns[e];
        return (int)(((hash ^ (hash >> 29)) * Mixer) >> 33);
    }

    /// <summary>1 if two rows are the same, −1 if they are opposite, and 0 otherwise.</summary>
    [MethodImpl(Jit.Hot)]
    private int Compare(int first, int second)
    {
        ReadOnlySpan<double> a = _program.Values(first);
        ReadOnlySpan<double> b = _program.Values(second);
        if (a.IsEmpty || !_program.Columns(first).SequenceEqual(_program.Columns(second)))
            return 0;
        int sign = a[0] == b[0] ? 1 : -1;
        for (int e = 0; e < a.Length; e++)
        {
            if (a[e] != sign * b[e])
                return 0;
        }

        return _program.Rows[first].Offset == sign * _program.Rows[second].Offset ? sign : 0;
    }

    /// <summary>A variable's bounds, and the rows that they came from, if any.</summary>
    private record struct Interval(double Lower, double Upper, int LowerRow, int UpperRow)
    {
        public readonly bool IsFixed => Lower == Upper;
    }
}

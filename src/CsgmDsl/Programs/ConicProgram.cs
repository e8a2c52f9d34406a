using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Programs;

/// <summary>
/// The canonical form of an objective: minimise a constant, each variable's own share, xᵀPx/2 and the functions of the rows,
/// within the bounds and the cones. The user's unknowns come first among the variables, and epigraph variables follow.
/// </summary>
internal sealed class ConicProgram
{
    public const int BytesPerRow = 76;
    public const int BytesPerEntry = 12;

    /// <summary>The entries of a dense program that is small enough to be reserved in full.</summary>
    public const int SmallSize = 1 << 15;

    private Buffer<Variable> _variables = new();
    private Buffer<QuadraticEntry> _quadratic = new();
    private Buffer<Convexification> _convexifications = new();
    private Buffer<Row> _rows = new();
    private Buffer<RowOrigin> _origins = new();
    private Buffer<Cone> _cones = new();
    private Buffer<int> _ends = new();
    private Buffer<int> _columns = new();
    private Buffer<double> _values = new();
    private CompensatedSum _constant;

    /// <summary>How many of the variables are the user's.</summary>
    public int Dimension { get; private set; }

    public Span<Variable> Variables => _variables.Span;

    public ReadOnlySpan<QuadraticEntry> Quadratic => _quadratic.Span;

    public ReadOnlySpan<Convexification> Convexifications => _convexifications.Span;

    /// <summary>The rows of cones are among these, and are marked as equalities.</summary>
    public Span<Row> Rows => _rows.Span;

    public ReadOnlySpan<RowOrigin> Origins => _origins.Span;

    /// <summary>In the order of their rows.</summary>
    public ReadOnlySpan<Cone> Cones => _cones.Span;

    public CompensatedSum Constant => _constant;

    /// <summary>By how much the objective may lie above the user's, through rounding or through a model's own allowance.</summary>
    public double ConstantError { get; set; }

    /// <summary>Changes with each <see cref="Reset"/>, which tells whether something derived from the rows still holds.</summary>
    public int Version { get; private set; }

    /// <summary>One more than the largest number of a condition that has a row.</summary>
    public int ConditionCount { get; private set; }

    public bool HasSmoothRows { get; private set; }

    public int EntryCount => _values.Count;

    public long BytesHeld =>
        _variables.Bytes + _quadratic.Bytes + _rows.Bytes + _origins.Bytes + _cones.Bytes + _ends.Bytes + _columns.Bytes + _values.Bytes;

    /// <summary>Empties the program, and gives it <paramref name="dimension"/> free unknowns.</summary>
    public void Reset(int dimension)
    {
        Dimension = dimension;
        (_constant, ConstantError) = (default, 0);
        (HasSmoothRows, ConditionCount) = (false, 0);
        Version = unchecked(Version + 1);
        _variables.Truncate(0);
        _variables.Room(dimension).Fill(new Variable(double.NegativeInfinity, double.PositiveInfinity));
        _variables.Truncate(dimension);
        _quadratic.Truncate(0);
        _convexifications.Truncate(0);
        _rows.Truncate(0);
        _origins.Truncate(0);
        _cones.Truncate(0);
        _ends.Truncate(0);
        _ends.Add(0);
        _columns.Truncate(0);
        _values.Truncate(0);
    }

    /// <summary>Makes room at once for what would otherwise be taken by doubling.</summary>
    public void Reserve(int rows, int entries)
    {
        _rows.Room(rows);
        _origins.Room(rows);
        _ends.Room(rows);
        _columns.Room(entries);
        _values.Room(entries);
    }

    /// <summary>A row's variables, each at most once.</summary>
    [MethodImpl(Jit.Inline)]
    public ReadOnlySpan<int> Columns(int row) => _columns.Span[_ends[row].._ends[row + 1]];

    /// <summary>A row's coefficients, none of them zero.</summary>
    [MethodImpl(Jit.Inline)]
    public ReadOnlySpan<double> Values(int row) => _values.Span[_ends[row].._ends[row + 1]];

    /// <summary>A row's residual a·x − b, formed in twice the precision, and the sum of the sizes of its terms.</summary>
    [MethodImpl(Jit.Hot)]
    public (double Value, double Size) Residual(int row, ReadOnlySpan<double> x)
    {
        var value = new CompensatedSum(-_rows[row].Offset, -_rows[row].OffsetTail);
        double size = CompensatedRows.AddDot(ref value, Columns(row), Values(row), x);
        return (value.Value, size + _rows[row].OffsetSize);
    }

    public int AddVariable(double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        _variables.Add(new Variable(lower, upper));
        return _variables.Count - 1;
    }

    [MethodImpl(Jit.Inline)]
    public void AddConstant(double value, bool isRounded = false)
    {
        _constant.Add(value);
        ConstantError += isRounded ? Rounding.Epsilon * Math.Abs(value) : 0;
    }

    [MethodImpl(Jit.Inline)]
    public void AddCost(int variable, double cost, bool isRounded = false)
    {
        ref Variable target = ref _variables[variable];
        target.IsRounded |= isRounded || Rounding.SumError(target.Cost, cost) != 0;
        target.Cost += cost;
        target.CostSize += Math.Abs(cost);
    }

    /// <summary>Adds curvature·(x − centre)²/2. Two such squares make one about their weighted mean, and a constant.</summary>
    public void AddSquare(int variable, double curvature, double centre)
    {
        ref Variable target = ref _variables[variable];
        if (target.Curvature == 0)
        {
            (target.Curvature, target.Centre) = (curvature, centre);
            return;
        }

        (double apart, double share) = (centre - target.Centre, curvature / (curvature + target.Curvature));
        AddConstant(0.5 * target.Curvature * share * apart * apart, isRounded: true);

        // Each centre is rounded, and so is their distance.
        ConstantError += Rounding.Epsilon * target.Curvature * share * Math.Abs(apart) * (Math.Abs(centre) + Math.Abs(target.Centre));
        target.Centre = share < 0.5
            ? target.Centre + (share * apart)
            : centre - (target.Curvature / (curvature + target.Curvature) * apart);
        target.Curvature += curvature;
    }

    public void AddQuadratic(int i, int j, double value) => _quadratic.Add(new QuadraticEntry(Math.Min(i, j), Math.Max(i, j), value));

    public void AddConvexification(Convexification added) => _convexifications.Add(added);

    /// <summary>Room for the entries of the next row, which <see cref="EndRow"/> takes in.</summary>
    [MethodImpl(Jit.Inline)]
    public void BeginRow(int most, out Span<int> columns, out Span<double> values)
    {
        columns = _columns.Room(most);
        values = _values.Room(most);
    }

    [MethodImpl(Jit.Inline)]
    public void EndRow(int length, Row row, RowOrigin origin)
    {
        _columns.Truncate(_columns.Count + length);
        _values.Truncate(_columns.Count);
        _ends.Add(_columns.Count);
        _rows.Add(row);
        _origins.Add(origin);
        ConditionCount = Math.Max(ConditionCount, origin.Condition + 1);
        HasSmoothRows |= row.Smooth != SmoothKind.None;
    }

    /// <summary>Makes a cone of the last <paramref name="count"/> rows.</summary>
    public void AddCone(ConeKind kind, int count, double exponent = 0) => _cones.Add(new Cone(kind, _rows.Count - count, count, exponent));

    /// <summary>Replaces each cone that <paramref name="isZero"/> confines to one of its faces with the linear rows of that face.</summary>
    /// <param name="isZero">Whether a row's slack is zero at every feasible point.</param>
    public void ReduceToFaces(Func<int, bool> isZero)
    {
        int kept = 0;
        for (int c = 0; c < _cones.Count; c++)
        {
            Cone cone = _cones[c];
            foreach (ref Convexification added in _convexifications.Span)
                added = added.Cone == c ? added with { Cone = kept } : added;
            (int first, int second) = cone.Geometry.BoundingRows;
            if (!isZero(cone.First + first) && !isZero(cone.First + second))
            {
                _cones[kept++] = cone;
                continue;
            }

            foreach (ref Convexification added in _convexifications.Span)
                added = added.Cone == kept ? added with { Amount = 0, Cone = -1 } : added;
            for (int k = 0; k < cone.Count; k++)
                (_rows[cone.First + k].Lower, _rows[cone.First + k].Upper) = cone.Geometry.FaceMultipliers(k);
        }

        _cones.Truncate(kept);
    }

    /// <summary>The rows in order, each scalar row by itself and each cone's together.</summary>
    public BlockEnumerator Blocks => new(this);

    /// <summary>A scalar row, or the rows of the cone with the number <paramref name="Cone"/>, which is otherwise −1.</summary>
    internal readonly record struct Block(int First, int End, int Cone);

    internal struct BlockEnumerator(ConicProgram program)
    {
        private int _nextCone;

        public Block Current { get; private set; }

        public readonly BlockEnumerator GetEnumerator() => this;

        [MethodImpl(Jit.Inline)]
        public bool MoveNext()
        {
            int row = Current.End;
            bool isCone = _nextCone < program._cones.Count && program._cones[_nextCone].First == row;
            Current = isCone ? new Block(row, program._cones[_nextCone].End, _nextCone++) : new Block(row, row + 1, -1);
            return row < program._rows.Count;
        }
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Preparation.PreparationSettings.Presolving;

namespace CsgmDsl.Preparation;

/// <summary>
/// Turns a constraint on one variable into a bound, and two opposed inequalities into an equality, and takes fixed variables out.
/// All three would otherwise leave the problem without an interior. It also maps a solution back.
/// </summary>
internal sealed partial class Presolve
{
    private const int Dropped = -1;

    private readonly FarLimits _far = new();
    private ConicProgram _program = null!;
    private double[] _start = [];
    private Interval[] _intervals = [];
    private int[] _variablePlaces = [];
    private int[] _rowPlaces = [];
    private int[] _table = [];
    private double[] _origin = [];
    private double[] _slopes = [];
    private double[] _sizes = [];
    private Buffer<(int Row, int Variable, double Coefficient)> _singletons = new();
    private Buffer<(int Kept, int Opposite)> _pairs = new();
    private Buffer<int> _farRows = new();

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

    /// <summary>Whether any limit has been left out.</summary>
    public bool HasFarLimits => _far.Exist;

    public bool HasOuterLimits => _far.CanNarrow;

    /// <summary>A variable's bounds, without those that are far.</summary>
    public (double Lower, double Upper) Bounds(int variable)
    {
        (double lower, double upper, double start) = (_intervals[variable].Lower, _intervals[variable].Upper, _start[variable]);
        (bool isLowerFar, bool isUpperFar) = (start - lower >= _far.Reach, upper - start >= _far.Reach);
        return (isLowerFar ? double.NegativeInfinity : lower, isUpperFar ? double.PositiveInfinity : upper);
    }

    /// <summary>Decides what stays, and sizes <see cref="Form"/> for it.</summary>
    /// <param name="program">The program.</param>
    /// <param name="start">The point from which limits are near or far, or empty for the variables' homes.</param>
    public void Reduce(ConicProgram program, ReadOnlySpan<double> start)
    {
        _program = program;
        start.CopyTo(Arrays.Cleared(ref _start, program.Variables.Length));
        for (int j = start.Length; j < program.Variables.Length; j++)
            _start[j] = program.Variables[j].Home;
        Simplify();
        SurveyLimits();
        Place();
    }

    /// <summary>The same with the nearest of the far limits put back.</summary>
    public void AdmitFarLimits()
    {
        _far.Widen();
        Simplify();
        Place();
    }

    /// <summary>The same with the outer limits left out too.</summary>
    public void OmitOuterLimits()
    {
        _far.Narrow();
        Simplify();
        Place();
    }

    /// <summary>Whether w lies beyond a limit that was left out. It writes the program's variables too.</summary>
    public bool BreaksFarLimit(ReadOnlySpan<double> w, Span<double> x)
    {
        RestorePoint(w, x);
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] is double at && Math.Abs(at - _start[j]) >= _far.Reach && (at == _intervals[j].Lower || at == _intervals[j].Upper))
                return true;
        }

        foreach (int i in _farRows.Span)
        {
            if (_program.Rows[i].Violation(_program.Residual(i, x).Value) > 0)
                return true;
        }

        return false;
    }

    [MethodImpl(Jit.Hot)]
    private void Simplify()
    {
        ConicProgram program = _program;
        FoundClash = false;
        ReadOnlySpan<Variable> variables = program.Variables;
        Span<Interval> intervals = Arrays.Reserve(ref _intervals, variables.Length);
        bool anyFixed = false;
        for (int j = 0; j < variables.Length; j++)
        {
            intervals[j] = new Interval(variables[j].Lower, variables[j].Upper, Dropped, Dropped);
            anyFixed |= intervals[j].IsFixed;
        }

        Arrays.Cleared(ref _rowPlaces, program.Rows.Length);
        _singletons.Truncate(0);
        for (int pass = 0; pass < MaxPasses && TakeSingletons(ref anyFixed); pass++)
        {
        }

        PairOpposites();
    }

    /// <summary>Measures how far the start lies from each bound, row and centre.</summary>
    [MethodImpl(Jit.Hot)]
    private void SurveyLimits()
    {
        _far.Clear();
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            if (_intervals[j].IsFixed)
            {
                _start[j] = _intervals[j].Lower;
                continue;
            }

            _far.AddLimit(_start[j] - _intervals[j].Lower);
            _far.AddLimit(_intervals[j].Upper - _start[j]);
            double curvature = variables[j].Curvature;
            _far.AddNeed(curvature > 0 ? Math.Abs(variables[j].Centre - _start[j] - (variables[j].Cost / curvature)) : 0);
        }

        for (int i = 0; i < _program.Rows.Length; i++)
        {
            if (_rowPlaces[i] == Dropped)
                continue;
            if (IsOneSided(i))
                _far.AddLimit(Room(i));
            else
                _far.AddNeed(Math.Abs(Room(i)));
        }

        _far.Choose(allAreOuter: !_program.Quadratic.IsEmpty);
    }

    /// <summary>Whether a row is an inequality that has not been paired.</summary>
    private bool IsOneSided(int i) => IsInequality(i) && _rowPlaces[i] == 0;

    /// <summary>How far a variable must move from the start, at least, to bring a row's residual up to zero. It is 0 if none can.</summary>
    [MethodImpl(Jit.Inline)]
    private double Room(int row)
    {
        ReadOnlySpan<int> columns = _program.Columns(row);
        ReadOnlySpan<double> values = _program.Values(row)[..columns.Length];
        (double slack, double steepest) = (_program.Rows[row].Offset, 0);
        for (int e = 0; e < columns.Length; e++)
        {
            slack -= values[e] * _start[columns[e]];
            steepest = Math.Abs(values[e]) > steepest && !_intervals[columns[e]].IsFixed ? Math.Abs(values[e]) : steepest;
        }

        return steepest > 0 ? Math.Clamp(slack / steepest, double.MinValue, double.MaxValue) : 0;
    }

    /// <summary>Leaves the far rows out, and gives each variable and row that stays its place in w.</summary>
    [MethodImpl(Jit.Hot)]
    private void Place()
    {
        ConicProgram program = _program;
        ReadOnlySpan<Variable> variables = program.Variables;
        ReadOnlySpan<Interval> intervals = _intervals;
        Span<int> rowPlaces = _rowPlaces;
        _farRows.Truncate(0);
        for (int i = 0; _far.Exist && i < program.Rows.Length; i++)
        {
            if (!IsOneSided(i) || Room(i) < _far.Reach)
                continue;
            _farRows.Add(i);
            rowPlaces[i] = Dropped;
        }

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

    /// <summary>
    /// Puts the origin at a point within the bounds, or back at each variable's home. The form must then be assembled again.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void MoveOrigin(ReadOnlySpan<double> x)
    {
        IsShifted = !x.IsEmpty;
        ReadOnlySpan<Variable> variables = _program.Variables;
        Span<double> origin = Arrays.Reserve(ref _origin, variables.Length);
        for (int j = 0; j < origin.Length; j++)
            origin[j] = _intervals[j].IsFixed ? _intervals[j].Lower : IsShifted ? x[j] : variables[j].Home;
    }

    /// <summary>A variable's bounds, and the rows that they came from, if any.</summary>
    private record struct Interval(double Lower, double Upper, int LowerRow, int UpperRow)
    {
        public readonly bool IsFixed => Lower == Upper;
    }
}

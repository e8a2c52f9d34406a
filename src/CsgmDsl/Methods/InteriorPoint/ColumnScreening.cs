using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Programs;
using CsgmDsl.Proof;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Screening;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Solves a problem such as the lasso, in which most variables end on a kink of their own, over a working set of the others.
/// </summary>
/// <remarks>
/// A variable outside the set stays on its kink for as long as the kink's slopes can balance the rest of its gradient. Each round solves
/// over the set, and takes in the variables that fail this most. When none does, the multipliers prove the bound for the whole program.
/// </remarks>
internal sealed class ColumnScreening : ICandidateSink
{
    private const int Outside = -1;

    private readonly ConicProgram _restricted = new();
    private readonly PrimalDualMethod _method = new();
    private readonly DualBound _check = new();
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private int[] _kinks = [];
    private int[] _places = [];
    private int[] _suspects = [];
    private double[] _misses = [];
    private double[] _slopes = [];
    private double[] _x = [];
    private double[] _y = [];

    /// <summary>
    /// The least value and the best bound over the working set. They only tell when to stop, since such a bound is none for the whole.
    /// </summary>
    private double _value, _bound;
    private Buffer<int> _working = new();

    public long BytesHeld => _restricted.BytesHeld + _method.BytesHeld;

    public bool IsSettled { get; private set; }

    public bool WatchesIterates => _host.WatchesIterates;

    private Span<double> X => _x.AsSpan(0, _program.Variables.Length);

    private Span<double> Y => _y.AsSpan(0, _program.Rows.Length);

    /// <summary>
    /// Whether a program is large enough, and has no constraints, cones or P, which a working set might not get on without.
    /// </summary>
    public static bool MaySuit(ConicProgram program)
    {
        if (program.Dimension < LeastCandidates
            || program.EntryCount < (long)LeastEntries * program.Dimension
            || program.Variables.Length > program.Dimension)
        {
            return false;
        }

        int kinks = 0;
        for (int i = 0; i < program.Rows.Length; i++)
        {
            if (program.Rows[i].IsHard)
                return false;
            kinks += IsLoneKink(program, i) ? 1 : 0;
        }

        return program.Quadratic.IsEmpty && kinks >= (1 - LargestShare) * program.Dimension;
    }

    /// <summary>Offers the sink a solution, unless the working set grows too large first.</summary>
    public void Run(ConicProgram program, IConicHost host, long maxBytes, int maxThreads, ICandidateSink sink)
    {
        (_program, _host, _method.Factorisation.MaxThreads) = (program, host, maxThreads);
        Begin();
        for (int round = 0; TakeInSuspects() > 0 || round == 0; round++)
        {
            if (_working.Count > LargestShare * program.Dimension || !TrySolveRestricted(maxBytes))
                return;
        }

        sink.OfferMultipliers(X, Y);
        sink.OfferPoint(X);
        if (!host.IsRequested())
            host.Judge.TryClose(Standard.Floor);
    }

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => _host.Judge.Tolerance.At(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(estimatedGap);

    public void Observe(ReadOnlySpan<double> x, Span<double> y) => _host.Judge.OfferPoint(_host.Read(Expand(x)));

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        _value = _host.Read(Expand(x)).Value;
        IsSettled = _value - _bound <= Tolerance(_value);
        return true;
    }

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y)
    {
        BoundCheck check = _check.OfObjective(_restricted, x, y);
        for (int i = 0, next = 0; i < Y.Length && check.Bound > _bound; i++)
            _y[i] = IsKinkOutside(i) ? 0 : y[next++];
        _bound = Math.Max(_bound, check.Bound);
        IsSettled = _value - _bound <= Tolerance(_value) && double.IsFinite(_value);
        return check.Exists && 2 * check.Drop <= Tolerance(check.Bound);
    }

    public void Concede()
    {
    }

    private static bool IsLoneKink(ConicProgram program, int row) => program.Columns(row).Length == 1 && program.Rows[row].Softness == 0;

    private Span<double> Expand(ReadOnlySpan<double> x)
    {
        for (int k = 0; k < x.Length; k++)
            _x[_working[k]] = x[k];
        return X;
    }

    private void TakeIn(int variable)
    {
        _places[variable] = _working.Count;
        _working.Add(variable);
    }

    /// <summary>Puts each variable on its kink, but for those that have none and those that a warm start has moved off it.</summary>
    [MethodImpl(Jit.Hot)]
    private void Begin()
    {
        int n = _program.Dimension;
        Arrays.Reserve(ref _kinks, n).Fill(Outside);
        Arrays.Reserve(ref _places, n).Fill(Outside);
        Span<double> x = Arrays.Cleared(ref _x, n);
        Span<double> y = Arrays.Reserve(ref _y, _program.Rows.Length);
        for (int i = 0; i < y.Length; i++)
        {
            if (IsLoneKink(_program, i))
                (_kinks[_program.Columns(i)[0]], x[_program.Columns(i)[0]]) = (i, _program.Rows[i].Offset / _program.Values(i)[0]);
        }

        ReadOnlySpan<double> warm = _host.WarmStart;
        _working.Truncate(0);
        for (int j = 0; j < n; j++)
        {
            double start = Math.Clamp(warm.IsEmpty ? x[j] : warm[j], _program.Variables[j].Lower, _program.Variables[j].Upper);
            if (_kinks[j] == Outside || start != x[j])
                TakeIn(j);
            x[j] = start + 0.0;
        }

        bool isOrigin = !x.ContainsAnyExcept(0);
        for (int i = 0; i < y.Length; i++)
            y[i] = _program.Rows[i].SlopeAt(isOrigin ? -_program.Rows[i].Offset : _program.Residual(i, x).Value);
    }

    [MethodImpl(Jit.Inline)]
    private bool IsKinkOutside(int row) => _program.Columns(row) is [int j] && _kinks[j] == row && _places[j] == Outside;

    /// <summary>
    /// Sets the multipliers of the kinks outside the set, and takes in the variables that they balance worst. Returns how many they fail
    /// to.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private int TakeInSuspects()
    {
        Span<double> slopes = Arrays.Cleared(ref _slopes, _program.Dimension);
        for (int i = 0; i < Y.Length; i++)
        {
            ReadOnlySpan<int> columns = _y[i] == 0 || IsKinkOutside(i) ? [] : _program.Columns(i);
            ReadOnlySpan<double> values = _program.Values(i)[..columns.Length];
            double multiplier = _y[i];
            for (int e = 0; e < columns.Length; e++)
                slopes[columns[e]] += multiplier * values[e];
        }

        Span<int> suspects = Arrays.Reserve(ref _suspects, slopes.Length);
        Span<double> misses = Arrays.Reserve(ref _misses, slopes.Length);
        int count = 0;
        for (int j = 0; j < slopes.Length; j++)
        {
            if (_places[j] != Outside)
                continue;
            Variable variable = _program.Variables[j];
            (Row kink, double coefficient) = (_program.Rows[_kinks[j]], _program.Values(_kinks[j])[0]);
            double wanted = -(slopes[j] + variable.Cost + (variable.Curvature * (_x[j] - variable.Centre))) / coefficient;
            double left = (_y[_kinks[j]] = Math.Clamp(wanted, kink.Lower, kink.Upper)) - wanted;
            if (left != 0 && _x[j] != (left * coefficient > 0 ? variable.Lower : variable.Upper))
                (suspects[count], misses[count++]) = (j, -Math.Abs(left) / (kink.Upper - kink.Lower));
        }

        misses[..count].Sort(suspects[..count]);
        foreach (int j in suspects[..Math.Min(count, Math.Max(FirstBatch, _working.Count))])
            TakeIn(j);
        return count;
    }

    [MethodImpl(Jit.Hot)]
    private bool TrySolveRestricted(long maxBytes)
    {
        _working.Span.Sort();
        _restricted.Reset(_working.Count);
        _restricted.AddConstant(_program.Constant.Value);
        for (int k = 0; k < _working.Count; k++)
            (_places[_working[k]], _restricted.Variables[k]) = (k, _program.Variables[_working[k]]);
        bool isOffOrigin = false;
        for (int j = 0; j < X.Length; j++)
        {
            Variable variable = _program.Variables[j];
            if (_places[j] == Outside)
            {
                double offCentre = _x[j] - variable.Centre;
                _restricted.AddConstant((variable.Cost * _x[j]) + (0.5 * variable.Curvature * offCentre * offCentre));
            }

            isOffOrigin |= _places[j] == Outside && _x[j] != 0;
        }

        for (int i = 0; i < Y.Length; i++)
        {
            if (!IsKinkOutside(i))
                AddRestrictedRow(i, isOffOrigin);
        }

        (_value, _bound, IsSettled) = (double.PositiveInfinity, double.NegativeInfinity, false);
        if (_method.Load(_restricted, default, maxBytes, this) != AnalysisOutcome.Ready)
            return false;
        _method.Run(InteriorPointSettings.Default, this);
        return IsSettled;
    }

    [MethodImpl(Jit.Inline)]
    private void AddRestrictedRow(int i, bool isOffOrigin)
    {
        ReadOnlySpan<int> columns = _program.Columns(i);
        ReadOnlySpan<double> coefficients = _program.Values(i)[..columns.Length];
        ReadOnlySpan<int> places = _places;
        _restricted.BeginRow(Math.Min(columns.Length, _working.Count), out Span<int> indices, out Span<double> values);
        (Row row, int length) = (_program.Rows[i], 0);
        for (int e = 0; e < columns.Length; e++)
        {
            if (places[columns[e]] is int place and not Outside)
                (indices[length], values[length++]) = (place, coefficients[e]);
            else if (isOffOrigin)
                row.Offset -= coefficients[e] * _x[columns[e]];
        }

        _restricted.EndRow(length, row, _program.Origins[i]);
    }
}

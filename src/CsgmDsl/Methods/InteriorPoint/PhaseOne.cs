using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using CsgmDsl.Proof;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Feasibility;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Finds a feasible point or a Farkas certificate, by minimising the largest violation of the constraints.</summary>
/// <remarks>
/// That problem always has an optimum, and its multipliers are the certificate. The rows' weights are made to differ, so that the
/// multipliers are a vertex. The rows that a vertex uses are an irreducible infeasible set (Gleeson and Ryan, 1990).
/// </remarks>
/// <param name="method">The method that will run on it.</param>
internal sealed class PhaseOne(PrimalDualMethod method) : ICandidateSink
{
    private readonly ConicProgram _relaxed = new();
    private readonly List<(int Row, double Sign, double Weight)> _sources = [];
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private double[] _multipliers = [];
    private double[] _point = [];
    private bool _hasPoint;
    private bool _judgesPoints;
    private double[] _tangent = [];

    public bool IsSettled => HasFeasiblePoint || (IsInfeasible && _hasPoint);

    public bool WatchesIterates => false;

    /// <summary>Whether the judge found <see cref="Point"/> feasible.</summary>
    public bool HasFeasiblePoint { get; private set; }

    /// <summary>Whether the judge accepted a certificate.</summary>
    public bool IsInfeasible { get; private set; }

    /// <summary>That certificate, on the program's rows.</summary>
    public Span<double> Multipliers => _multipliers.AsSpan(0, _program.Rows.Length);

    /// <summary>The point at which it was checked, in all the program's variables.</summary>
    public ReadOnlySpan<double> Tangent => _tangent.AsSpan(0, _program.Variables.Length);

    public ReadOnlySpan<double> Point => _point.AsSpan(0, _program.Dimension);

    /// <summary>The program's rows that the certificate rests on.</summary>
    public List<int> ClashingRows { get; } = [];

    /// <summary>The user's variables whose bounds it rests on.</summary>
    public List<int> ClashingBounds { get; } = [];

    /// <summary>Writes the problem of least violation.</summary>
    /// <param name="program">The program whose constraints are in question.</param>
    /// <param name="host">Has the judge.</param>
    /// <param name="loaded">
    /// A method that has loaded the program. It knows the variables' units, by which the rows are weighed, and which are fixed.
    /// </param>
    /// <param name="omittedRows">The rows to leave out, or empty.</param>
    /// <param name="omittedBounds">The user's variables whose bounds to leave out, or empty.</param>
    public ConicProgram Build(
        ConicProgram program, IConicHost host, PrimalDualMethod loaded, ReadOnlySpan<bool> omittedRows, ReadOnlySpan<bool> omittedBounds)
    {
        (_program, _host) = (program, host);
        (_hasPoint, HasFeasiblePoint, IsInfeasible) = (false, false, false);

        // While only some of the constraints are in question, the judge would hold a point to them all.
        _judgesPoints = omittedRows.IsEmpty;
        Arrays.Reserve(ref _point, program.Dimension);
        _relaxed.Reset(program.Variables.Length);
        for (int j = 0; j < program.Variables.Length; j++)
        {
            if (j >= omittedBounds.Length || !omittedBounds[j])
                _relaxed.Variables[j] = new Variable(program.Variables[j].Lower, program.Variables[j].Upper);
        }

        _relaxed.AddCost(_relaxed.AddVariable(lower: 0), 1);
        _sources.Clear();
        foreach (ConicProgram.Block block in program.Blocks)
        {
            Row row = program.Rows[block.First];
            if (!row.IsHard
                || program.Origins[block.First].Condition == RowOrigin.Objective
                || (!omittedRows.IsEmpty && omittedRows[block.First]))
            {
                continue;
            }

            double weight = Weight(block, loaded.Units);
            if (block.Cone < 0)
            {
                // The rows that fix a variable are not eased, since beside a big M the least freedom would mend any clash.
                bool isEased = !loaded.HoldsAtFixedValues(block.First);
                if (double.IsInfinity(row.Upper))
                    AddRow(block.First, 1, weight, isEased, 0);
                if (double.IsInfinity(row.Lower))
                    AddRow(block.First, -1, weight, isEased, 0);
                continue;
            }

            // The slack is moved along a direction that lies inside the cone.
            Cone cone = program.Cones[block.Cone];
            for (int k = 0; k < cone.Count; k++)
            {
                double interior = cone.Geometry.Interior(k);
                AddRow(cone.First + k, 1, weight * interior, isEased: interior != 0, double.NegativeInfinity);
            }

            _relaxed.AddCone(cone.Kind, cone.Count, cone.Exponent);
        }

        return _relaxed;
    }

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => Accuracy * Math.Abs(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(double.NaN);

    public void Observe(ReadOnlySpan<double> x, Span<double> y)
    {
        if (_judgesPoints && !method.Range.IsFar(x))
            _host.Judge.OfferPoint(_host.Read(x[.._program.Dimension]));
    }

    public void Concede()
    {
    }

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        _hasPoint = true;

        // Far out, a violation that matters could pass for rounding.
        if (_judgesPoints && (!method.Range.IsFar(x) || _host.Judge.IsFeasibleOutright(_host.Read(x[.._program.Dimension]))))
        {
            Grade grade = _host.Judge.OfferPoint(_host.Read(x[.._program.Dimension]));
            HasFeasiblePoint = grade >= (x[^1] > Converged ? Grade.Rounded : Grade.Tolerable);
            x[.._program.Dimension].CopyTo(_point);
        }

        return IsInfeasible || !_judgesPoints || x[^1] > Converged || HasFeasiblePoint;
    }

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y)
    {
        if (IsInfeasible)
            return true;
        Span<double> multipliers = Arrays.Cleared(ref _multipliers, _program.Rows.Length);
        for (int i = 0; i < y.Length; i++)
            multipliers[_sources[i].Row] += _sources[i].Sign * y[i];
        x[..^1].CopyTo(Arrays.Reserve(ref _tangent, _program.Variables.Length));
        IsInfeasible = _host.Judge.OfferFarkas(_program, Tangent, multipliers);
        if (!IsInfeasible && !_relaxed.Cones.IsEmpty && x[^1] > Converged)
        {
            // A certificate on the edge of a cone, such as that of a logarithm's domain, is approached but never reached.
            double least = LeastMultiplier(multipliers);
            foreach ((int row, _, double weight) in _sources)
                multipliers[row] = weight != 0 && Math.Abs(multipliers[row] * weight) <= least ? 0 : multipliers[row];
            IsInfeasible = _host.Judge.OfferFarkas(_program, Tangent, multipliers);
        }

        if (IsInfeasible)
            ListClash(multipliers);
        return IsInfeasible || x[^1] == 0;
    }

    /// <summary>The weighted multiplier up to which a row takes no part. Without cones the polish has made those exactly zero.</summary>
    private double LeastMultiplier(ReadOnlySpan<double> multipliers)
    {
        double least = 0;
        for (int i = 0; !_relaxed.Cones.IsEmpty && i < _sources.Count; i++)
            least = Math.Max(least, Negligible * Math.Abs(multipliers[_sources[i].Row] * _sources[i].Weight));
        return least;
    }

    private void ListClash(ReadOnlySpan<double> multipliers)
    {
        double least = LeastMultiplier(multipliers);
        ClashingRows.Clear();
        foreach ((int row, _, double weight) in _sources)
        {
            if (Math.Abs(multipliers[row] * weight) > least && ClashingRows.LastOrDefault(-1) != row)
                ClashingRows.Add(row);
        }

        ClashingBounds.Clear();
        foreach (int row in ClashingRows)
        {
            foreach (int j in _program.Columns(row))
            {
                if (j < _program.Dimension && _host.Judge.Farkas.UsesBound(j, _relaxed.Cones.IsEmpty ? 0 : Negligible))
                    ClashingBounds.Add(j);
            }
        }
    }

    /// <summary>The size of a block's rows, times a factor from 1 to 2 that the golden ratio spreads.</summary>
    private double Weight(ConicProgram.Block block, ReadOnlySpan<double> units)
    {
        (double size, double offset) = (0, 0);
        for (int i = block.First; i < block.End; i++)
        {
            ReadOnlySpan<int> columns = _program.Columns(i);
            for (int e = 0; e < columns.Length; e++)
                size = Math.Max(size, Math.Abs(_program.Values(i)[e]) * units[columns[e]]);
            offset = Math.Max(offset, Math.Abs(_program.Rows[i].Offset));
        }

        return (size > 0 ? size : offset > 0 ? offset : 1) * (1 + (block.First * 0.6180339887498949 % 1));
    }

    private void AddRow(int source, double sign, double weight, bool isEased, double lower)
    {
        ReadOnlySpan<int> columns = _program.Columns(source);
        _relaxed.BeginRow(columns.Length + 1, out Span<int> indices, out Span<double> values);
        columns.CopyTo(indices);
        _program.Values(source).CopyTo(values);
        Vectors.Scale(values, sign);
        (indices[^1], values[^1]) = (_program.Variables.Length, -weight);
        Row row = _program.Rows[source];
        row = row with { Offset = sign * row.Offset, OffsetTail = sign * row.OffsetTail, Lower = lower, Upper = double.PositiveInfinity };
        _relaxed.EndRow(columns.Length + (isEased ? 1 : 0), row, _program.Origins[source]);
        _sources.Add((source, sign, weight));
    }
}

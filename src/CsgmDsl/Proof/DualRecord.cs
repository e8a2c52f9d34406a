using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;

namespace CsgmDsl.Proof;

/// <summary>The multipliers behind the judge's bound, by the user's conditions and variables.</summary>
internal sealed class DualRecord
{
    private Buffer<double> _conditions = new();
    private double[] _bounds = [];
    private (double All, double OfConditions)[] _slopeSizes = [];
    private int _dimension;

    /// <summary>The bound that they prove, or −∞.</summary>
    public double Bound { get; private set; }

    /// <summary>What it gave up for the rounding of the program's own numbers.</summary>
    public double Allowance { get; private set; }

    /// <summary>Whether they count towards the rounding floor.</summary>
    public bool WidensFloor { get; private set; }

    /// <summary>The rate at which the minimum rises as a constant is added to each condition. Those past the end have none.</summary>
    public ReadOnlySpan<double> Conditions => _conditions.Span;

    /// <summary>
    /// Σ |xⱼ| times the sizes of the terms of slope j, over the variables that are not fixed, and the conditions' part of it.
    /// </summary>
    public (double All, double OfConditions) VaryingTerms(ReadOnlySpan<double> x)
    {
        (double all, double ofConditions) = (0, 0);
        for (int j = 0; j < x.Length && WidensFloor; j++)
        {
            all += _slopeSizes[j].All * Math.Abs(x[j]);
            ofConditions += _slopeSizes[j].OfConditions * Math.Abs(x[j]);
        }

        return (all, ofConditions);
    }

    public void Reset(int dimension)
    {
        _dimension = dimension;
        (Bound, Allowance, WidensFloor) = (double.NegativeInfinity, 0, false);
        _conditions.Truncate(0);
    }

    /// <summary>Takes the multipliers that <paramref name="sums"/> has just checked.</summary>
    [MethodImpl(Jit.Hot)]
    public void Record(BoundCheck check, ConicProgram program, ReadOnlySpan<double> y, SlopeSums sums)
    {
        (Bound, Allowance, WidensFloor) = (check.Bound, check.Allowance, check is { Exists: true, IsProportionate: true });
        _conditions.Truncate(0);
        _conditions.Room(program.ConditionCount).Clear();
        _conditions.Truncate(program.ConditionCount);
        ReadOnlySpan<RowOrigin> origins = program.Origins;
        for (int i = 0; i < origins.Length; i++)
        {
            if (origins[i].Condition >= 0)
                _conditions[origins[i].Condition] += y[i] * origins[i].Sensitivity;
        }

        Span<double> bounds = Arrays.Reserve(ref _bounds, _dimension);
        Arrays.Reserve(ref _slopeSizes, _dimension);
        for (int j = 0; j < bounds.Length; j++)
        {
            bounds[j] = sums.Slope(j);
            _slopeSizes[j] = sums.IsPinned(j) ? default : (sums.Size(j), sums.ConditionSize(j));
        }
    }

    /// <summary>Takes a bound that rests on the variables' bounds alone, which take up <paramref name="slope"/>.</summary>
    public void Record(double bound, ReadOnlySpan<double> slope)
    {
        (Bound, Allowance, WidensFloor) = (bound, 0, true);
        _conditions.Truncate(0);
        slope.CopyTo(Arrays.Reserve(ref _bounds, _dimension));
        Arrays.Reserve(ref _slopeSizes, _dimension);
        for (int j = 0; j < _dimension; j++)
            _slopeSizes[j] = (Math.Abs(slope[j]), Math.Abs(slope[j]));
    }

    /// <summary>Arranges them by member, in the user's sign and by the right side of each condition as it is written.</summary>
    /// <param name="oracle">The objective.</param>
    /// <param name="areZero">Whether the bound needed no multipliers.</param>
    public DualValues ByMember(DeclaredOracle oracle, bool areZero)
    {
        ReadOnlySpan<double> prices = areZero ? [] : Conditions;
        double[] bounds = areZero ? new double[_dimension] : _bounds;
        double sign = oracle.Maximizes ? -1 : 1;
        Dictionary<string, List<(int Row, int Position, double Value)>> conditions = [];
        int next = 0;
        foreach (Part part in oracle.Parts.Where(part => part.Term.Kind == TermKind.Constraint))
        {
            conditions.TryAdd(part.Term.Name, []);
            for (int row = 0; row < part.Rows.Count; row++, next++)
            {
                double price = next < prices.Length ? prices[next] : 0;
                if (part.ConditionOf(row) is (int memberRow, >= 0 and int position))
                    conditions[part.Term.Name].Add((memberRow, position, (-sign * part.RightSideSign(row) * price) + 0.0));
            }
        }

        Dictionary<string, IReadOnlyList<double>> members = [];
        foreach ((string name, List<(int Row, int Position, double Value)> values) in conditions)
            members[name] = [.. values.OrderBy(value => (value.Row, value.Position)).Select(value => value.Value)];
        Point point = oracle.Point;
        for (int v = 0; v < point.Variables.Length; v++)
        {
            // A slope that points to no bound is what rounding has left of zero.
            VariableInfo variable = point.Variables[v];
            members[variable.Name] = [.. bounds[point.Offsets[v]..point.Offsets[v + 1]]
                .Select(slope => double.IsFinite(slope > 0 ? variable.Min : variable.Max) ? (sign * slope) + 0.0 : 0)];
        }

        return new DualValues(members);
    }
}

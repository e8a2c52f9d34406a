using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Tracking;

/// <summary>The multipliers behind the best bound, as the finish that proved it left them. They are zero for a bound that needs none.</summary>
internal sealed class DualRecord
{
    private double[] _conditions = [];
    private double[] _bounds = [];
    private int _conditionCount;
    private int _dimension;

    /// <summary>Whether the user asked for them. Otherwise there is no room for any.</summary>
    public bool IsWanted { get; private set; }

    /// <summary>The rate at which the minimum rises as a constant is added to each piece, through the rows of the constraints' parts in order.</summary>
    public Span<double> Conditions => _conditions.AsSpan(0, _conditionCount);

    /// <summary>The rate at which it rises with each unknown's bound.</summary>
    public Span<double> Bounds => _bounds.AsSpan(0, _dimension);

    /// <param name="oracle">The objective, or null if no multipliers are wanted.</param>
    public void Reset(DeclaredOracle? oracle)
    {
        (IsWanted, _conditionCount, _dimension) = (oracle is not null, 0, oracle?.Dimension ?? 0);
        foreach (Part part in oracle?.Parts ?? [])
            _conditionCount += part.Term.Kind == TermKind.Constraint ? part.Rows.Count : 0;
        Clear();
    }

    public void Clear()
    {
        Arrays.Cleared(ref _conditions, _conditionCount);
        Arrays.Cleared(ref _bounds, _dimension);
    }

    /// <summary>Arranges them by member, in the user's sign and by the right side of each condition as it is written.</summary>
    public DualValues ByMember(DeclaredOracle oracle)
    {
        double sign = oracle.Maximizes ? -1 : 1;
        Dictionary<string, List<(int Row, int Position, double Value)>> conditions = [];
        int next = 0;
        foreach (Part part in oracle.Parts.Where(part => part.Term.Kind == TermKind.Constraint))
        {
            conditions.TryAdd(part.Term.Name, []);
            for (int row = 0; row < part.Rows.Count; row++, next++)
            {
                if (part.ConditionOf(row) is (int memberRow, >= 0 and int position))
                    conditions[part.Term.Name].Add((memberRow, position, (-sign * part.RightSideSign(row) * _conditions[next]) + 0.0));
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
            members[variable.Name] = [.. _bounds[point.Offsets[v]..point.Offsets[v + 1]]
                .Select(slope => double.IsFinite(slope > 0 ? variable.Min : variable.Max) ? (sign * slope) + 0.0 : 0)];
        }

        return new DualValues(members);
    }
}

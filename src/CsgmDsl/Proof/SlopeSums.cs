using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>The slope of the Lagrangian along each variable, in twice the precision, and the sizes of the terms that make it up.</summary>
internal sealed class SlopeSums
{
    private double[] _heads = [];
    private double[] _tails = [];
    private double[] _linearSizes = [];
    private double[] _quadraticSizes = [];
    private double[] _conditionSizes = [];
    private (bool Down, bool Up)[] _blocked = [];
    private int _count;

    /// <summary>The slope, which is the multiplier of the variable's bounds.</summary>
    public double Slope(int variable) => new CompensatedSum(_heads[variable], _tails[variable]).Value;

    /// <summary>The sum of the sizes of all its terms.</summary>
    public double Size(int variable) => ObjectiveSize(variable) + _conditionSizes[variable];

    /// <summary>The part of that sum that comes from conditions.</summary>
    public double ConditionSize(int variable) => _conditionSizes[variable];

    /// <summary>Whether its terms can grow without limit while they cancel, as those of conditions and of P can.</summary>
    public bool CanSwell(int variable) => _conditionSizes[variable] + _quadraticSizes[variable] > 0;

    /// <summary>Whether its bounds, or conditions on it alone, leave a variable only one value.</summary>
    public bool IsPinned(int variable) => _blocked[variable] is (true, true);

    /// <summary>Whether the point is exactly on such a limit, on the side to which the slope descends.</summary>
    public bool IsBlocked(int variable, double slope) => slope > 0 ? _blocked[variable].Down : _blocked[variable].Up;

    public void Clear(int count)
    {
        _count = count;
        Arrays.Cleared(ref _heads, count);
        Arrays.Cleared(ref _tails, count);
        Arrays.Cleared(ref _linearSizes, count);
        Arrays.Cleared(ref _quadraticSizes, count);
        Arrays.Cleared(ref _conditionSizes, count);
        Arrays.Cleared(ref _blocked, count);
    }

    /// <summary>Begins a slope with the variable's cost and the pull of its own curvature, at the value <paramref name="x"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void Begin(int j, in Variable variable, double x, double pull)
    {
        _heads[j] = variable.Cost + pull;
        _tails[j] = Rounding.SumError(variable.Cost, pull);
        _linearSizes[j] = variable.CostSize + Math.Abs(pull);
        _blocked[j] = (x == variable.Lower, x == variable.Upper);
    }

    [MethodImpl(Jit.Inline)]
    public void AddQuadratic(int j, double entry, double x)
    {
        double product = entry * x;
        _tails[j] += Rounding.SumError(_heads[j], product) + Rounding.ProductError(entry, x);
        _heads[j] += product;
        _quadraticSizes[j] += Math.Abs(product);
    }

    [MethodImpl(Jit.Inline)]
    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double multiplier, bool isCondition) =>
        CompensatedRows.AddScaled(_heads, _tails, isCondition ? _conditionSizes : _linearSizes, multiplier, columns, values);

    /// <summary>Notes a hard row that has only this variable, and that the point meets exactly.</summary>
    public void Block(int j, in Row row, double coefficient)
    {
        _blocked[j].Up |= coefficient != 0 && double.IsInfinity(coefficient > 0 ? row.Upper : row.Lower);
        _blocked[j].Down |= coefficient != 0 && double.IsInfinity(coefficient > 0 ? row.Lower : row.Upper);
    }

    /// <summary>
    /// Opposed conditions with huge multipliers, or a point far along P's null space, make any cost a tiny share of its slope's terms.
    /// </summary>
    /// <returns>
    /// Share is the lesser of two: the largest share that is not the conditions' in a slope that has some, and the same for P.
    /// IsModerate tells whether the rounding of the conditions' largest part is small beside the objective's largest.
    /// </returns>
    [MethodImpl(Jit.Hot)]
    public (double Share, bool IsModerate) Proportion()
    {
        (double besideConditions, double besideQuadratic) = (-1, 0);
        (double conditions, double objective) = (0, 0);
        for (int j = 0; j < _count; j++)
        {
            double own = ObjectiveSize(j);
            double size = own + _conditionSizes[j];
            if (_conditionSizes[j] > 0 && own > besideConditions * size)
                besideConditions = own / size;
            if (_quadraticSizes[j] > 0)
                besideQuadratic = Math.Max(besideQuadratic, (_linearSizes[j] + _conditionSizes[j]) / size);
            conditions = _conditionSizes[j] > conditions && !IsPinned(j) ? _conditionSizes[j] : conditions;
            objective = own > objective ? own : objective;
        }

        // Where P's terms stand alone, they have nothing to hide.
        double share = Math.Min(besideConditions < 0 ? 1 : besideConditions, besideQuadratic > 0 ? besideQuadratic : 1);
        return (share, Rounding.Epsilon * conditions <= VisibleShare * objective);
    }

    private double ObjectiveSize(int variable) => _linearSizes[variable] + _quadraticSizes[variable];
}

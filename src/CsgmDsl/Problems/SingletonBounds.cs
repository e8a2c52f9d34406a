using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>The bounds of the variables, tightened by the linear conditions that have only one variable that is not fixed.</summary>
/// <remarks>They are found on first use, since that takes a pass over the conditions.</remarks>
internal sealed class SingletonBounds(Box box, ConstraintSet constraints)
{
    /// <summary>A variable that one pass fixes can leave another alone in a condition that the pass has been through.</summary>
    private const int MaxPasses = 4;

    /// <summary>
    /// Where two limits cross, one whose row is this many times steeper gives way. It is a big M, and the other sets the switch.
    /// </summary>
    private const double BigM = 1000;

    private (double Lower, double Upper)[] _intervals = [];

    /// <summary>The size of the slope in the row that gave each end.</summary>
    private (double Lower, double Upper)[] _slopes = [];
    private bool _areKnown;

    /// <summary>A variable's interval. Its ends are crossed if the conditions clash.</summary>
    public (double Lower, double Upper) this[int variable]
    {
        get
        {
            if (!constraints.Exists)
                return (box.Lower(variable), box.Upper(variable));
            if (!_areKnown)
                Find();
            return _intervals[variable];
        }
    }

    /// <summary>Call it when the problem has been loaded.</summary>
    public void Forget()
    {
        _areKnown = false;
        Arrays.Reserve(ref _intervals, constraints.Exists ? constraints.Oracle.Dimension : 0);
        Arrays.Reserve(ref _slopes, constraints.Exists ? constraints.Oracle.Dimension : 0);
    }

    public bool IsFixed(int variable) => this[variable] is var (lower, upper) && lower == upper;

    /// <summary>Moves each coordinate into its interval, unless that is empty.</summary>
    public void Clamp(Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            (double lower, double upper) = this[j];
            x[j] = lower <= upper ? Math.Clamp(x[j], lower, upper) + 0.0 : x[j];
        }
    }

    private void Find()
    {
        _areKnown = true;
        for (int j = 0; j < constraints.Oracle.Dimension; j++)
            (_intervals[j], _slopes[j]) = ((box.Lower(j), box.Upper(j)), (1, 1));
        bool fixedMore = true;
        for (int pass = 0; pass < MaxPasses && fixedMore; pass++)
        {
            fixedMore = false;
            foreach (Part part in constraints.Parts)
            {
                for (int row = 0; row < part.Rows.Count && part.Has(PartTraits.PiecewiseLinear); row++)
                    fixedMore |= Tighten(constraints.Oracle.Runner.Describe(part, row), part.Has(PartTraits.Equality));
            }
        }
    }

    /// <summary>Returns whether the condition fixed a variable.</summary>
    private bool Tighten(RowShape shape, bool isEquality)
    {
        if (shape.Nodes.Length > 0)
            return false;
        Form piece = shape.Piece;
        var data = default(CompensatedSum);
        (int variable, double slope) = (-1, 0);
        for (int e = 0; e < piece.Keys.Length; e++)
        {
            (int key, double factor) = (piece.Keys[e], piece.Factors[e]);
            if (key == Form.ConstantKey || factor == 0)
                data.Add(factor);
            else if (_intervals[key].Lower == _intervals[key].Upper)
                data.AddProduct(factor, _intervals[key].Lower);
            else if (variable < 0 || variable == key)
                (variable, slope) = (key, slope + factor);
            else
                return false;
        }

        double limit = -data.Value / slope;
        if (!double.IsFinite(limit))
            return false;
        ref (double Lower, double Upper) interval = ref _intervals[variable];
        ref (double Lower, double Upper) slopes = ref _slopes[variable];
        if ((isEquality || slope > 0) && limit < interval.Upper)
            (interval.Upper, slopes.Upper) = (limit, Math.Abs(slope));
        if ((isEquality || slope < 0) && limit > interval.Lower)
            (interval.Lower, slopes.Lower) = (limit, Math.Abs(slope));
        if (interval.Lower > interval.Upper && slopes.Lower >= BigM * slopes.Upper)
            interval.Lower = interval.Upper;
        if (interval.Lower > interval.Upper && slopes.Upper >= BigM * slopes.Lower)
            interval.Upper = interval.Lower;
        return interval.Lower == interval.Upper;
    }
}

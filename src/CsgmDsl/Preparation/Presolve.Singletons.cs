using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Proof;
using static CsgmDsl.Preparation.PreparationSettings.Presolving;

namespace CsgmDsl.Preparation;

// Constraints on one variable, which become bounds.
internal sealed partial class Presolve
{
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
            var rest = new CompensatedSum(row.Offset, row.OffsetTail);
            double size = double.IsInteger(row.Offset) ? 0 : row.OffsetSize;
            (int free, int entry) = (0, 0);
            for (int e = 0; e < columns.Length && free < 2; e++)
            {
                ref Interval interval = ref _intervals[columns[e]];
                if (!interval.IsFixed)
                {
                    (free, entry) = (free + 1, e);
                    continue;
                }

                rest.AddProduct(-values[e], interval.Lower);
                size += Tolerances.DataSize(values[e], interval.Lower);
            }

            double side = rest.Value;
            size += Math.Abs(side);

            if (free > 1)
                continue;
            double missed = free == 0
                ? Math.Max(row.Upper > 0 ? -side : 0, row.Lower < 0 ? side : 0)
                : Tighten(i, row, columns[entry], values[entry], side, size);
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

        if (interval.LowerRow == i || interval.UpperRow == i)
        {
            // An interval that is only rounding has no interior either.
            if (Math.Abs(coefficient) * (interval.Upper - interval.Lower) <= 4 * Rounding.Epsilon * size)
                (interval.Lower, interval.Upper) = caps ? (interval.Lower, interval.Lower) : (interval.Upper, interval.Upper);
            _singletons.Add((i, variable, coefficient));
        }
        return Math.Abs(coefficient) * Math.Max(caps ? bound - wanted : 0, floors ? wanted - bound : 0);
    }
}

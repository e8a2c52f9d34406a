using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Bounds that every feasible point keeps to, found by propagating the variables' own through the linear constraints.</summary>
/// <remarks>
/// They turn a leftover slope along a free variable into a finite charge (Neumaier and Shcherbina, 2004). The multipliers of a stable
/// system's early steps need that: they fall geometrically, far below what any iteration resolves.
/// </remarks>
internal sealed class ImpliedBounds
{
    /// <summary>Sweeps alternate in direction, so a chain of rows in either order is followed to its end.</summary>
    private const int Sweeps = 4;

    private Variable[] _variables = [];
    private bool _isKnown;

    /// <summary>Call it when the program has changed.</summary>
    public void Forget() => _isKnown = false;

    /// <summary>A variable, with each infinite bound replaced by an implied one if there is any.</summary>
    public Variable Of(ConicProgram program, int variable)
    {
        if (!_isKnown)
            Propagate(program);
        _isKnown = true;
        return _variables[variable];
    }

    private void Propagate(ConicProgram program)
    {
        program.Variables.CopyTo(Arrays.Reserve(ref _variables, program.Variables.Length));

        // The rows of a cone look like equalities, so only a program without cones is swept.
        int count = program.Cones.IsEmpty ? program.Rows.Length : 0;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int k = 0; k < count; k++)
            {
                int i = sweep % 2 == 0 ? k : count - 1 - k;
                Row row = program.Rows[i];
                if (row.IsHard && double.IsInfinity(row.Upper))
                    Tighten(program, i, sign: 1);
                if (row.IsHard && double.IsInfinity(row.Lower))
                    Tighten(program, i, sign: -1);
            }
        }
    }

    /// <summary>Uses sign·(a·x − b) ≤ 0, which bounds a variable if its term is the only one that can fall without limit.</summary>
    private void Tighten(ConicProgram program, int row, double sign)
    {
        ReadOnlySpan<int> columns = program.Columns(row);
        ReadOnlySpan<double> values = program.Values(row);
        (double least, double size, int endless) = (-sign * program.Rows[row].Offset, program.Rows[row].OffsetSize, -1);
        for (int e = 0; e < columns.Length; e++)
        {
            double term = LeastTerm(sign * values[e], _variables[columns[e]]);
            if (double.IsFinite(term))
                (least, size) = (least + term, size + Math.Abs(term));
            else if (endless >= 0)
                return;
            else
                endless = e;
        }

        double margin = (columns.Length + 4) * Rounding.Epsilon * size;
        for (int e = Math.Max(endless, 0); e < (endless < 0 ? columns.Length : endless + 1); e++)
        {
            ref Variable variable = ref _variables[columns[e]];
            double factor = sign * values[e];
            double limit = ((endless < 0 ? LeastTerm(factor, variable) : 0) - least + margin) / factor;
            if (factor > 0 && double.IsInfinity(variable.Upper) && double.IsFinite(limit))
                variable.Upper = limit;
            if (factor < 0 && double.IsInfinity(variable.Lower) && double.IsFinite(limit))
                variable.Lower = limit;
        }
    }

    private static double LeastTerm(double factor, in Variable variable) => factor == 0 ? 0 : factor * (factor > 0 ? variable.Lower : variable.Upper);
}

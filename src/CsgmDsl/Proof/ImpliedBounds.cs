using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Proof;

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
    private (bool AtMost, bool AtLeast)[] _senses = [];
    private (ConicProgram? Program, int Version) _known;

    /// <summary>A variable, with each infinite bound replaced by an implied one if there is any.</summary>
    public Variable Of(ConicProgram program, int variable)
    {
        if (_known != (program, program.Version))
            Propagate(program);
        _known = (program, program.Version);
        return _variables[variable];
    }

    private void Propagate(ConicProgram program)
    {
        program.Variables.CopyTo(Arrays.Reserve(ref _variables, program.Variables.Length));

        int count = program.Rows.Length;
        Span<(bool AtMost, bool AtLeast)> senses = Arrays.Reserve(ref _senses, count);
        for (int i = 0; i < count; i++)
        {
            Row row = program.Rows[i];
            senses[i] = (row.IsHard && double.IsInfinity(row.Upper), row.IsHard && double.IsInfinity(row.Lower));
        }

        // Of a cone's rows, only the two that bound it have a slack of known sign.
        foreach (Cone cone in program.Cones)
        {
            senses[cone.First..cone.End].Clear();
            (int first, int second) = cone.Geometry.BoundingRows;
            senses[cone.First + first] = senses[cone.First + second] = (true, false);
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int k = 0; k < count; k++)
            {
                int i = sweep % 2 == 0 ? k : count - 1 - k;
                if (senses[i].AtMost)
                    Tighten(program, i, sign: 1);
                if (senses[i].AtLeast)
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

    private static double LeastTerm(double factor, in Variable variable) =>
        factor == 0 ? 0 : factor * (factor > 0 ? variable.Lower : variable.Upper);
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using CsgmDsl.Proof;

namespace CsgmDsl.Preparation;

/// <summary>Copies what the presolve kept of a program into its standard form, as yet unscaled.</summary>
internal sealed class FormAssembly(Presolve presolve)
{
    /// <summary>An offset under this share of the numbers that made it is rounding.</summary>
    public const double Cancelled = 64 * Rounding.Epsilon;

    private int[] _ends = [];
    private int[] _order = [];
    private int[] _places = [];

    /// <summary>Whether no variable is fixed and the origin is zero, so that rows are copied as they are.</summary>
    private bool _keepsRows;

    private StandardForm Form => presolve.Form;

    [MethodImpl(Jit.Hot)]
    public void Run(ConicProgram program)
    {
        Form.Matrix.Reset(Form.Size, program.EntryCount + program.Quadratic.Length);
        Form.Constant = program.Constant.Value;
        Form.ClearCones();
        _keepsRows = program.Variables.Length == Form.Variables && !presolve.Origin.ContainsAnyExcept(0);
        AddVariables(program);
        AddQuadratic(program);
        foreach (ConicProgram.Block block in program.Blocks)
        {
            if (block.Cone < 0)
                AddRow(program, block.First);
        }

        foreach (Cone cone in program.Cones)
        {
            Form.AddCone(cone with { First = presolve.RowPlaces[cone.First] - Form.ConeStart });
            for (int i = cone.First; i < cone.End; i++)
                AddRow(program, i);
        }

        foreach ((int kept, _) in presolve.Pairs)
            Form.Lower[presolve.RowPlaces[kept]] = double.NegativeInfinity;
    }

    [MethodImpl(Jit.Hot)]
    private void AddVariables(ConicProgram program)
    {
        ReadOnlySpan<int> places = presolve.VariablePlaces;
        for (int j = 0; j < places.Length; j++)
        {
            (Variable variable, int k, (double lower, double upper)) = (program.Variables[j], places[j], presolve.Bounds(j));
            double at = presolve.Origin[j];
            Form.Constant += (variable.Cost * at) + (0.5 * variable.Curvature * (at - variable.Centre) * (at - variable.Centre));
            if (k >= 0)
            {
                (Form.Lower[k], Form.Upper[k]) = (lower - at, upper - at);
                Form.Diagonal[k] = variable.Curvature;
                Form.Linear[k] = variable.Cost + (variable.Curvature * (at - variable.Centre));
            }
        }
    }

    /// <summary>Sorts P's entries into columns, and adds up those that repeat.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddQuadratic(ConicProgram program)
    {
        ReadOnlySpan<QuadraticEntry> entries = program.Quadratic;
        ReadOnlySpan<int> places = presolve.VariablePlaces;
        ReadOnlySpan<double> origin = presolve.Origin;
        Span<int> ends = Arrays.Cleared(ref _ends, entries.IsEmpty ? 0 : Form.Variables + 1);
        foreach ((int i, int j, double value) in entries)
        {
            double half = i == j ? 0.5 * value : value;
            Form.Constant += half * origin[i] * origin[j];
            if (places[i] >= 0)
                Form.Linear[places[i]] += half * origin[j];
            if (places[j] >= 0)
                Form.Linear[places[j]] += half * origin[i];
            if (places[i] >= 0 && i == j)
                Form.Diagonal[places[j]] += value;
            else if (places[i] >= 0 && places[j] >= 0)
                ends[places[j] + 1]++;
        }

        for (int k = 1; k < ends.Length; k++)
            ends[k] += ends[k - 1];
        Span<int> order = Arrays.Reserve(ref _order, entries.Length);
        for (int e = 0; e < entries.Length; e++)
        {
            if (entries[e].Row != entries[e].Column && places[entries[e].Row] >= 0 && places[entries[e].Column] >= 0)
                order[ends[places[entries[e].Column]]++] = e;
        }

        Arrays.Reserve(ref _places, ends.Length);
        for (int k = 0, next = 0; k < Form.Variables; k++)
        {
            (int end, int length) = (entries.IsEmpty ? 0 : ends[k], 0);
            Form.Matrix.BeginColumn(end - next, out Span<int> indices, out Span<double> values);
            for (; next < end; next++)
            {
                int i = places[entries[order[next]].Row];
                if (_places[i] >= length || indices[_places[i]] != i)
                    (indices[length], values[length], _places[i]) = (i, 0, length++);
                values[_places[i]] += entries[order[next]].Value;
            }

            Form.Matrix.EndColumn(length);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddRow(ConicProgram program, int i)
    {
        (Row row, int k) = (program.Rows[i], presolve.RowPlaces[i]);
        ReadOnlySpan<int> places = presolve.VariablePlaces;
        ReadOnlySpan<int> columns = program.Columns(i);
        ReadOnlySpan<double> coefficients = program.Values(i);
        if (k < 0)
        {
            // A row with a single multiplier is a linear cost.
            for (int e = 0; !row.IsHard && e < columns.Length; e++)
            {
                if (places[columns[e]] >= 0)
                    Form.Linear[places[columns[e]]] += row.Lower * coefficients[e];
            }

            return;
        }

        Form.Matrix.BeginColumn(columns.Length, out Span<int> indices, out Span<double> values);
        (double offset, double size, int length) = (row.Offset, row.OffsetSize, columns.Length);
        if (_keepsRows)
        {
            columns.CopyTo(indices);
            coefficients.CopyTo(values);
        }
        else
        {
            ReadOnlySpan<double> origin = presolve.Origin;
            var exact = new CompensatedSum(row.Offset, row.OffsetTail);
            (length, size) = (0, double.IsInteger(row.Offset) ? 0 : size);
            for (int e = 0; e < columns.Length; e++)
            {
                (int place, double at) = (places[columns[e]], origin[columns[e]]);
                if (place >= 0)
                    (indices[length], values[length++]) = (place, coefficients[e]);
                if (at == 0)
                    continue;
                exact.AddProduct(-coefficients[e], at);
                size += place >= 0 ? Math.Abs(coefficients[e] * at) : Tolerances.DataSize(coefficients[e], at);
            }

            offset = exact.Value;
        }

        Form.Matrix.EndColumn(length);
        Form.IsCancelled[k] = Math.Abs(offset) <= Cancelled * size;
        (Form.Lower[k], Form.Upper[k], Form.Diagonal[k], Form.Linear[k]) = (row.Lower, row.Upper, row.Softness, offset);
    }
}

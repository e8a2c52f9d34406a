using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Programs.Lowering;

/// <summary>
/// Writes vᵀMv and keeps M's sparsity: into P if it stands in the objective, and otherwise as a cone over the rows of M's factor.
/// </summary>
internal sealed class QuadraticForms(ProgramWriter writer)
{
    /// <summary>The share of its diagonal that is first added to a singular matrix, to keep the pivots clear of rounding.</summary>
    private const double FirstLift = 16 * Rounding.Epsilon;

    private const double LiftGrowth = 16;

    /// <summary>A pivot under this share of its diagonal entry stands for a direction in which M is zero.</summary>
    private const double NullPivot = 1e-12;

    private SparseLdl? _factor;
    private int[] _variables = [];
    private int[] _uses = [];
    private double[] _factors = [];
    private int[] _starts = [];
    private int[] _rows = [];
    private double[] _offDiagonal = [];
    private double[] _diagonal = [];
    private double[] _lifted = [];
    private double[] _floors = [];

    public IInterrupt? Interrupt { get; set; }

    public void AddToObjective(double weight, QuadraticMatrix matrix, FormList v)
    {
        NameOperands(v);
        ConicProgram program = writer.Program;
        for (int k = 0; k < matrix.Values.Length; k++)
        {
            (int i, int j) = (matrix.Rows[k], matrix.Columns[k]);
            double both = i != j && _variables[i] == _variables[j] ? 2 : 1;
            program.AddQuadratic(_variables[i], _variables[j], 2 * both * weight * matrix.Values[k] * _factors[i] * _factors[j]);
        }

        for (int j = 0; matrix.Shift > 0 && j < v.Count; j++)
        {
            double amount = weight * matrix.Shift * _factors[j] * _factors[j];
            program.AddQuadratic(_variables[j], _variables[j], 2 * amount);
            program.AddConvexification(new Convexification(_variables[j], amount, -1));
        }
    }

    /// <summary>vᵀMv ≤ a·b, with a, b ≥ 0.</summary>
    public void AtMost(QuadraticMatrix matrix, FormList v, Form a, Form b)
    {
        NameOperands(v);
        if (!TryFactor(matrix, v.Count, out SparseLdl factor))
            return;
        ConicProgram program = writer.Program;
        int first = program.Rows.Length;
        writer.NoteRounding();
        writer.AddSlack(a);
        writer.AddSlack(b, 0.5);
        Form column = writer.Blank(v.Count, out Span<int> keys, out Span<double> values);
        for (int k = 0; k < v.Count; k++)
        {
            int length = factor.Column(k, keys, values, out double pivot);
            bool isNull = matrix.Shift == 0;
            for (int e = 0; e < length; e++)
            {
                isNull &= _diagonal[keys[e]] == 0 || pivot * values[e] * values[e] <= NullPivot * _diagonal[keys[e]];
                (keys[e], values[e]) = (_variables[keys[e]], values[e] * _factors[keys[e]]);
            }

            if (!isNull)
                writer.AddSlack(new Form(column.Keys[..length], column.Factors[..length]), Math.Sqrt(pivot));
        }

        if (program.Rows.Length == first + 2)
            writer.AddSlack(default);
        for (int j = 0; matrix.Shift > 0 && j < v.Count; j++)
            program.AddConvexification(new Convexification(_variables[j], matrix.Shift * _factors[j] * _factors[j], program.Cones.Length));
        program.AddCone(ConeKind.Rotated, program.Rows.Length - first);
    }

    /// <summary>Makes each operand a multiple of one variable.</summary>
    private void NameOperands(FormList v)
    {
        Arrays.Reserve(ref _variables, v.Count);
        Arrays.Reserve(ref _factors, v.Count);
        SetHomes(v);
        for (int j = 0; j < v.Count; j++)
        {
            Form operand = v[j].Keys is [>= 0] ? v[j] : writer.Named(v[j]);
            (_variables[j], _factors[j]) = (operand.Keys[0], operand.Factors[0]);
        }
    }

    /// <summary>
    /// Where an operand has just one variable that no other operand has, puts that variable's home where it cancels the constant.
    /// </summary>
    private void SetHomes(FormList v)
    {
        Span<Variable> variables = writer.Program.Variables;
        Arrays.Grow(ref _uses, variables.Length);
        CountUses(v, 1);
        for (int j = 0; j < v.Count; j++)
        {
            Form operand = v[j];
            (int own, int count, double constant) = (0, 0, 0);
            for (int e = 0; e < operand.Keys.Length; e++)
            {
                constant += operand.Keys[e] == Form.ConstantKey ? operand.Factors[e] : 0;
                if (operand.Keys[e] >= 0 && operand.Factors[e] != 0 && _uses[operand.Keys[e]] == 1)
                    (own, count) = (e, count + 1);
            }

            if (count != 1 || constant == 0 || !double.IsFinite(constant / operand.Factors[own]))
                continue;
            ref Variable variable = ref variables[operand.Keys[own]];
            variable.Home = Math.Clamp(-constant / operand.Factors[own], variable.Lower, variable.Upper);
        }

        CountUses(v, -1);
    }

    private void CountUses(FormList v, int step)
    {
        for (int j = 0; j < v.Count; j++)
        {
            Form operand = v[j];
            for (int e = 0; e < operand.Keys.Length; e++)
            {
                if (operand.Keys[e] >= 0 && operand.Factors[e] != 0)
                    _uses[operand.Keys[e]] += step;
            }
        }
    }

    private bool TryFactor(QuadraticMatrix matrix, int size, out SparseLdl factor)
    {
        Span<int> starts = Arrays.Cleared(ref _starts, size + 1);
        Span<int> rows = Arrays.Reserve(ref _rows, matrix.Values.Length);
        Span<double> offDiagonal = Arrays.Reserve(ref _offDiagonal, matrix.Values.Length);
        Span<double> diagonal = Arrays.Cleared(ref _diagonal, size);
        int count = 0;
        for (int j = 0, k = 0; j < size; starts[++j] = count)
        {
            for (; k < matrix.Values.Length && matrix.Columns[k] == j; k++)
            {
                if (matrix.Rows[k] == j)
                    diagonal[j] = matrix.Values[k];
                else
                    (rows[count], offDiagonal[count++]) = (matrix.Rows[k], matrix.Values[k]);
            }
        }

        factor = _factor ??= new SparseLdl();
        if (factor.Analyse(size, starts, rows[..count], long.MaxValue, Interrupt) != AnalysisOutcome.Ready)
            return false;
        Span<double> lifted = Arrays.Reserve(ref _lifted, size);
        Span<double> floors = Arrays.Reserve(ref _floors, size);
        for (double lift = 0; ; lift = Math.Max(FirstLift, LiftGrowth * lift))
        {
            for (int j = 0; j < size; j++)
            {
                // A zero on the diagonal of a semidefinite matrix has an empty row, and any pivot serves it.
                lifted[j] = (diagonal[j] + matrix.Shift) * (1 + lift) is double entry and > 0 ? entry : 1;
                floors[j] = FirstLift * lifted[j];
            }

            if (!factor.Factor(offDiagonal[..count], lifted, floors, 1, extended: false, Interrupt))
                return false;
            if (factor.RepairedPivots == 0 || lift > 1)
                return true;
        }
    }
}

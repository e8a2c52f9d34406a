using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Programs.Lowering;

/// <summary>
/// Writes affine forms into a <see cref="ConicProgram"/>, as costs, rows and cones, and does the arithmetic on such forms.
/// </summary>
/// <remarks>The forms that it returns stay valid until <see cref="BeginPiece"/>.</remarks>
internal sealed class ProgramWriter(ConicProgram program)
{
    /// <summary>
    /// The key of a constant that is zero, and that stands in a condition's piece only so that each row learns its sensitivity to it.
    /// </summary>
    public const int PerturbationKey = int.MaxValue;

    /// <summary>Coefficients of one variable that cancel to this share of their sizes leave only rounding.</summary>
    private const double Cancelled = 2 * Rounding.Epsilon;

    /// <summary>A form that is longer than this gets a variable of its own before it is copied into several rows.</summary>
    private const int ShortForm = 6;

    private readonly FormList _forms = new();
    private int[] _places = [];
    private int _condition;
    private bool _isRounded;

    public ConicProgram Program => program;

    /// <summary>Starts the rows of one piece, for the condition with this number or for the objective.</summary>
    [MethodImpl(Jit.Inline)]
    public void BeginPiece(int condition, bool isRounded = false)
    {
        _forms.Clear();
        _condition = condition;
        _isRounded = isRounded;
    }

    /// <summary>Marks the rest of the piece's rows as holding a rounded number.</summary>
    public void NoteRounding() => _isRounded = true;

    /// <summary>a·b, which marks the rest of the piece's rows if it is rounded.</summary>
    [MethodImpl(Jit.Inline)]
    public double Times(double a, double b)
    {
        _isRounded |= Rounding.ProductError(a, b) != 0;
        return a * b;
    }

    public Form Number(double value) => Single(Form.ConstantKey, value);

    public Form Single(int key, double factor = 1)
    {
        _forms.Push(key, factor);
        return _forms[_forms.Count - 1];
    }

    public Form NewVariable(double lower = double.NegativeInfinity) => Single(program.AddVariable(lower));

    /// <summary>The sum of <paramref name="count"/> new variables. <see cref="Term"/> picks one out.</summary>
    public Form NewVariables(int count, double lower = double.NegativeInfinity)
    {
        Form sum = Blank(count, out Span<int> keys, out Span<double> factors);
        for (int k = 0; k < count; k++)
            (keys[k], factors[k]) = (program.AddVariable(lower), 1);
        return sum;
    }

    public static Form Term(Form form, int position) => new(form.Keys.Slice(position, 1), form.Factors.Slice(position, 1));

    /// <summary>A form for the caller to fill.</summary>
    public Form Blank(int length, out Span<int> keys, out Span<double> factors)
    {
        _forms.Push(length, out keys, out factors);
        return new Form(keys, factors);
    }

    public Form Scaled(double factor, Form form) => Combine(factor, form, 0, default);

    public Form Difference(Form left, Form right) => Combine(1, left, -1, right);

    /// <summary>a·first + b·second.</summary>
    [MethodImpl(Jit.Hot)]
    public Form Combine(double a, Form first, double b, Form second)
    {
        int length = first.Keys.Length;
        Form sum = Blank(length + second.Keys.Length, out Span<int> keys, out Span<double> factors);
        for (int e = 0; e < length; e++)
            (keys[e], factors[e]) = (first.Keys[e], Times(a, first.Factors[e]));
        for (int e = 0; e < second.Keys.Length; e++)
            (keys[length + e], factors[length + e]) = (second.Keys[e], Times(b, second.Factors[e]));
        return sum;
    }

    /// <summary>The form itself if it is short, and otherwise a variable that equals it.</summary>
    public Form Shortened(Form form) => form.Keys.Length <= ShortForm ? form : Named(form);

    /// <summary>A new variable that equals the form.</summary>
    public Form Named(Form form)
    {
        Form variable = NewVariable();
        Equal(form, variable);
        return variable;
    }

    [MethodImpl(Jit.Hot)]
    public void AddCost(double weight, Form form)
    {
        for (int e = 0; e < form.Keys.Length; e++)
        {
            bool isRounded = _isRounded || Rounding.ProductError(weight, form.Factors[e]) != 0;
            if (form.Keys[e] == Form.ConstantKey)
                program.AddConstant(weight * form.Factors[e], isRounded);
            else if (form.Keys[e] >= 0)
                program.AddCost(form.Keys[e], weight * form.Factors[e], isRounded);
        }
    }

    /// <summary>Adds a row's function of the form to the objective. A square of one variable needs no row.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddRow(Form form, double lower, double upper, double softness = 0, double scale = 1, SmoothKind smooth = SmoothKind.None)
    {
        program.BeginRow(form.Keys.Length, out Span<int> columns, out Span<double> values);
        var offset = default(CompensatedSum);
        (double offsetSize, double sensitivity) = (0, 0);
        (int length, bool ascends) = (0, true);
        ReadOnlySpan<int> keys = form.Keys;
        ReadOnlySpan<double> factors = form.Factors[..keys.Length];
        for (int e = 0, last = -1; e < keys.Length; e++)
        {
            int key = keys[e];
            double factor = scale == 1 ? factors[e] : Times(scale, factors[e]);
            if (key == Form.ConstantKey)
            {
                offset.Add(-factor);
                offsetSize += Math.Abs(factor);
            }
            else if (key == PerturbationKey)
            {
                sensitivity += factor;
            }
            else if (factor != 0)
            {
                (columns[length], values[length++]) = (key, factor);
                ascends &= key > last;
                last = key;
            }
        }

        if (!ascends)
            length = MergeRepeats(columns[..length], values);
        var row = new Row(offset.Value, offsetSize, lower, upper, softness, smooth) { OffsetTail = offset.Tail, IsRounded = _isRounded };
        if (length == 1 && softness > 0 && double.IsInfinity(lower))
            program.AddSquare(columns[0], values[0] * values[0] / softness, row.Offset / values[0]);
        else
            program.EndRow(length, row, new RowOrigin(_condition, sensitivity));
    }

    /// <summary>The form level + slope·(x − point), less an epigraph variable if there is one. Its constants are exact.</summary>
    [MethodImpl(Jit.Hot)]
    public Form Tangent(double level, ReadOnlySpan<double> slope, ReadOnlySpan<double> point, int epigraph = -1)
    {
        int n = slope.Length;
        Form form = Blank(n + (epigraph < 0 ? 2 : 3), out Span<int> keys, out Span<double> factors);
        var constant = new CompensatedSum(level, 0);
        for (int j = 0; j < n; j++)
        {
            (keys[j], factors[j]) = (j, slope[j]);
            constant.AddProduct(-slope[j], point[j]);
        }

        (keys[n], factors[n]) = (Form.ConstantKey, constant.Value);
        (keys[n + 1], factors[n + 1]) = (Form.ConstantKey, constant.Tail);
        if (epigraph >= 0)
            (keys[^1], factors[^1]) = (epigraph, -1);
        return form;
    }

    public void AtMostZero(Form form) => AddRow(form, 0, double.PositiveInfinity);

    public void AtMost(Form left, Form right) => AtMostZero(Difference(left, right));

    public void Equal(Form left, Form right) => AddRow(Difference(left, right), double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// Makes <paramref name="scale"/> times the form the next slack of a cone that <see cref="ConicProgram.AddCone"/> will close.
    /// </summary>
    public void AddSlack(Form form, double scale = 1) => AddRow(form, double.NegativeInfinity, double.PositiveInfinity, 0, -scale);

    /// <summary>a·b ≥ u², with a, b ≥ 0.</summary>
    public void RotatedCone(Form a, Form b, Form u)
    {
        AddSlack(a);
        AddSlack(b, 0.5);
        AddSlack(u);
        program.AddCone(ConeKind.Rotated, 3);
    }

    /// <summary>b·exp(a/b) ≤ c.</summary>
    public void ExponentialCone(Form a, Form b, Form c) => ThreeRows(ConeKind.Exponential, a, b, c, 0);

    /// <summary>a^exponent·b^(1 − exponent) ≥ |u|, with a, b ≥ 0.</summary>
    public void PowerCone(Form a, Form b, Form u, double exponent)
    {
        if (exponent == 0.5)
            RotatedCone(a, b, u);
        else
            ThreeRows(ConeKind.Power, a, b, u, exponent);
    }

    /// <summary>Newton's system mixes the three rows, so each would be as long as all together.</summary>
    private void ThreeRows(ConeKind kind, Form a, Form b, Form c, double exponent)
    {
        a = Shortened(a);
        b = Shortened(b);
        c = Shortened(c);
        AddSlack(a);
        AddSlack(b);
        AddSlack(c);
        program.AddCone(kind, 3, exponent);
    }

    [MethodImpl(Jit.Hot)]
    private int MergeRepeats(Span<int> columns, Span<double> values)
    {
        // A stale place is harmless, since it counts only if the column found there is the same.
        Arrays.Grow(ref _places, program.Variables.Length);
        (int length, bool cancelled) = (0, false);
        for (int e = 0; e < columns.Length; e++)
        {
            ref int place = ref _places[columns[e]];
            if (place >= length || columns[place] != columns[e])
            {
                place = length++;
                (columns[place], values[place]) = (columns[e], values[e]);
                continue;
            }

            double sum = values[place] + values[e];
            _isRounded |= Rounding.SumError(values[place], values[e]) != 0;
            values[place] = Math.Abs(sum) <= Cancelled * Math.Abs(values[e]) ? 0 : sum;
            cancelled |= values[place] == 0;
        }

        if (!cancelled)
            return length;
        int kept = 0;
        for (int e = 0; e < length; e++)
        {
            if (values[e] != 0)
                (columns[kept], values[kept++]) = (columns[e], values[e]);
        }

        return kept;
    }
}

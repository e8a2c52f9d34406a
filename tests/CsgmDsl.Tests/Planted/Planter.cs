using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Planted;

/// <summary>Builds a random problem whose status and optimum are known from the Karush-Kuhn-Tucker conditions.</summary>
/// <remarks>
/// Each term and constraint gets a subgradient and a multiplier at a planted point, and a linear cost cancels their sum exactly.
/// An infeasible problem has one more constraint, which cancels the constraints' sum and misses it by a margin: a Farkas certificate.
/// In an unbounded one the cost falls along a ray that changes no atom and tightens no constraint.
/// </remarks>
internal sealed class Planter
{
    /// <summary>How far a piece's value and its tangent may lie apart, as a share of its size. It covers the rounding of both.</summary>
    private const double Accuracy = 1e-13;

    private static readonly Function[] Functions = Enum.GetValues<Function>();

    /// <summary>Where each cone's functions begin. A problem draws from one cone, or from all.</summary>
    private static readonly Function[] Families = [Function.Abs, Function.Square, Function.Norm2, Function.Exp, Function.FourthPower, (Function)Functions.Length];

    private readonly Random _random;
    private readonly Tangents _tangents;
    private readonly Function[] _palette;
    private readonly PlantedSum _atPoint;
    private readonly double[] _gradient;
    private readonly double _scale;
    private double _value;
    private double _size;

    public Planter(int seed)
    {
        _random = new Random(seed);
        Expected = (seed % 10) switch { 8 => SolveStatus.Infeasible, 9 => SolveStatus.Unbounded, _ => SolveStatus.Optimal };
        Layout = new Layout(_random, Expected == SolveStatus.Unbounded);
        _tangents = new Tangents(_random, Layout.IsDegenerate);
        IsMaximised = _random.Next(6) == 0;
        _palette = IsMaximised ? _random.GetItems(PlantedProfit.Functions, _random.Next(1, 4)) : Palette();
        _atPoint = new PlantedSum(Layout.Starting(Layout.Point));
        _gradient = new double[Layout.Count];
        _scale = Layout.Scale();
        Data = Layout.Starting(Start());

        int n = Layout.Count;
        bool constrained = Expected == SolveStatus.Infeasible || _random.Next(4) > 0;
        if (constrained)
            AddConstraints(n);
        AddBounds(constrained && Coin());
        if (Expected == SolveStatus.Infeasible)
            AddContradiction();
        if (IsMaximised)
            AddTerm(Function.Max);
        for (int k = constrained && _random.Next(4) == 0 ? 0 : 1 + _random.Next(n <= 8 && _random.Next(8) == 0 ? 30 * n : 3 * n); k > 0; k--)
            AddTerm(_random.Next(4) == 0 ? Function.Abs : Pick());
        AddCost();
    }

    public SolveStatus Expected { get; }

    /// <summary>Whether it is to be solved as a <see cref="PlantedProfit"/>.</summary>
    public bool IsMaximised { get; }

    public Layout Layout { get; }

    public PlantedData Data { get; }

    /// <summary>The value at the planted point.</summary>
    public double Optimum { get; private set; }

    /// <summary>How far the true optimum may be from <see cref="Optimum"/>.</summary>
    public double Uncertainty => Accuracy * _size * _scale;

    public override string ToString() => $"{Expected}{(IsMaximised ? ", maximised" : "")}, {Layout}, {string.Join(" ", _palette.Distinct())}";

    private bool Coin() => _random.Next(2) == 0;

    private double Quarters() => _random.Next(1, 17) / 4.0;

    private double Multiplier() => Layout.IsDegenerate && Coin() ? 0 : Quarters();

    private double Margin() => Math.ScaleB(1, -_random.Next(11));

    private Function Pick() => _palette[_random.Next(_palette.Length)];

    private Function[] Palette()
    {
        int family = _random.Next(Families.Length);
        Function[] choices = family == Families.Length - 1 ? Functions[1..] : Functions[(int)Families[family]..(int)Families[family + 1]];
        bool wholeVariable = Layout.FreeCount == Layout.Count && Layout.Count <= 30 && !Layout.IsShifted;
        return _random.GetItems([.. choices.Where(f => wholeVariable || !Tangents.TakesVariable(f))], _random.Next(1, 5));
    }

    /// <summary>Zero, or some way from the point. Exponentials and powers start where they are finite.</summary>
    private double[] Start()
    {
        bool steep = _palette.Any(f => f >= Function.Exp);
        double distance = _random.Next(4) switch { 0 => 1, 1 => steep ? 3 : 1000, _ => 0 };
        return Table(Layout.Count, j => (steep ? Layout.Origin[j] : 0) + (distance * ((2 * _random.NextDouble()) - 1)));
    }

    /// <summary>Adds factor·a to the gradient, and makes sure that nothing was rounded.</summary>
    private void Accumulate(double factor, double[] a)
    {
        for (int j = 0; j < a.Length; j++)
        {
            (double before, double product) = (_gradient[j], factor * a[j]);
            double sum = _gradient[j] += product;
            if (Math.FusedMultiplyAdd(factor, a[j], -product) != 0 || sum - before != product || sum - product != before)
                throw new InvalidOperationException("The planted gradient is not exact.");
        }
    }

    /// <summary>A piece whose subgradient enters the gradient times <paramref name="multiplier"/>, with its value and size before scaling.</summary>
    private (Piece Piece, double Value, double Size) Plant(Function function, double multiplier, double scale)
    {
        bool whole = Tangents.TakesVariable(function);
        Tangent tangent = whole ? Tangents.QuadForm(Layout.Point, Table(_random.Next(1, Layout.Count + 2), _ => Layout.Direction())) : _tangents.Draw(function);
        double[][] directions = Table(tangent.Arguments.Length, k => whole ? Table(Layout.Count, j => j == k ? 1.0 : 0) : Layout.Direction());
        for (int k = 0; k < directions.Length; k++)
        {
            Accumulate(multiplier * tangent.Slopes[k], directions[k]);
            for (int j = 0; whole && j < directions.Length; j++)
                tangent.Matrix[k, j] *= Layout.Units[k] * Layout.Units[j];
        }

        // A homogeneous function can trade the size of its arguments against its weight.
        int degree = Tangents.Degree(function);
        double inner = degree > 0 && Coin() ? Layout.Scale() : 1;
        AffineRow[] arguments = Table(directions.Length, k => Layout.Row(directions[k], tangent.Arguments[k], inner));
        var piece = new Piece(function, arguments, scale * tangent.Weight / Math.Pow(inner, degree), tangent.Parameter)
        {
            Matrix = tangent.Matrix,
            Slopes = [.. tangent.Slopes.Select(slope => scale * (1 + Math.Abs(slope)) / inner)],
        };
        double value = _atPoint.ValueOf(piece) / scale;
        double size = Math.Abs(value) + tangent.Arguments.Zip(tangent.Slopes, (a, slope) => (1 + Math.Abs(a)) * (1 + Math.Abs(slope))).Sum();
        _size += Math.Abs(multiplier) * size;
        return (piece with { Multiplier = Math.Abs(multiplier) * _scale / scale, Unit = scale * size }, value, size);
    }

    private void AddTerm(Function function)
    {
        double weight = Layout.IsDegenerate && _random.Next(8) == 0 ? 0 : Quarters();
        (Piece piece, double value, _) = Plant(function, weight, _scale);
        Data.Terms.Add(piece with { Weight = weight * piece.Weight });
        _value += weight * value;
    }

    private void AddConstraints(int n)
    {
        int curved = Coin() ? 1 + _random.Next(Math.Min(n, 12)) : 0;
        int count = curved + _random.Next(2 * n);
        for (int k = 0; k < count; k++)
            AddInequality(k < curved ? Pick() : Function.Affine, active: _random.Next(Layout.IsDegenerate ? count : 2 * count) < n);
        for (int k = _random.Next((n / 3) + 2); k > 0; k--)
        {
            (double[] a, double multiplier, double scale) = (Layout.Direction(), Layout.Eighths(3), Layout.Scale());
            Accumulate(multiplier, a);
            Data.Equalities.Add(Linear(a, 0, scale) with { Multiplier = Math.Abs(multiplier) * _scale / scale });
        }
    }

    private void AddInequality(Function function, bool active)
    {
        (double multiplier, double scale) = (active ? Multiplier() : 0, Layout.Scale());
        (Piece piece, double value, double size) = Plant(function, multiplier, scale);

        // A constant limit can leave a constraint with no interior, which only a degenerate problem is given.
        double[] a = function == Function.Affine || (Coin() && (Layout.IsDegenerate || !active)) ? new double[Layout.Count] : Layout.Direction();
        a = Layout.WithRise(a, Coin() ? 0 : Quarters());
        Accumulate(-multiplier, a);

        // A value that is not exact is rounded up, so that the point is feasible. The shift decides how coarse an offset is.
        double limit = value + (active ? 0 : Quarters());
        double coarseness = Math.ScaleB(1, Math.ILogB(size + Math.Abs(Atoms.Dot(a, Layout.Point))) - 48);
        if (function >= Function.Exp)
        {
            limit = coarseness * (Math.Ceiling(limit / coarseness) + 1);
            _size += multiplier * 2 * coarseness / Accuracy;
        }

        Data.Inequalities.Add(piece with { Limit = Layout.Row(a, limit, scale) });
    }

    private void AddBounds(bool onFree)
    {
        for (int j = 0; j < Layout.Count; j++)
        {
            double x = Layout.Point[j];
            if (j >= Layout.FreeCount)
            {
                _gradient[j] -= x == 0 ? Multiplier() : 0;
                continue;
            }

            double Room() => !onFree ? double.PositiveInfinity : _random.Next(5) switch { 0 => 0, 1 or 2 => Quarters(), _ => double.PositiveInfinity };
            (double below, double above) = (Layout.Ray[j] < 0 ? double.PositiveInfinity : Room(), Layout.Ray[j] > 0 ? double.PositiveInfinity : Room());
            (Data.Lower[j], Data.Upper[j]) = ((x - below) / Layout.Units[j], (x + above) / Layout.Units[j]);
            _gradient[j] += (above == 0 ? Multiplier() : 0) - (below == 0 ? Multiplier() : 0);
        }
    }

    private void AddContradiction()
    {
        Data.Inequalities.Add(Linear([.. _gradient.Select(g => -g)], Margin(), Layout.Scale()));
        if (Coin())
            Array.Clear(_gradient);
    }

    private void AddCost()
    {
        double[] cost = [.. _gradient.Select(g => -g)];
        double optimum = _random.Next(50) == 0 ? 0 : _random.Next(1, 800) / (Coin() ? 8.0 : -8.0);
        Piece piece = Linear(Layout.WithRise(cost, -Margin()), optimum - _value, _scale);
        Data.Terms.Add(piece);
        Optimum = optimum * _scale;

        // The offset is a rounded sum of a product for each variable.
        _size += Math.Abs(optimum) + (Layout.Count * 2.3e-16 / Accuracy * piece.Arguments[0].Size(_atPoint.Free, _atPoint.Positive));
    }

    private Piece Linear(double[] a, double value, double scale) =>
        new(Function.Affine, [Layout.Row(a, value)], scale) { Slopes = [scale], Unit = scale * (1 + a.Sum(Math.Abs)) };
}

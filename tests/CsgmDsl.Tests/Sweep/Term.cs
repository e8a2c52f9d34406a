using static System.FormattableString;

namespace CsgmDsl.Tests.Sweep;

/// <summary>Each is convex, so the concave atoms come negated.</summary>
internal enum Atom
{
    Linear,
    Abs,
    NormInf,
    Huber,
    Square,
    QuadForm,
    Norm2,
    QuadOverLin,
    Power,
    NegatedRoot,
    Exp,
    NegatedLog,
    Softplus,
    LogSumExp,
    NegatedEntropy,
    RelativeEntropy,
    NegatedGeoMean,
}

/// <summary>Weight·Atom(Operands). It is evaluated from the definitions, without the library's atoms.</summary>
/// <param name="Parameter">The exponent of a power or a root, or Huber's δ.</param>
internal sealed record Term(Atom Atom, double Weight, Affine[] Operands, double Parameter = 0)
{
    public double[][] Matrix { get; init; } = [];

    public bool IsPiecewiseLinear => Atom is Atom.Linear or Atom.Abs or Atom.NormInf;

    /// <summary>The operands that must not be negative.</summary>
    public Affine[] Domain => Atom switch
    {
        Atom.QuadOverLin => Operands[1..],
        Atom.Power => HasEvenExponent ? [] : Operands,
        Atom.NegatedRoot or Atom.NegatedLog or Atom.NegatedEntropy or Atom.RelativeEntropy or Atom.NegatedGeoMean => Operands,
        _ => [],
    };

    private bool HasEvenExponent => Parameter > 0 && double.IsEvenInteger(Parameter);

    public static Term Linear(Affine operand) => new(Atom.Linear, 1, [operand]);

    public Term Times(double factor) => this with { Weight = Affine.Product(Weight, factor) };

    /// <summary>The operands, each computed exactly and then rounded.</summary>
    public double[] OperandsAt(Rational[] x) => Array.ConvertAll(Operands, operand => operand.At(x).Rounded());

    /// <summary>The value for these operands. One that is outside the domain counts as on its edge.</summary>
    public double ValueOf(double[] v) => Weight * Atom switch
    {
        Atom.Linear => v[0],
        Atom.Abs or Atom.NormInf => v.Max(Math.Abs),
        Atom.Huber => Math.Abs(v[0]) <= Parameter ? v[0] * v[0] / 2 : Parameter * (Math.Abs(v[0]) - (Parameter / 2)),
        Atom.Square => v[0] * v[0],
        Atom.QuadForm => Rational.Dot(v, Array.ConvertAll(Matrix, row => Rational.Dot(row, Rational.Of(v)))).Rounded(),
        Atom.Norm2 => v.Aggregate(0.0, double.Hypot),
        Atom.QuadOverLin => v[0] == 0 ? 0 : v[0] * v[0] / Edge(v[1]),
        Atom.Power => Math.Pow(HasEvenExponent ? v[0] : Edge(v[0]), Parameter),
        Atom.NegatedRoot => -Math.Pow(Edge(v[0]), Parameter),
        Atom.Exp => Math.Exp(v[0]),
        Atom.NegatedLog => -Math.Log(Edge(v[0])),
        Atom.Softplus => LogOfSum([0, v[0]]),
        Atom.LogSumExp => LogOfSum(v),
        Atom.NegatedEntropy => v[0] <= 0 ? 0 : v[0] * Math.Log(v[0]),
        Atom.RelativeEntropy => v[0] <= 0 ? 0 : v[0] * Math.Log(v[0] / Edge(v[1])),
        _ => -v.Aggregate(1.0, (product, value) => product * Math.Pow(Edge(value), 1.0 / v.Length)),
    };

    /// <summary>The size of the numbers that the atom itself adds up.</summary>
    public double SizeOf(double[] v) => Atom switch
    {
        Atom.Linear => 0,
        Atom.QuadForm => Weight * Matrix.Zip(v, (row, value) => Math.Abs(value) * new Affine(row, 0).Size(v)).Sum(),
        Atom.NegatedGeoMean => -ValueOf(v) * (1 + v.Where(value => value > 0).Sum(value => Math.Abs(Math.Log(value)) / v.Length)),
        _ => Math.Abs(ValueOf(v)),
    };

    /// <summary>Σₖ max |f(v ± move(k)·eₖ) − f(v)|, which is Σₖ |∂f/∂vₖ|·move(k) where that slope is finite.</summary>
    public double Change(double[] v, Func<Affine, double> move)
    {
        double value = ValueOf(v);
        double[] moved = [.. v];
        double ChangeOf(int k, double step)
        {
            moved[k] = v[k] + step;
            double change = Math.Abs(ValueOf(moved) - value);
            moved[k] = v[k];
            return double.IsFinite(change) ? change : 0;
        }

        return Operands.Select(move).Select((step, k) => Math.Max(ChangeOf(k, step), ChangeOf(k, -step))).Sum();
    }

    public override string ToString()
    {
        string matrix = string.Concat(Matrix.Select(row => $"[{string.Join(", ", row.Select(entry => Invariant($"{entry:R}")))}], "));
        string parameter = Parameter == 0 ? "" : Invariant($"; {Parameter:R}");
        return Invariant($"{Weight:R} * {(Atom == Atom.Linear ? "" : Atom)}({matrix}{string.Join<Affine>(", ", Operands)}{parameter})");
    }

    private static double Edge(double value) => Math.Max(value, 0);

    private static double LogOfSum(double[] v)
    {
        double largest = v.Max();
        return largest + Math.Log(v.Sum(value => Math.Exp(value - largest)));
    }
}

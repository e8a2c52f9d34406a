using static System.FormattableString;

namespace CsgmDsl.Tests.Sweep;

/// <summary>Slopes·x + Constant. An operation whose result no double holds gives NaN, and such a problem is drawn again.</summary>
internal sealed record Affine(double[] Slopes, double Constant)
{
    public bool IsExact => !double.IsNaN(Constant) && !Array.Exists(Slopes, double.IsNaN);

    /// <summary>slope·x[index] + constant, in <paramref name="count"/> variables.</summary>
    public static Affine Single(int count, int index, double slope = 1, double constant = 0) =>
        new(Draws.Table(count, j => j == index ? slope : 0), constant);

    public static double Product(double a, double b) => Math.FusedMultiplyAdd(a, b, -(a * b)) == 0 ? a * b : double.NaN;

    public Rational At(Rational[] x) => Rational.Dot(Slopes, x) + Constant;

    /// <summary>Σ |terms|.</summary>
    public double Size(double[] x) => Math.Abs(Constant) + Slopes.Zip(x, (slope, value) => Math.Abs(slope * value)).Sum();

    public Affine Times(double factor) => new(Array.ConvertAll(Slopes, slope => Product(slope, factor)), Product(Constant, factor));

    /// <summary>Adds slope·(z − value), for a new last variable z.</summary>
    public Affine With(double slope, double value) =>
        new([.. Slopes, slope], value == 0 ? Constant : (Constant - ((Rational)slope * value)).Exactly());

    public override string ToString()
    {
        IEnumerable<string> terms = Slopes.Index().Where(term => term.Item != 0).Select(term => Invariant($"{term.Item:R}*x{term.Index}"));
        string sum = string.Join(" + ", Constant == 0 ? terms.DefaultIfEmpty("0") : terms.Append(Invariant($"{Constant:R}")));
        return sum.Replace("+ -", "- ", StringComparison.Ordinal);
    }
}

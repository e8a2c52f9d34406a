using CsgmDsl;

namespace PaperTables;

/// <summary>An immutable vector, so that the comparison methods read like their formulas. They are counted, not timed.</summary>
public readonly struct Vec(params double[] elements)
{
    public double[] Elements { get; } = elements;

    public double Norm => Math.Sqrt(Atoms.SumSquares(Elements));

    public static Vec operator +(Vec a, Vec b) => new([.. a.Elements.Zip(b.Elements, (x, y) => x + y)]);

    public static Vec operator -(Vec a, Vec b) => a + -1 * b;

    public static Vec operator *(double factor, Vec a) => new(Array.ConvertAll(a.Elements, x => factor * x));

    /// <summary>Nr conv {p, g}: the point between the two that is nearest to zero.</summary>
    public static Vec ShortestBetween(Vec p, Vec g)
    {
        Vec gap = p - g;
        double squared = Atoms.SumSquares(gap.Elements);
        return squared == 0 ? p : p - Math.Clamp(Atoms.Dot(p.Elements, gap.Elements) / squared, 0, 1) * gap;
    }
}

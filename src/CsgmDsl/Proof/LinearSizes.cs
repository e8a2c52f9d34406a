using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>Adds up the sizes that the tolerance of a linear condition is made of.</summary>
internal struct LinearSizes
{
    private double _terms;
    private double _fixedSlopes;
    private bool _hasFraction;

    /// <summary>Σ |aⱼ| over the variables that are not fixed.</summary>
    public double Slopes { get; private set; }

    /// <summary>
    /// Σ |aⱼ·xⱼ| + |b|. If every variable is fixed, it is at least min(1, Σ |aⱼ|), so that b may be the rounding of a zero.
    /// </summary>
    public readonly double Terms => Slopes > 0 || !_hasFraction ? _terms : Math.Max(_terms, Math.Min(1, _fixedSlopes));

    public void AddConstant(double size, bool isWhole)
    {
        _terms += isWhole ? 0 : size;
        _hasFraction |= !isWhole;
    }

    public void Add(double factor, double value, bool isFixed)
    {
        _terms += isFixed ? DataSize(factor, value) : Math.Abs(factor * value);
        if (isFixed)
            _fixedSlopes += Math.Abs(factor);
        else
            Slopes += Math.Abs(factor);
    }
}

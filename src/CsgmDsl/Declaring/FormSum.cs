using CsgmDsl.Numerics;

namespace CsgmDsl;

/// <summary>Adds up the terms of a quadratic form. Those of a singular form cancel, and rounding must not leave it negative.</summary>
internal struct FormSum
{
    private double _total;
    private double _magnitude;

    public void Add(double term)
    {
        _total += term;
        _magnitude += Math.Abs(term);
    }

    public readonly double Total(int unknowns) =>
        _total < 0 && -_total / _magnitude <= Rounding.OfQuadraticForm(unknowns) ? 0 : _total;
}

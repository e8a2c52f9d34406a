namespace CsgmDsl.Finishing;

/// <summary>Judges a run of the r-algorithm by its stretches. While it converges, the spread of their values falls geometrically.</summary>
internal sealed class Pace
{
    private double _leastSpread;
    private double _value;
    private int _sinceHalved;
    private int _idle;
    private int _quiet;
    private int _wild;

    /// <summary>
    /// Whether the run has nothing more to give: the values are down to rounding, or have long stopped falling, or are flying
    /// apart. The last happens when the minimisers stretch away without limit, and the metric has grown long in that direction.
    /// </summary>
    public bool IsSpent => _quiet >= 3 || _idle >= 30 || _wild >= 2;

    /// <summary>Whether the value keeps falling while the spread does not, as it does along a curved valley with steep sides.</summary>
    public bool IsCreeping => _sinceHalved >= 8 && _idle < 3;

    public void Reset(double value) => (_leastSpread, _value, _sinceHalved, _idle, _quiet, _wild) = (double.PositiveInfinity, value, 0, 0, 0, 0);

    /// <param name="value">The lowest value after the stretch.</param>
    /// <param name="spread">How far above that the stretch has been.</param>
    /// <param name="noise">A difference that rounding could make.</param>
    public void Observe(double value, double spread, double noise)
    {
        double gain = _value - value;
        bool halved = spread < 0.5 * _leastSpread;
        _sinceHalved = halved ? 0 : _sinceHalved + 1;
        _idle = halved || gain > noise + (0.01 * Math.Min(spread, _leastSpread)) ? 0 : _idle + 1;
        _quiet = spread <= noise ? _quiet + 1 : 0;
        _wild = spread > 1e3 * _leastSpread && gain < _leastSpread ? _wild + 1 : 0;
        (_leastSpread, _value) = (halved ? spread : _leastSpread, value);
    }
}

using static CsgmDsl.Methods.Dilation.DilationSettings;

namespace CsgmDsl.Methods.Dilation;

/// <summary>Judges a run of the r-algorithm by its epochs. While it converges, the spread of their values falls geometrically.</summary>
internal sealed class ConvergenceMonitor
{
    private double _leastSpread;
    private double _value;
    private int _sinceHalved;
    private int _idle;
    private int _atRounding;
    private int _diverging;

    /// <summary>
    /// Whether the run has nothing more to give: the values are down to rounding, or have long stopped falling, or are flying
    /// apart. The last happens when the minimisers stretch away without limit, and the metric has grown long in that direction.
    /// </summary>
    public bool IsExhausted => _atRounding >= EpochsAtRounding || _idle >= MaxIdleEpochs || _diverging >= DivergingEpochs;

    /// <summary>Whether the value keeps falling while the spread does not, as it does along a curved valley with steep sides.</summary>
    public bool IsCreeping => _sinceHalved >= CreepingEpochs && _idle < RecentEpochs;

    public void Reset(double value)
    {
        (_leastSpread, _value) = (double.PositiveInfinity, value);
        (_sinceHalved, _idle, _atRounding, _diverging) = (0, 0, 0, 0);
    }

    /// <param name="value">The lowest value after the epoch.</param>
    /// <param name="spread">How far above that the epoch has been.</param>
    /// <param name="noise">A difference that rounding could make.</param>
    public void Observe(double value, double spread, double noise)
    {
        double gain = _value - value;
        bool halved = spread < 0.5 * _leastSpread;
        _sinceHalved = halved ? 0 : _sinceHalved + 1;
        _idle = halved || gain > noise + (UsefulGain * Math.Min(spread, _leastSpread)) ? 0 : _idle + 1;
        _atRounding = spread <= noise ? _atRounding + 1 : 0;
        _diverging = spread > DivergingSpread * _leastSpread && gain < _leastSpread ? _diverging + 1 : 0;
        (_leastSpread, _value) = (halved ? spread : _leastSpread, value);
    }
}

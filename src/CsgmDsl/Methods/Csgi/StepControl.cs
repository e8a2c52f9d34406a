using static CsgmDsl.Methods.Csgi.CsgiSettings;

namespace CsgmDsl.Methods.Csgi;

/// <summary>
/// Chooses the factor on the step size after each round of a sweep, from what the round gained and what its scatter cost.
/// </summary>
/// <remarks>
/// The scatter's cost comes back when the step shrinks, whereas a drift that is cut short is lost. So the step is held while
/// it gains even a little. A gain that stays in proportion to the step means that the minimum is still far off.
/// </remarks>
internal struct StepControl()
{
    private double _growth = LeastGrowth;
    private double _lastRate;
    private double _lastFactor;
    private bool _wasSteady;

    /// <summary>Whether the step seems much too short, so that a small gain says nothing of convergence.</summary>
    public readonly bool IsClimbing => _wasSteady || _growth > LeastGrowth;

    /// <summary>Whether a round lost no more than the scatter that its longer step brought, so that the step deserves another.</summary>
    public readonly bool IsSettling(double gain, double scatter) => _wasSteady && gain > -SettlingLoss * scatter;

    /// <summary>The factor after a round that lost ground. It also takes back any growth beyond the least.</summary>
    public double Retreat()
    {
        double factor = RetreatFactor * LeastGrowth / _growth;
        this = new StepControl();
        return factor;
    }

    /// <param name="step">The round's step size.</param>
    /// <param name="gain">How far the value at the mean fell.</param>
    /// <param name="scatter">How far the mean value lay above it.</param>
    /// <param name="mayHold">Whether enough evaluations remain to shrink the step later.</param>
    public double Next(double step, double gain, double scatter, bool mayHold)
    {
        // The round after a shrink gains the scatter that it sheds, which is no sign of a drift.
        double rate = gain / step;
        bool steady = _lastFactor >= 1 && _lastRate > 0 && rate > SteadyRate * _lastRate && gain > SteadyGain * scatter;
        bool grows = steady || (gain > 0 && gain > GrowingGain * scatter);
        double factor = grows ? _growth : mayHold && (gain > HoldingGain * scatter || IsSettling(gain, scatter)) ? 1 : ShrinkFactor;

        _growth = grows && gain > SurgingGain * scatter ? Math.Min(4 * _growth, MaxGrowth)
            : steady && _lastFactor > 1 ? Math.Min(2 * _growth, MaxSteadyGrowth)
            : LeastGrowth;
        (_lastRate, _lastFactor, _wasSteady) = (rate, factor, steady);
        return factor;
    }
}

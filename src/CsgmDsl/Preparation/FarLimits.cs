using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Preparation.PreparationSettings.Far;

namespace CsgmDsl.Preparation;

/// <summary>
/// Tells which bounds and inequalities lie so far from the start, beside the rest of the data, that they are left out until they bind.
/// </summary>
/// <remarks>
/// Leaving limits out relaxes the problem, so its multipliers still prove a bound. Kept in, a limit of 1e10 that is meant never to bind
/// sets the scales, and draws the central path halfway out to itself.
/// </remarks>
internal sealed class FarLimits
{
    private const int Bias = 1023;

    /// <summary>Whether some limit's distance has each binary exponent.</summary>
    private readonly bool[] _occupied = new bool[(2 * Bias) + 2];
    private double _scale;
    private double _outerReach;
    private double _farReach;

    /// <summary>Limits that lie further than this are left out.</summary>
    public double Reach { get; private set; }

    /// <summary>
    /// Whether there are outer limits: not far, but clearly beyond the needs. Far from the origin, one that lies twice as far is remote.
    /// </summary>
    public bool CanNarrow { get; private set; }

    public bool Exist => double.IsFinite(Reach);

    public void Clear()
    {
        Array.Clear(_occupied);
        _scale = 0;
    }

    /// <summary>Notes how far the start is from something that the solution must meet or come near to.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddNeed(double distance) => _scale = distance > _scale ? distance : _scale;

    /// <summary>Notes how far inside a limit the start lies. A negative distance is a need.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddLimit(double distance)
    {
        if (distance <= 0)
            AddNeed(-distance);
        else if (distance < double.PositiveInfinity)
            _occupied[Rounding.Exponent(distance) + Bias] = true;
    }

    /// <summary>Sets the reach at the first wide gap in the distances, above the largest need or, if there is none, above 1.</summary>
    /// <param name="allAreOuter">
    /// Whether every limit that the start clears is an outer one. In skewed units a near limit can draw a point far along the null
    /// space of a quadratic form, whose rounding grows with the square of that distance.
    /// </param>
    public void Choose(bool allAreOuter)
    {
        int needs = Rounding.Exponent(_scale > 0 ? _scale : 1) + Bias;
        _outerReach = ReachFrom(allAreOuter ? 0 : needs, OuterGapExponent);
        Reach = _farReach = ReachFrom(needs, GapExponent);
        CanNarrow = _outerReach < Reach;
    }

    /// <summary>Draws the reach in to the first gap of any note, once.</summary>
    public void Narrow() => (Reach, CanNarrow) = (_outerReach, false);

    /// <summary>Moves the reach out to the next gap: any of note among the outer limits, and beyond them a wide one.</summary>
    public void Widen()
    {
        int gap = Reach < _farReach ? OuterGapExponent : GapExponent;
        Reach = ReachFrom(Array.IndexOf(_occupied, true, Rounding.Exponent(Reach) + Bias), gap);
        CanNarrow = false;
    }

    private double ReachFrom(int last, int gap)
    {
        int next;
        while ((next = Array.IndexOf(_occupied, true, last + 1)) >= 0 && next - last < gap)
            last = next;
        return next < 0 ? double.PositiveInfinity : Math.ScaleB(1, last + 1 - Bias);
    }
}

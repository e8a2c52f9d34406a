using CsgmDsl.Methods;

namespace CsgmDsl.Tests.Support;

/// <summary>Limits for an algorithm that runs by itself.</summary>
internal sealed class FixedLimits : ILimits
{
    public bool IsInterrupted { get; init; }

    public int Remaining { get; set; } = int.MaxValue;

    public bool Stopped => IsInterrupted || Remaining <= 0;

    public bool IsRequested() => IsInterrupted;

    public double ToleranceAt(double value) => 1e-8 * Math.Abs(value);

    public void CountShare(double share)
    {
    }
}

using CsgmDsl.Numerics;

namespace CsgmDsl.Methods;

/// <summary>All that an algorithm knows of a solve's limits.</summary>
internal interface ILimits : IInterrupt
{
    /// <summary>Whether no more evaluations will be made, for whatever reason.</summary>
    bool Stopped { get; }

    /// <summary>The evaluations that are left.</summary>
    int Remaining { get; }

    /// <summary>The gap that is accepted at a value.</summary>
    double ToleranceAt(double value);

    /// <summary>Records a pass over a share of the rows. Shares add up to evaluations.</summary>
    void CountShare(double share);
}

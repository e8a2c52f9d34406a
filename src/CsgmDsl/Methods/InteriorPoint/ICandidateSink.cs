using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Takes what the iterations produce, in the variables and rows of the program, and says when it is enough.</summary>
internal interface ICandidateSink : IInterrupt
{
    /// <summary>Whether the candidates so far answer the question.</summary>
    bool IsSettled { get; }

    bool WatchesIterates { get; }

    /// <summary>The gap at which candidates become worth checking.</summary>
    double Tolerance(double value);

    /// <summary>Returns false if correcting the point's feasibility might help.</summary>
    bool OfferPoint(ReadOnlySpan<double> x);

    /// <summary>Returns false if correcting the multipliers' balance might help. The judge may change them.</summary>
    bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y);

    /// <summary>Tells that polishing and correcting have done what they can, so that a tolerable point may now do.</summary>
    void Concede();

    void CountIteration(double estimatedGap);

    /// <summary>Takes an iterate that is no candidate.</summary>
    void Observe(ReadOnlySpan<double> x, Span<double> y);
}

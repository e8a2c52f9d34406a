using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// What the interior-point solver needs of its caller. Points hold the program's first <c>Dimension</c> variables, within their bounds.
/// </summary>
internal interface IConicHost : IInterrupt
{
    /// <summary>Takes the solver's evidence.</summary>
    Judge Judge { get; }

    /// <summary>A guess at the solution, within the bounds, or empty.</summary>
    ReadOnlySpan<double> WarmStart => default;

    /// <summary>Whether every iterate should be shown to the judge, at the cost of about two more passes over the rows.</summary>
    bool WatchesIterates { get; }

    /// <summary>Evaluates the functions that the program was made from. The reading is valid until the next call.</summary>
    Reading Read(ReadOnlySpan<double> x);

    /// <summary>Called once an iteration, with an estimate of the gap, or NaN while the iterations are about something else.</summary>
    void CountIteration(double estimatedGap);
}

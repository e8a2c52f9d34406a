using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>How well a point meets the constraints, from worst to best.</summary>
internal enum Fit
{
    Infeasible,

    /// <summary>Well enough if nothing better can be had, as when the constraints themselves clash in their last digits.</summary>
    Tolerable,
    Feasible,

    /// <summary>No constraint is missed at all.</summary>
    Exact,
}

/// <summary>What the caller's own functions say of a point.</summary>
/// <param name="Value">The objective, or +∞ outside its domain.</param>
/// <param name="Fit">How well it meets the constraints.</param>
/// <param name="RestsOnRounding">Whether it fits only because its rows hold numbers so large that their rounding is not tiny.</param>
internal readonly record struct Assessment(double Value, Fit Fit, bool RestsOnRounding = false);

/// <summary>What the interior-point solver needs of its caller. Points hold the program's first <c>Dimension</c> variables, within their bounds.</summary>
internal interface IConicHost : IInterrupt
{
    /// <summary>A bound that is known without a proof, such as zero for a sum of squares, or −∞.</summary>
    double KnownBound { get; }

    /// <summary>A guess at the solution, within the bounds, or empty.</summary>
    ReadOnlySpan<double> WarmStart => default;

    /// <summary>Whether every iterate should be shown to <see cref="Observe"/>, at the cost of about two more passes over the rows.</summary>
    bool WatchesIterates { get; }

    /// <summary>The gap that counts as optimal at a value.</summary>
    double Tolerance(double value);

    /// <summary>Judges a candidate by the functions that the program was made from.</summary>
    Assessment Assess(ReadOnlySpan<double> x);

    /// <summary>Called once an iteration, with an estimate of the gap, or NaN while the iterations are about something else.</summary>
    void CountIteration(double estimatedGap);

    /// <summary>Takes an iterate and a proved bound, which may be −∞. The solver's own course does not depend on this.</summary>
    void Observe(ReadOnlySpan<double> x, double bound);
}

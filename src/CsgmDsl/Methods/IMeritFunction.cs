using CsgmDsl.Problems;

namespace CsgmDsl.Methods;

/// <summary>
/// The function that a subgradient method minimises, and two of its evaluations. It is +∞ where it overflows, and once the solve has
/// stopped.
/// </summary>
internal interface IMeritFunction : IOracle
{
    /// <summary>The stability centre: the evaluation of least merit, from which a method starts.</summary>
    Sample Centre { get; }

    /// <summary>The merit of <see cref="Centre"/>.</summary>
    double CentreValue { get; }

    /// <summary>The last evaluation that was finite.</summary>
    Sample Last { get; }

    /// <summary>The size of the first value of the objective that is not zero.</summary>
    double ValueScale { get; }

    /// <summary>Whether the centre has fallen so far that the function must be unbounded.</summary>
    bool HasDiverged { get; }

    double ValueOf(Sample sample);

    void GradientOf(Sample sample, Span<double> gradient);
}

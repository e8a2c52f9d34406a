using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// Turns a sample into the one number that a subgradient method minimises: the objective, a term for the constraints, and regularisation.
/// </summary>
internal sealed class MeritFunction(Box box, SlopeRecord slopes)
{
    /// <summary>What a unit of weighted violation costs.</summary>
    public double Penalty { get; private set; }

    /// <summary>Whether the objective is left out, to find a feasible point.</summary>
    public bool IsPhaseOne { get; private set; }

    /// <summary>What sets the constraints' slopes in place of the exact penalty, if anything.</summary>
    public AugmentedLagrangian? Lagrangian { get; private set; }

    /// <summary>Whether the method projects its steps onto the box, which takes the place of <see cref="BoxPenalty"/>.</summary>
    public bool IsProjected { get; private set; }

    public BoxPenalty BoxPenalty { get; } = new();

    public ProximalTerm Proximal { get; } = new();

    public OracleRounding OracleRounding { get; } = new(slopes);

    public void Reset(int dimension)
    {
        UseExactPenalty(1);
        IsProjected = false;
        BoxPenalty.Reset(box.Exists ? dimension : 0);
        Proximal.Reset();
        OracleRounding.Reset();
    }

    /// <summary>The objective plus <paramref name="penalty"/> times the weighted violation.</summary>
    public void UseExactPenalty(double penalty) => (Penalty, IsPhaseOne, Lagrangian) = (penalty, false, null);

    /// <summary>The weighted violation alone.</summary>
    public void UsePhaseOne() => (IsPhaseOne, Lagrangian) = (true, null);

    /// <summary>The objective, with the slopes of an augmented Lagrangian.</summary>
    public void UseLagrangian(AugmentedLagrangian lagrangian) => (Penalty, IsPhaseOne, Lagrangian) = (1, false, lagrangian);

    /// <summary>For the rest of the solve, subgradients leave out the slopes that the box blocks. It needs a diagonal metric.</summary>
    public void UseProjection() => IsProjected = box.Exists;

    public double ValueOf(Sample sample) =>
        IsPhaseOne ? sample.Violation : sample.Value + (Penalty * sample.Violation) + sample.Regularisation;

    public void GradientOf(Sample sample, Span<double> gradient)
    {
        if (IsPhaseOne)
            sample.ViolationGradient.CopyTo(gradient);
        else if (sample.Violation > 0 || Lagrangian is not null)
            Vectors.Combine(gradient, sample.Gradient, Penalty, sample.ViolationGradient);
        else
            sample.Gradient.CopyTo(gradient);
        if (sample.Regularisation > 0 && Proximal.IsOn && !IsPhaseOne)
            Proximal.AddSlope(sample.Point, gradient);
        if (IsProjected)
            box.DropOutwardSlopes(sample.Point, gradient);
    }

    /// <summary>The regularisation at a point whose penalised value is <paramref name="value"/>.</summary>
    public double RegularisationAt(ReadOnlySpan<double> point, double value) =>
        (Proximal.IsOn ? Proximal.At(point, value) : 0) + OracleRounding.At(point);
}

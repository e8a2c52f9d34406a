namespace CsgmDsl.Tests.Guards;

/// <summary>The way by which a problem is solved. Only the last takes the interior-point finish.</summary>
public enum Route
{
    /// <summary>The simplex method where it applies, and space dilation after it.</summary>
    Simplex,
    Dilation,

    /// <summary>As a hand-written oracle, which takes no constraints.</summary>
    Hidden,
    Default,
}

public enum Grade
{
    Proved,
    Unproved,

    /// <summary>A false status, or a bound above the optimum.</summary>
    False,
}

/// <summary>A problem that is hard on rounding, with an answer that is known without the solver.</summary>
/// <param name="Optimum">The least value: −∞ if it is unbounded, +∞ if it is infeasible.</param>
/// <param name="Solve">Solves the declared objective.</param>
/// <param name="Oracle">Makes its oracle, or is null if it has constraints.</param>
/// <param name="Start">The start for that oracle.</param>
internal sealed record StressProblem(
    double Optimum, Func<SolveOptions, SolveResult> Solve, Func<IOracle>? Oracle = null, double[]? Start = null)
{
    /// <summary>Whether the conditions clash by so little that they may be taken as met.</summary>
    public bool ClashesSlightly { get; init; }

    /// <summary>How far the rounding of the data can have moved the optimum.</summary>
    public double Uncertainty { get; init; }

    public SolveResult Run(Route route)
    {
        var options = new SolveOptions { MaxEvaluations = 20_000, Omit = Omit.InteriorPoint };
        return route switch
        {
            Route.Simplex => Solve(options),
            Route.Default => Solve(options with { Omit = Omit.Nothing }),
            Route.Dilation => Solve(options with { Omit = Omit.InteriorPoint | Omit.Simplex }),
            _ => Solver.Minimize(HandWritten.Hiding(Oracle!()), Start, options),
        };
    }

    public Grade Mark(SolveResult result)
    {
        double slack = double.IsFinite(Optimum) ? (1e-11 * Math.Abs(Optimum)) + Uncertainty : 0;
        bool? right = result.LowerBound > Optimum + slack ? false : result.Status switch
        {
            SolveStatus.Optimal => double.IsFinite(Optimum)
                && Math.Abs(result.Value - Optimum) <= slack + (1e-8 * (Optimum == 0 ? 1 : Math.Abs(Optimum))),
            SolveStatus.Unbounded => double.IsNegativeInfinity(Optimum),
            SolveStatus.Infeasible => double.IsPositiveInfinity(Optimum) || ClashesSlightly,
            _ => null,
        };
        return right switch { true => Grade.Proved, false => Grade.False, null => Grade.Unproved };
    }
}

using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Stages;

/// <summary>The options of a solve, and what its stages have learnt about how to go on. </summary>
internal sealed class Route(ProblemData problem)
{
    public SolveOptions Options { get; private set; } = SolveOptions.Default;

    /// <summary>Whether the interior point is to finish: the rows can be seen, and its factor has not been found too large.</summary>
    public bool UsesInteriorPoint { get; set; }

    /// <summary>Whether the simplex method is the first finish.</summary>
    public bool UsesSimplex { get; private set; }

    /// <summary>Whether the solve is left to methods that see only values and subgradients.</summary>
    public bool UsesSubgradients => Options.Method is null && !UsesInteriorPoint;

    public bool UsesDilation => UsesSubgradients && problem.AllowsDense && Uses(Omit.AnyFinish);

    /// <summary>Whether the centre is the start point, and so probably the vertex that solved similar data.</summary>
    public bool StartsAtVertex { get; set; }

    /// <summary>The names behind the Farkas certificate that the judge accepted, if it did.</summary>
    public Conflict? Conflict { get; set; }

    /// <summary>Whether some stage has found the problem to look infeasible or unbounded.</summary>
    public bool SuspectsNoOptimum { get; set; }

    public void Start(SolveOptions options)
    {
        Options = options;
        bool finishes = options.Method is null && Uses(Omit.AnyFinish);
        UsesInteriorPoint = finishes && problem.HasConicForm && Uses(Omit.InteriorPoint);
        UsesSimplex = finishes && problem.IsPiecewiseLinear && problem.AllowsDense && Uses(Omit.Simplex)
            && (!UsesInteriorPoint || FinishCosts.FavourSimplex(problem));
        (SuspectsNoOptimum, StartsAtVertex) = (false, false);
        Conflict = null;
    }

    /// <summary>Drops the reference to the caller's options.</summary>
    public void Release() => Options = SolveOptions.Default;

    public bool Uses(Omit part) => (Options.Omit & part) == 0;
}

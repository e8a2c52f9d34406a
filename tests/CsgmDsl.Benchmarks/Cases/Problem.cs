namespace CsgmDsl.Benchmarks.Cases;

internal enum ProblemKind
{
    Median,
    Minimax,
    Cvar,
    Denoising,
}

/// <summary>The arrays that every solver starts from. A fit adds an intercept; a portfolio has no targets; a signal has empty rows.</summary>
internal sealed record Problem(ProblemKind Kind, double[][] Rows, double[] Targets)
{
    public int Columns => Rows[0].Length;

    /// <summary>How many numbers the rows and the targets hold.</summary>
    public long Numbers => ((long)Rows.Length * Columns) + Targets.Length;

    public string Size => Kind == ProblemKind.Denoising ? $"{Targets.Length:N0} variables" : $"{Rows.Length:N0} × {Columns}";

    /// <summary>Goes from the arrays to a proved optimum with a new objective. This is the call that is timed.</summary>
    public SolveResult Solve(SolveOptions? options = null) => Kind switch
    {
        ProblemKind.Median => new MedianFit(Rows, Targets).Solve(options),
        ProblemKind.Minimax => new MinimaxFit(Rows, Targets).Solve(options),
        ProblemKind.Denoising => new TotalVariation(Targets).Solve(options),
        _ => new CvarPortfolio(Rows).Solve(options),
    };
}

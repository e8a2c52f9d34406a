namespace CsgmDsl.Solving.Stages;

internal enum FindingKind
{
    /// <summary>Nothing beyond the best point and the bound.</summary>
    None,

    /// <summary>A checked Farkas certificate: no point meets the constraints.</summary>
    FarkasCertificate,

    /// <summary>A checked ray of feasible points, along which the objective falls without limit.</summary>
    Ray,

    /// <summary>The values fell by many orders of magnitude, until overflow or rounding stopped them.</summary>
    Divergence,
}

/// <summary>What a stage has learnt about the problem, beyond the best point and the bound. Any finding ends the solve.</summary>
/// <param name="Kind">The evidence.</param>
/// <param name="Conflicts">With a Farkas certificate, the names of the constraints and variables that it rests on.</param>
/// <param name="Clash">Their rows, where the certificate tells them.</param>
internal readonly record struct Finding(FindingKind Kind, string[]? Conflicts = null, ConflictingRow[]? Clash = null)
{
    public static Finding None => default;

    public static Finding Ray => new(FindingKind.Ray);

    public static Finding Divergence => new(FindingKind.Divergence);

    public bool Exists => Kind != FindingKind.None;

    public static Finding Infeasibility(string[] conflicts) => new(FindingKind.FarkasCertificate, conflicts);
}

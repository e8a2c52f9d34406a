namespace CsgmDsl.Programs.Cones;

/// <summary>
/// The cones that a block of rows can be confined to. A switch over them has no default, so the compiler finds a missing kind.
/// </summary>
internal enum ConeKind
{
    Rotated,
    Exponential,
    Power,
}

/// <summary>Adjacent rows whose slack, b − Ax, lies in a cone, and whose multipliers lie in its dual.</summary>
/// <param name="Kind">The cone.</param>
/// <param name="First">Its first row.</param>
/// <param name="Count">The number of its rows, at least 3.</param>
/// <param name="Exponent">A power cone's α, strictly between 0 and 1.</param>
internal readonly record struct Cone(ConeKind Kind, int First, int Count, double Exponent = 0)
{
    public int End => First + Count;

    public ConeGeometry Geometry => Kind switch
    {
        ConeKind.Rotated => RotatedCone.Instance,
        ConeKind.Exponential => ExponentialCone.Instance,
        ConeKind.Power => PowerCone.Instance,
    };
}

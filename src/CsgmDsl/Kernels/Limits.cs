namespace CsgmDsl.Kernels;

/// <summary>The sizes past which a problem is refused.</summary>
internal static class Limits
{
    public const int Variables = 10_000_000;

    /// <summary>Rows of one member.</summary>
    public const int Rows = 1_000_000_000;

    /// <summary>Packed numbers of one member: 8 GB.</summary>
    public const int Values = 1_000_000_000;
}

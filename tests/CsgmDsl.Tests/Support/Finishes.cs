namespace CsgmDsl.Tests.Support;

/// <summary>Options that send a declared objective to a finish that it would not take by default.</summary>
internal static class Finishes
{
    public static SolveOptions Dilation { get; } = new() { Omit = Omit.Simplex | Omit.InteriorPoint };

    public static SolveOptions? DefaultOrDilation(bool byDefault) => byDefault ? null : Dilation;
}

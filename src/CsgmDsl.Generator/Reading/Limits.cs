namespace CsgmDsl.Generator.Reading;

/// <summary>The sizes past which a member is refused.</summary>
internal static class Limits
{
    /// <summary>Levels of operations on variables, counted through helpers. A chain of additions is one level.</summary>
    public const int Depth = 100;

    /// <summary>Operations on variables in one member, once its helpers are inlined.</summary>
    public const int Size = 200_000;

    public const string TooDeep = "is nested more than 100 levels deep. Name its parts with locals, or use Sum or Max over a count.";

    public const string TooBig = "has more than 200,000 operations once its helpers are inlined. Keep a repeated value in a local, or use Over.";
}

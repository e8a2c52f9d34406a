namespace CsgmDsl;

/// <summary>Refuses an option that is out of range.</summary>
internal static class Require
{
    public static void That(bool holds, string name, double value, string rule)
    {
        if (!holds)
            throw new ArgumentException(FormattableString.Invariant($"{name} is {value}, but it must be {rule}."), name);
    }
}

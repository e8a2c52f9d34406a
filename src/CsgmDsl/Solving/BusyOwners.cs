namespace CsgmDsl.Solving;

/// <summary>The objectives being solved. A flag in the objective itself would join a record's equality and be copied by <c>with</c>.</summary>
internal static class BusyOwners
{
    private static readonly HashSet<object> Owners = new(ReferenceEqualityComparer.Instance);

    public static void Enter(object owner)
    {
        lock (Owners)
        {
            if (Owners.Add(owner))
                return;
        }

        throw new InvalidOperationException(
            "This objective is already being solved, and a solve owns its variables. Wait for it to end, or solve a separate instance.");
    }

    public static void Leave(object owner)
    {
        lock (Owners)
            Owners.Remove(owner);
    }
}

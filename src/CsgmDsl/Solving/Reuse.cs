namespace CsgmDsl.Solving;

/// <summary>
/// Keeps each thread's last work memory of one type for its next solve. Small memory is held, so that solving again allocates
/// nothing. Large memory is only watched, so that it is reused if it is still there but never kept from the garbage collector.
/// </summary>
internal static class Reuse<T>
    where T : class
{
    private const long SmallBytes = 4 << 20;

    [ThreadStatic]
    private static T? t_held;

    [ThreadStatic]
    private static WeakReference<T?>? t_watched;

    /// <summary>Hands over what is kept, or null. A solve inside a callback finds nothing, and so shares nothing.</summary>
    public static T? Take()
    {
        T? taken = t_held;
        t_held = null;
        if (taken is null && t_watched is not null && t_watched.TryGetTarget(out taken))
            t_watched.SetTarget(null);
        return taken;
    }

    /// <param name="memory">The work memory.</param>
    /// <param name="held">Its size, which is set by the largest problem that it has served.</param>
    /// <param name="needed">What the last problem needed. Large memory that has gone on to serve a small problem is let go.</param>
    public static void Return(T memory, long held, long needed)
    {
        if (held <= SmallBytes)
            t_held = memory;
        else if (needed > SmallBytes / 4)
            (t_watched ??= new WeakReference<T?>(null)).SetTarget(memory);
    }
}

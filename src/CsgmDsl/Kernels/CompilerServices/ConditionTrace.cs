using System.ComponentModel;
using CsgmDsl.Kernels;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// What a generated copy of a constraint calls in place of its comparisons, so that the runtime sees their two sides.
/// Each is true if the comparison holds, or if it is one of the conditions that were solved.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ConditionTrace
{
    [ThreadStatic]
    private static ConditionMatch? t_match;

    /// <summary>The check that this thread is running.</summary>
    internal static ConditionMatch? Match
    {
        get => t_match;
        set => t_match = value;
    }

    /// <summary>Stands for <c>left &lt;= right</c>.</summary>
    public static bool AtMost(double left, double right) => IsSolved(left - right) || left <= right;

    /// <summary>Stands for <c>left &gt;= right</c>.</summary>
    public static bool AtLeast(double left, double right) => AtMost(right, left);

    /// <summary>Stands for <c>left == right</c>.</summary>
    public static bool Equal(double left, double right) => IsSolved(left - right) || left == right;

    private static bool IsSolved(double piece) => t_match?.Take(piece) == true;
}

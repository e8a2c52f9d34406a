namespace CsgmDsl.Preparation;

/// <summary>The tuning numbers of the scaling. They affect speed, and which columns count as dependent, but never a bound.</summary>
internal static class ScalingSettings
{
    /// <summary>A slope below this counts as none, so that the ratio of two cannot overflow.</summary>
    public const double LeastSlope = 1e-150;

    /// <summary>Above this many variables the factorisation's n² a row outweighs what a closer estimate saves.</summary>
    public const int ManyVariables = 200;

    /// <summary>A frozen variable whose term, squared, is this many times that of the data's constants would cost four digits.</summary>
    public const double FarStartSquared = 1e8;

    /// <summary>A row that changes by no more than this share of its terms along a direction is flat along it, but for rounding.</summary>
    public const double FlatShare = 1e-13;

    /// <summary>
    /// Rows that the sample missed are factored in once there are this many a variable, which bounds the cost of factoring again.
    /// </summary>
    public const int RefactorRowsPerVariable = 4;

    /// <summary>Sweeps of geometric scaling. The units are rounded to powers of two, which a few sweeps settle.</summary>
    public const int BalancingSweeps = 8;

    /// <summary>
    /// Costs differ by this many powers of two without being in different units, and to even that out would only distort.
    /// </summary>
    public const int OrdinarySpread = 12;

    /// <summary>
    /// The rows to sample. A few a variable condition the problem well, and the last term costs about as much as one evaluation.
    /// </summary>
    public static long SampleRows(int rows, int variables) =>
        ((variables > ManyVariables ? 4L : 12L) * variables) + 16 + (rows / (64 + (4 * variables)));
}

namespace QuantileFit.Reading;

/// <summary>Which columns to read, and what the user knows that the file does not show.</summary>
public sealed record ReadOptions(string Response, string[] Predictors)
{
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Whether rows that look like totals or averages are data.</summary>
    public bool KeepSummaries { get; init; }

    /// <summary>The most numbers to keep. With the default, reading and fitting need less than 2 GB.</summary>
    public int MaxNumbers { get; init; } = 32_000_000;
}

namespace QuantileFit.Reading;

/// <summary>Counts the rows left out for one reason, and remembers the first few.</summary>
internal sealed class RowList(string reason)
{
    private const int MaxShown = 5;

    private readonly List<string> _first = [];
    private long _count;

    /// <summary>One line for the user, or none if no row was left out.</summary>
    public IEnumerable<string> Report =>
        _count == 0 ? [] : [$"Left out {_count:N0} {(_count == 1 ? "row" : "rows")} {reason}: {(_count == 1 ? "row" : "rows")} {Excerpt.List(_first, _count, MaxShown)}."];

    public void Add(long row, string? detail = null)
    {
        if (++_count <= MaxShown)
            _first.Add(detail is null ? $"{row}" : $"{row} ({detail})");
    }
}

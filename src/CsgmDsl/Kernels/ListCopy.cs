using System.Collections;

namespace CsgmDsl.Kernels;

/// <summary>Lists a collection of rows, in memory that is kept for the next read.</summary>
internal sealed class ListCopy
{
    private object? _list;

    public List<T> Of<T>(IEnumerable<T> source)
    {
        List<T> rows = _list as List<T> ?? [];
        rows.Clear();
        rows.AddRange(source);
        _list = rows;
        return rows;
    }

    public void Clear() => (_list as IList)?.Clear();
}

using System.ComponentModel;
using CsgmDsl.Kernels;

namespace CsgmDsl.CompilerServices;

/// <summary>Takes the user's variables, one call each in the order declared, and gives their new values back.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class VariableAccess
{
    private readonly Point _point;
    private readonly double[] _scalars;

    /// <summary>The variable that each array or dictionary belongs to.</summary>
    private readonly Dictionary<object, int> _owners = new(ReferenceEqualityComparer.Instance);

    private int _next;

    internal VariableAccess(Point point)
    {
        _point = point;
        _scalars = new double[point.Variables.Length];
    }

    /// <summary>The variable that will be taken next.</summary>
    internal string NextName => _point.Variables[Math.Min(_next, _scalars.Length - 1)].Name;

    /// <summary>Takes a scalar variable.</summary>
    public void Scalar(double value)
    {
        _scalars[_next] = value;
        _point.IsVector[_next] = false;
        Advance(1);
    }

    /// <summary>Takes a vector variable. The best point is later copied into this array.</summary>
    public void Vector(double[]? values)
    {
        values = NotNull(values, "array");
        Add(Store<ArrayStore>(), values);
        Advance(values.Length);
    }

    /// <summary>Takes a matrix variable, row by row.</summary>
    public void Matrix(double[,]? values)
    {
        values = NotNull(values, "array");
        if (values.GetLowerBound(0) != 0 || values.GetLowerBound(1) != 0)
        {
            throw new ObjectiveDataException(
                NextName, null, null, "the array's indices do not start at zero. Make it with new double[rows, columns].");
        }

        ArrayStore store = Store<ArrayStore>();
        Add(store, values);
        store.Grid.SetRectangle(values.GetLength(0), values.GetLength(1));
        Advance(values.Length);
    }

    /// <summary>Takes a variable that is an array of rows, which may differ in length.</summary>
    public void Jagged(double[]?[]? values)
    {
        values = NotNull(values, "array");
        ArrayStore store = Store<ArrayStore>();
        store.Grid.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            double[] row = values[i]
                ?? throw new ObjectiveDataException(NextName, i, null, "the row is null. Give it one element for each unknown.");
            Add(store, row, i);
            store.Grid.AddRow(row.Length);
        }

        Advance(store.Grid.Cells);
    }

    /// <summary>Takes a variable that has one unknown for each key of a dictionary.</summary>
    public void Keyed<TKey>(Dictionary<TKey, double>? values)
        where TKey : notnull
    {
        values = NotNull(values, "dictionary");
        if (values.Count > 0)
            Claim(values, "dictionary");
        Store<KeyedStore<TKey>>().Take(values);
        Advance(values.Count);
    }

    /// <summary>The value to give a scalar variable.</summary>
    public double Result(int variable) => _scalars[variable];

    /// <summary>Forgets the user's arrays, and starts again from the first variable.</summary>
    internal void Reset()
    {
        _next = 0;
        _owners.Clear();
        foreach (VariableStore? store in _point.Stores)
            store?.Release();
    }

    internal void CopyTo(Span<double> x)
    {
        for (int v = 0; v < _scalars.Length; v++)
        {
            if (_point.Stores[v] is { } store)
                store.CopyTo(x[_point.Offsets[v]..]);
            else
                x[_point.Offsets[v]] = _scalars[v];
        }
    }

    internal void CopyFrom(ReadOnlySpan<double> x)
    {
        for (int v = 0; v < _scalars.Length; v++)
        {
            if (_point.Stores[v] is { } store)
                store.CopyFrom(x[_point.Offsets[v]..]);
            else
                _scalars[v] = x[_point.Offsets[v]];
        }
    }

    private T NotNull<T>(T? values, string kind)
        where T : class => values
            ?? throw new ObjectiveDataException(NextName, null, null, $"the {kind} is null. Give it one element for each unknown.");

    private TStore Store<TStore>()
        where TStore : VariableStore, new()
    {
        _point.IsVector[_next] = true;
        return (TStore)(_point.Stores[_next] ??= new TStore());
    }

    private void Add(ArrayStore store, Array values, int? row = null)
    {
        if (values.Length > 0)
            Claim(values, "array", row);
        store.Arrays.Add(values);
    }

    private void Claim(object values, string kind, int? row = null)
    {
        if (_owners.TryAdd(values, _next))
            return;
        string problem = _owners[values] == _next
            ? "it is the same array as an earlier row. Give each row its own."
            : $"it is the same {kind} as {_point.Variables[_owners[values]].Name}. Give each variable its own.";
        throw new ObjectiveDataException(NextName, row, null, problem);
    }

    private void Advance(long length)
    {
        long total = _point.Offsets[_next] + length;
        if (total > Limits.Variables)
        {
            FormattableString problem = $"it brings the number of unknowns to {total:N0}, and the limit is {Limits.Variables:N0}.";
            throw new ObjectiveDataException(NextName, null, total, FormattableString.Invariant(problem));
        }

        _point.Offsets[++_next] = (int)total;
    }
}

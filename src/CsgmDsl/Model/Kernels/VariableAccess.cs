using System.ComponentModel;
using CsgmDsl.Model.Kernels;

namespace CsgmDsl.CompilerServices;

/// <summary>Takes the user's variables, one call each in the order declared, and gives their new values back.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class VariableAccess
{
    private readonly Point _point;
    private readonly double[]?[] _arrays;
    private readonly double[] _scalars;
    private int _next;

    internal VariableAccess(Point point)
    {
        _point = point;
        _arrays = new double[point.Variables.Length][];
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
        if (values is null)
            throw new ObjectiveDataException(NextName, null, null, "the array is null. Give it one element for each unknown.");
        int twin = values.Length == 0 ? -1 : Array.IndexOf(_arrays, values, 0, _next);
        if (twin >= 0)
            throw new ObjectiveDataException(NextName, null, null, $"it is the same array as {_point.Variables[twin].Name}. Give each variable its own.");
        _arrays[_next] = values;
        _point.IsVector[_next] = true;
        Advance(values.Length);
    }

    /// <summary>The value to give a scalar variable.</summary>
    public double Result(int variable) => _scalars[variable];

    /// <summary>Forgets the user's arrays, and starts again from the first variable.</summary>
    internal void Reset()
    {
        _next = 0;
        Array.Clear(_arrays);
    }

    internal void CopyTo(Span<double> x)
    {
        for (int v = 0; v < _scalars.Length; v++)
            Values(v).CopyTo(x[_point.Offsets[v]..]);
    }

    internal void CopyFrom(ReadOnlySpan<double> x)
    {
        for (int v = 0; v < _scalars.Length; v++)
            x[_point.Offsets[v].._point.Offsets[v + 1]].CopyTo(Values(v));
    }

    private Span<double> Values(int variable) => _arrays[variable] ?? _scalars.AsSpan(variable, 1);

    private void Advance(int length)
    {
        long total = (long)_point.Offsets[_next] + length;
        if (total > Limits.Variables)
        {
            throw new ObjectiveDataException(
                NextName, null, total, FormattableString.Invariant($"it brings the number of unknowns to {total:N0}, and the limit is {Limits.Variables:N0}."));
        }

        _point.Offsets[++_next] = (int)total;
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Forms laid end to end, so that adding the last few up moves nothing.</summary>
internal sealed class FormList
{
    /// <summary>Shorter forms are not worth sorting.</summary>
    private const int CompactLength = 32;

    private int[] _keys = [];
    private double[] _factors = [];
    private int[] _starts = new int[16];

    public int Count { get; private set; }

    public Form this[int form]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            int start = _starts[form];
            int length = _starts[form + 1] - start;
            return new Form(_keys.AsSpan(start, length), _factors.AsSpan(start, length));
        }
    }

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void MakeRoom(int forms, int entries)
    {
        Arrays.Grow(ref _keys, entries);
        Arrays.Grow(ref _factors, entries);
        Arrays.Grow(ref _starts, forms + 1);
    }

    /// <summary>Appends a form of <paramref name="length"/> entries for the caller to fill.</summary>
    [MethodImpl(Jit.Inline)]
    public void Push(int length, out Span<int> keys, out Span<double> factors)
    {
        int start = Append(length);
        keys = _keys.AsSpan(start, length);
        factors = _factors.AsSpan(start, length);
    }

    [MethodImpl(Jit.Inline)]
    public void Push(int key, double factor)
    {
        int start = Append(1);
        _keys[start] = key;
        _factors[start] = factor;
    }

    /// <summary>Most forms are so short that a loop is quicker than a call to copy.</summary>
    [MethodImpl(Jit.Inline)]
    public void Push(Form form)
    {
        Push(form.Keys.Length, out Span<int> keys, out Span<double> factors);
        if (keys.Length > 8)
        {
            form.Keys.CopyTo(keys);
            form.Factors.CopyTo(factors);
            return;
        }

        for (int e = 0; e < keys.Length; e++)
            (keys[e], factors[e]) = (form.Keys[e], form.Factors[e]);
    }

    /// <summary>Cuts the last form down to its first <paramref name="length"/> entries.</summary>
    [MethodImpl(Jit.Inline)]
    public void TrimLast(int length) => _starts[Count] = _starts[Count - 1] + length;

    /// <summary>Returns whether any product was rounded.</summary>
    [MethodImpl(Jit.Inline)]
    public bool ScaleLast(double factor)
    {
        bool isRounded = false;
        foreach (ref double entry in _factors.AsSpan(_starts[Count - 1].._starts[Count]))
        {
            isRounded |= Rounding.ProductError(entry, factor) != 0;
            entry *= factor;
        }

        return isRounded;
    }

    [MethodImpl(Jit.Inline)]
    public void MergeLast(int count)
    {
        if (count == 0)
        {
            Append(0);
            return;
        }

        int end = _starts[Count];
        Count -= count - 1;
        _starts[Count] = end;
    }

    [MethodImpl(MethodImplOptions.NoInlining | Jit.Hot)]
    public void MoveLast(int count, FormList target)
    {
        for (int form = Count - count; form < Count; form++)
            target.Push(this[form]);
        Count -= count;
    }

    /// <summary>Merges repeated keys, so that a chain of forms that each use the one before twice does not double at every link.</summary>
    /// <returns>Whether any sum was rounded.</returns>
    public bool CompactLast()
    {
        int start = _starts[Count - 1];
        int end = _starts[Count];
        if (end - start < CompactLength)
            return false;
        _keys.AsSpan(start..end).Sort(_factors.AsSpan(start..end));
        int last = start;
        bool isRounded = false;
        for (int e = start + 1; e < end; e++)
        {
            isRounded |= _keys[e] == _keys[last] && Rounding.SumError(_factors[last], _factors[e]) != 0;
            if (_keys[e] == _keys[last])
                _factors[last] += _factors[e];
            else
                (_keys[++last], _factors[last]) = (_keys[e], _factors[e]);
        }

        _starts[Count] = last + 1;
        return isRounded;
    }

    [MethodImpl(Jit.Inline)]
    private int Append(int length)
    {
        int start = _starts[Count];
        if (start + length > _keys.Length || Count + 2 > _starts.Length)
            MakeRoom(Count + 1, start + length);
        _starts[++Count] = start + length;
        return start;
    }
}

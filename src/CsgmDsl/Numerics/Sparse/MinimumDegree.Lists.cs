using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Sparse;

/// <content>The upkeep of the lists by degree, the marks and the adjacency lists.</content>
internal unsafe ref partial struct MinimumDegree
{
    /// <summary>
    /// A vertex of low degree goes second among those of its degree. A band is then eliminated from both ends in turn, and the processor
    /// can overlap the two chains of dependent arithmetic.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private void Link(int i)
    {
        if (_hidden[i] == Held)
            return;
        int key = Math.Min(_degree[i] + _hidden[i], _size - 1);
        int first = key <= AlternatingDegree ? _byDegree[key] : None;
        int* link = first == None ? _byDegree + key : _next + first;
        if (*link != None)
            _previous[*link] = i;
        (_next[i], _previous[i], *link) = (*link, first == None ? ~key : first, i);
        _leastKey = Math.Min(_leastKey, key);
    }

    [MethodImpl(Jit.Inline)]
    private readonly void Unlink(int i)
    {
        if (_hidden[i] == Held)
            return;
        (int before, int after) = (_previous[i], _next[i]);
        if (after != None)
            _previous[after] = before;
        *(before < 0 ? _byDegree + ~before : _next + before) = after;
    }

    private void ResetMarks()
    {
        for (int i = 0; i < _size; i++)
            _mark[i] = Math.Min(_mark[i], 1);
        _stamp = 2;
    }

    /// <summary>Closes the gaps between the live lists. Each list's first entry makes way for the complement of its owner.</summary>
    private void Compact()
    {
        for (int i = 0; i < _size; i++)
        {
            if (_start[i] >= 0)
                (_lists[_start[i]], _start[i]) = (~i, _lists[_start[i]]);
        }

        int to = 0;
        for (int from = 0; from < _used; from++)
        {
            if (_lists[from] >= 0)
                continue;
            int owner = ~_lists[from], length = _length[owner];
            (_lists[from], _start[owner]) = (_start[owner], to);
            new Span<int>(_lists + from, length).CopyTo(new Span<int>(_lists + to, length));
            to += length;
            from += length - 1;
        }

        _used = to;
    }
}

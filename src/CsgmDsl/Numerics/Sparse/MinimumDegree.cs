using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// The approximate minimum degree ordering of Amestoy, Davis and Duff (1996), on the quotient graph. An eliminated vertex becomes an
/// element, which stands for the clique of its neighbours. A variable's list holds its elements first, then its variables.
/// </summary>
internal unsafe ref partial struct MinimumDegree
{
    /// <summary>In <see cref="_hidden"/>: the vertex counts in its neighbours' degrees, but is never eliminated.</summary>
    public const int Held = int.MaxValue;

    private const int None = -1;

    /// <summary>Columns this short are bound by latency, not by arithmetic.</summary>
    private const int AlternatingDegree = 8;
    private const int MaxHashBuckets = 1 << 14;

    private readonly int _size;
    private readonly int _capacity;
    private readonly int* _lists;

    /// <summary>Where a list starts. <see cref="None"/> once it is dead; for a merged variable, −2 less its representative.</summary>
    private readonly int* _start;
    private readonly int* _length;
    private readonly int* _elements;

    /// <summary>How many vertices a supervariable stands for. Negated while it is in the pivot's element, and zero once it is gone.</summary>
    private readonly int* _weight;

    /// <summary>A variable's approximate external degree; an element's total weight; a merged variable's place in its representative.</summary>
    private readonly int* _degree;

    /// <summary>For an element, <see cref="_stamp"/> plus its weight outside the pivot's element, and zero once it is absorbed.</summary>
    private readonly int* _mark;

    /// <summary>A lower bound on a variable's neighbours among the dense vertices, which are left out of the graph.</summary>
    private readonly int* _hidden;
    private readonly int* _byDegree;
    private readonly int* _byHash;
    private readonly int _hashMask;

    /// <summary>The links of the lists by degree and by hash. The first of a list by degree has its complemented key before it.</summary>
    private readonly int* _next;
    private readonly int* _previous;
    private int _used;
    private int _stamp = 2;
    private int _largestElement;
    private int _leastKey;
    private int _done;

    /// <summary>The lists need room for <c>size</c> more entries than they hold. The graph is used up.</summary>
    public MinimumDegree(in Graph graph, int* work)
    {
        int n = _size = graph.Size;
        _lists = graph.Lists;
        _start = graph.Start;
        _length = graph.Length;
        (_used, _capacity) = (graph.Used, graph.Capacity);
        _hidden = graph.Hidden;
        _next = work;
        _previous = _next + n;
        _elements = _previous + n;
        _weight = _elements + n;
        _degree = _weight + n;
        _mark = _degree + n;
        _byDegree = _mark + n;
        _byHash = _byDegree + n;
        _hashMask = (1 << int.Log2(Math.Clamp(n, 1, MaxHashBuckets))) - 1;
    }

    /// <summary>The work space, in integers.</summary>
    public static long WorkSize(long size) => (7 * size) + Math.Min(size, MaxHashBuckets);

    /// <summary>
    /// Leaves the position of each vertex at the start of the work space, and −1 for a held one.
    /// False if interrupted, or as soon as the factor is sure to have more than <paramref name="maxEntries"/>.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool Order(long maxEntries, Pacer pacer)
    {
        int eligible = 0;
        new Span<int>(_byDegree, _size).Fill(None);
        new Span<int>(_byHash, Math.Min(_size, _hashMask + 1)).Fill(None);
        for (int i = _size - 1; i >= 0; i--)
        {
            (_elements[i], _weight[i], _mark[i], _degree[i], _next[i]) = (0, 1, 1, _length[i], None);
            _start[i] = _length[i] == 0 ? None : _start[i];
            eligible += _hidden[i] == Held ? 0 : 1;
            Link(i);
            if (pacer.MustStop(2))
                return false;
        }

        while (_done < eligible)
        {
            while (_byDegree[_leastKey] == None)
                _leastKey++;
            int pivot = _byDegree[_leastKey];
            Unlink(pivot);
            _next[pivot] = _done;
            int weight = _weight[pivot];
            _done += weight;
            _weight[pivot] = 0;
            FormElement(pivot);

            // The new element is a clique, whatever the order from here on.
            long clique = _degree[pivot];
            if (clique * clique / 2 > (maxEntries -= weight * clique))
                return false;
            long work = UpdateVariables(pivot);
            MergeAndRelink(pivot);
            if (pacer.MustStop(16 + (2 * work)))
                return false;
        }

        PlaceMerged();
        return true;
    }

    /// <summary>Gathers the pivot's variables and those of its elements, which it absorbs. Then marks each element with |Le \ Lp|.</summary>
    [MethodImpl(Jit.Hot)]
    private void FormElement(int pivot)
    {
        int elements = _elements[pivot];
        if (elements > 0 && _capacity - _used < Math.Min(_degree[pivot], _size))
            Compact();
        int* lists = _lists, weight = _weight, mark = _mark, own = lists + _start[pivot];
        int* first = elements == 0 ? own : lists + _used, to = first;
        int total = 0;
        for (int k = 0; k <= elements; k++)
        {
            int* from = own + elements, end = own + _length[pivot];
            if (k < elements)
            {
                int e = own[k];
                from = lists + _start[e];
                end = from + _length[e];
                (_start[e], mark[e]) = (None, 0);
            }

            for (; from < end; from++)
            {
                int i = *from, w = weight[i];
                if (w <= 0)
                    continue;
                total += w;
                weight[i] = -w;
                *to++ = i;
                Unlink(i);
            }
        }

        (_start[pivot], _length[pivot], _degree[pivot]) = ((int)(first - lists), (int)(to - first), total);
        _used += elements == 0 ? 0 : (int)(to - first);
        if (_stamp > int.MaxValue - (2L * _size) - 2)
            ResetMarks();
        int stamp = _stamp;
        for (; first < to; first++)
        {
            int i = *first, w = -weight[i];
            for (int* at = lists + _start[i], end = at + _elements[i]; at < end; at++)
            {
                int e = *at, m = mark[e];
                if (m != 0)
                    mark[e] = (m >= stamp ? m : _degree[e] + stamp) - w;
            }
        }
    }

    /// <summary>Prunes the list of each variable of the new element and bounds its degree, or eliminates it along with the pivot.</summary>
    [MethodImpl(Jit.Hot)]
    private long UpdateVariables(int pivot)
    {
        int* lists = _lists, weight = _weight, mark = _mark;
        int stamp = _stamp, hidden = _hidden[pivot];
        long work = 0;
        for (int* member = lists + _start[pivot], last = member + _length[pivot]; member < last; member++)
        {
            int i = *member, hash = 0;
            long degree = 0;
            int* first = lists + _start[i], from = first, to = first;
            work += _length[i] + 8;
            for (int* end = first + _elements[i]; from < end; from++)
            {
                int e = *from, outside = mark[e] - stamp;
                if (outside > 0)
                {
                    degree += outside;
                    hash += e;
                    *to++ = e;
                }
                else
                {
                    // Aggressive absorption: the element lies within the new one.
                    (_start[e], mark[e]) = (None, 0);
                }
            }

            int* variables = to;
            for (int* end = first + _length[i]; from < end; from++)
            {
                int j = *from, w = weight[j], live = -w >> 31;
                *to = j;
                to -= live;
                degree += w & live;
                hash += j & live;
            }

            if (to == first && _hidden[i] <= hidden)
            {
                (_start[i], _next[i]) = (None, _done);
                _done -= weight[i];
                _degree[pivot] += weight[i];
                weight[i] = 0;
                continue;
            }

            // The list has lost the pivot or one of its elements, so the new element fits.
            *to = *variables;
            *variables = *first;
            *first = pivot;
            (_elements[i], _length[i]) = ((int)(variables - first) + 1, (int)(to - first) + 1);
            _degree[i] = (int)Math.Min(_degree[i], degree);
            _hidden[i] = Math.Max(_hidden[i], hidden);
            if (_hidden[i] != Held)
            {
                _previous[i] = hash;
                _next[i] = _byHash[hash & _hashMask];
                _byHash[hash & _hashMask] = i;
            }
        }

        _largestElement = Math.Max(_largestElement, _degree[pivot]);
        _stamp += _largestElement + 1;
        return work;
    }

    /// <summary>Merges variables whose lists are now equal, and returns the rest to the lists by degree.</summary>
    [MethodImpl(Jit.Hot)]
    private void MergeAndRelink(int pivot)
    {
        int* weight = _weight, first = _lists + _start[pivot], last = first + _length[pivot], to = first;
        for (int* member = first; member < last; member++)
        {
            if (weight[*member] == 0 || _hidden[*member] == Held)
                continue;
            int* bucket = _byHash + (_previous[*member] & _hashMask);
            for (int i = *bucket; i != None && _next[i] != None; i = _next[i])
                MergeInto(i);
            *bucket = None;
        }

        int total = _degree[pivot], left = _size - _done;
        for (int* member = first; member < last; member++)
        {
            int i = *member, w = -weight[i];
            if (w == 0)
                continue;
            weight[i] = w;
            _degree[i] = Math.Min(_degree[i] + total, left) - w;
            Link(i);
            *to++ = i;
        }

        _length[pivot] = (int)(to - first);
        (_start[pivot], _mark[pivot]) = to == first ? (None, 0) : (_start[pivot], 1);
    }

    /// <summary>Merges into <paramref name="i"/> those after it in its list by hash that are indistinguishable from it.</summary>
    [MethodImpl(Jit.Inline)]
    private void MergeInto(int i)
    {
        int length = _length[i];
        bool marked = false;
        for (int before = i, j = _next[i]; j != None; j = _next[before])
        {
            bool same = _previous[j] == _previous[i] && _length[j] == length && _elements[j] == _elements[i] && _hidden[j] == _hidden[i];
            for (int k = 1; same && !marked && k < length; k++)
                _mark[_lists[_start[i] + k]] = _stamp;
            marked |= same;
            for (int k = 1; same && k < length; k++)
                same = _mark[_lists[_start[j] + k]] == _stamp;
            if (!same)
            {
                before = j;
                continue;
            }

            _next[before] = _next[j];
            (_start[j], _degree[j], _next[j]) = (-2 - i, -_weight[i], None);
            _weight[i] += _weight[j];
            _weight[j] = 0;
        }

        _stamp += marked ? 1 : 0;
    }

    [MethodImpl(Jit.Inline)]
    private readonly void PlaceMerged()
    {
        for (int j = 0; j < _size; j++)
        {
            int position = 0, i = j;
            for (; _start[i] < None; i = -2 - _start[i])
                position += _degree[i];
            position += _next[i];
            for (i = j; _start[i] < None;)
            {
                int representative = -2 - _start[i];
                (_next[i], _start[i]) = (position, None);
                position -= _degree[i];
                i = representative;
            }
        }
    }
}

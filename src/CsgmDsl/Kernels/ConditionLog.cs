using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>The comparison, as the user wrote it, that one row of a constraint's part stands for.</summary>
/// <param name="Row">The member's row, or the position in its list.</param>
/// <param name="Position">The comparison's position in that row, or −1 for a filler.</param>
/// <param name="Sign">1 if the piece is the left side less the right, and −1 if it is the reverse.</param>
internal readonly record struct Condition(int Row, int Position, int Sign);

/// <summary>
/// The condition of each row of a part. It takes no memory while each row is the first one's comparison in the member's next row.
/// </summary>
internal sealed class ConditionLog
{
    private Condition[] _rest = [];
    private Condition _first;
    private int _regular;
    private int _count;

    public Condition this[int row] => row < _regular ? _first with { Row = _first.Row + row } : _rest[row - _regular];

    public void Clear() => (_regular, _count) = (0, 0);

    public void Add(Condition condition)
    {
        if (_count == 0)
            _first = condition;
        if (_regular == _count && condition == _first with { Row = _first.Row + _count })
        {
            _regular++;
        }
        else
        {
            Arrays.Grow(ref _rest, _count - _regular + 1);
            _rest[_count - _regular] = condition;
        }

        _count++;
    }
}

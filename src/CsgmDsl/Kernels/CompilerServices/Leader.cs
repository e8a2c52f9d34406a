using System.ComponentModel;
using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>The largest piece that each lane has seen, and its block.</summary>
/// <typeparam name="TLanes">The lanes of a block.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Leader<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    private TLanes _value;
    private TLanes _block;
    private TLanes _overflow;

    /// <summary>Starts with no piece seen.</summary>
    [MethodImpl(Jit.Inline)]
    public Leader()
    {
        _value = TLanes.Of(double.NegativeInfinity);
        _block = TLanes.Zero;
        _overflow = TLanes.Zero;
    }

    /// <summary>Offers the pieces of the block that starts at <paramref name="row"/>, in the lanes where <paramref name="live"/> is true.</summary>
    [MethodImpl(Jit.Inline)]
    public void Offer(TLanes piece, TLanes live, int row)
    {
        TLanes leads = TLanes.Keep(live, TLanes.Less(_value, piece));
        _value = TLanes.Select(leads, piece, _value);
        _block = TLanes.Select(leads, TLanes.Of(row), _block);

        // A NaN never leads, so it would go unnoticed. Its product with zero stays NaN.
        _overflow = TLanes.MultiplyAdd(TLanes.Keep(live, piece), TLanes.Zero, _overflow);
    }

    /// <summary>The largest piece and its row, the first among equals. The value is not finite if any piece was not.</summary>
    [MethodImpl(Jit.Hot)]
    internal readonly (double Value, int Row) Resolve()
    {
        LaneBuffer values = default;
        LaneBuffer blocks = default;
        TLanes.Store(_value, ref values[0]);
        TLanes.Store(_block, ref blocks[0]);
        (double Value, int Row) best = (values[0], (int)blocks[0]);
        for (int lane = 1; lane < TLanes.Count; lane++)
        {
            int row = (int)blocks[lane] + lane;
            if (values[lane] > best.Value || (values[lane] == best.Value && row < best.Row))
                best = (values[lane], row);
        }

        return (double.IsPositiveInfinity(best.Value) ? best.Value : best.Value + TLanes.Sum(_overflow), best.Row);
    }
}

using System.ComponentModel;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// One number for each row of a block. A kernel is written once over this interface and compiled for each width.
/// A mask is a value that a comparison returned; only <see cref="Select"/>, <see cref="Keep"/> and <see cref="Drop"/> read it.
/// </summary>
/// <typeparam name="TSelf">The implementing type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    /// <summary>The rows in a block.</summary>
    static abstract int Count { get; }

    /// <summary>Zero in every lane, which is also the mask that is false everywhere.</summary>
    static abstract TSelf Zero { get; }

    /// <summary>The same number in every lane.</summary>
    static abstract TSelf Of(double value);

    /// <summary>Reads <see cref="Count"/> adjacent numbers.</summary>
    static abstract TSelf Load(ref double source);

    /// <summary>Writes <see cref="Count"/> adjacent numbers.</summary>
    static abstract void Store(TSelf value, ref double destination);

    /// <summary>Adds a·b to a running sum that takes half a block of memory, or one number if the block is one row.</summary>
    static abstract void AddProduct(TSelf a, TSelf b, ref double sums);

    /// <summary>The sum of the lanes.</summary>
    static abstract double Sum(TSelf value);

    /// <summary>a + b.</summary>
    static abstract TSelf operator +(TSelf a, TSelf b);

    /// <summary>a − b.</summary>
    static abstract TSelf operator -(TSelf a, TSelf b);

    /// <summary>−a.</summary>
    static abstract TSelf operator -(TSelf a);

    /// <summary>a·b.</summary>
    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>a / b.</summary>
    static abstract TSelf operator /(TSelf a, TSelf b);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>|a|.</summary>
    static abstract TSelf Abs(TSelf a);

    /// <summary>The larger number, or NaN if either is NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>The smaller number, or NaN if either is NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>√a.</summary>
    static abstract TSelf Sqrt(TSelf a);

    /// <summary>eᵃ.</summary>
    static abstract TSelf Exp(TSelf a);

    /// <summary>ln a.</summary>
    static virtual TSelf Log(TSelf a)
    {
        LaneBuffer lanes = default;
        TSelf.Store(a, ref lanes[0]);
        for (int lane = 0; lane < TSelf.Count; lane++)
            lanes[lane] = Math.Log(lanes[lane]);
        return TSelf.Load(ref lanes[0]);
    }

    /// <summary>ln(1 + a), accurate for small a.</summary>
    static abstract TSelf LogOnePlus(TSelf a);

    /// <summary>a to the power of <paramref name="exponent"/>.</summary>
    static abstract TSelf Pow(TSelf a, double exponent);

    /// <summary>The mask of a &lt; b.</summary>
    static abstract TSelf Less(TSelf a, TSelf b);

    /// <summary>The mask of a = b.</summary>
    static abstract TSelf Equal(TSelf a, TSelf b);

    /// <summary>a where the mask is true, b elsewhere. The two may be masks themselves.</summary>
    static abstract TSelf Select(TSelf mask, TSelf a, TSelf b);

    /// <summary>a where the mask is true, zero elsewhere, even if a is not finite there.</summary>
    static abstract TSelf Keep(TSelf mask, TSelf a);

    /// <summary>Zero where the mask is true, even if a is not finite there, and a elsewhere.</summary>
    static abstract TSelf Drop(TSelf mask, TSelf a);
}

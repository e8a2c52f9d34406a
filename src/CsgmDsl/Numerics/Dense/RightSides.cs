using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>One or two right sides, indexed by vertex, with work space of three times <paramref name="height"/> whose first third is zero.</summary>
internal readonly unsafe struct RightSides(double* first, double* second, double* work, nint height)
{
    public int Count { get; } = second == null ? 1 : 2;

    /// <summary>Stands in for the columns that a panel's last block lacks.</summary>
    public double* Zeros => work;

    public double* this[int side]
    {
        [MethodImpl(Jit.Inline)]
        get => side == 0 ? first : second;
    }

    [MethodImpl(Jit.Inline)]
    public double* Work(int side) => work + ((side + 1) * height);
}

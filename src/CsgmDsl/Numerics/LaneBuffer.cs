using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Stack room for the widest block.</summary>
[InlineArray(Length)]
internal struct LaneBuffer
{
    public const int Length = 16;

    private double _first;
}

using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>What the generator knows about the pieces of a part.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum PartTraits
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>No piece is below zero, whatever the point, for any data that the reader accepts.</summary>
    NonNegative = 1,

    /// <summary>Every piece is piecewise linear: <see cref="IKernel.Describe"/> replays no curved atom.</summary>
    PiecewiseLinear = 2,

    /// <summary>The kernel calls <see cref="Pass.AddElement{TLanes}"/> or <see cref="Pass.AddDot{TLanes}"/>.</summary>
    LaneSums = 4,

    /// <summary>The kernel cannot run across rows.</summary>
    OneRowAtATime = 8,

    /// <summary>The part is a constraint whose pieces must be zero. Those of other constraints must be at most zero.</summary>
    Equality = 16,

    /// <summary>Its rows are the turns of loops inside the member, each opened by <see cref="RowWriter.OpenRow"/>.</summary>
    Looped = 32,

    /// <summary>
    /// Data that breaks the first set of signs for convexity may still meet a second: see <see cref="RowWriter.IsSecondReading"/>.
    /// </summary>
    TwoReadings = 64,

    /// <summary>Its rows are the turns of one loop that has no effects, which moves by <see cref="RowWriter.TurnStep"/>.</summary>
    Skippable = 128,

    /// <summary>Its member is known to change nothing, so the order in which its data is read cannot matter.</summary>
    Pure = 256,

    /// <summary>Its member is a constraint that may not be pure, of which the model has a traced copy.</summary>
    Traced = 512,

    /// <summary>Its member is <see cref="Traced"/>, and runs over rows.</summary>
    Over = 1024,
}

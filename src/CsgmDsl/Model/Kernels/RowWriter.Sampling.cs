using CsgmDsl.Model.Kernels;

namespace CsgmDsl.CompilerServices;

// Reading a sample of a part's rows a second time, to see whether its data has changed.
public sealed partial class RowWriter
{
    /// <summary>How far the loop of a part that has <see cref="PartTraits.Skippable"/> moves at each turn.</summary>
    public int TurnStep { get; private set; } = 1;

    /// <summary>Sends every <paramref name="step"/>th row of a part to a table of its own, and leaves the part as it is.</summary>
    internal PackedRows OpenSample(Part part, int step)
    {
        PackedRows sample = part.Sample;
        sample.Reset();
        Attach(part, sample, width: 1, isSecondReading: false);
        TurnStep = step;
        return sample;
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Oracles;

/// <summary>Where one thread's kernel calls gather their subgradient.</summary>
internal sealed class PassScratch
{
    private double[] _gradient = [];
    private double[] _sums = [];

    /// <summary>The subgradient, with room for the idle lanes of a window to add zero past the end.</summary>
    public double[] Gradient => _gradient;

    /// <summary>One hardware vector of running sums for each unknown. They are zero between passes.</summary>
    public double[] Sums => _sums;

    public Ranking Ranking { get; } = new();

    /// <summary>What the last pass over a partition found.</summary>
    public (double Value, int Row) Outcome { get; set; }

    public void Prepare(int dimension, int sumWidth)
    {
        Arrays.Cleared(ref _gradient, dimension + LaneBuffer.Length);
        Arrays.Cleared(ref _sums, dimension * sumWidth);
    }

    /// <summary>Moves the running sums that <paramref name="part"/> left into the subgradient.</summary>
    [MethodImpl(Jit.Hot)]
    public void Collect(Part part, int dimension)
    {
        int width = SumWidth(part);
        if (width == 0)
            return;
        Span<double> sums = _sums.AsSpan(0, dimension * width);
        for (int j = 0, k = 0; j < dimension; j++)
        {
            double total = 0;
            for (int end = k + width; k < end; k += 2)
                total += sums[k] + sums[k + 1];
            _gradient[j] += total;
        }

        sums.Clear();
    }

    public static int SumWidth(Part part) => part.Has(PartTraits.LaneSums) ? part.Rows.Width / 2 : 0;
}

using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Runs kernels at the current point, and gathers their subgradients in <see cref="Gradient"/>.</summary>
/// <remarks>
/// A large part is cut into partitions that depend on its size alone. Each is summed by itself and the sums are added in
/// order, so the result is the same to the bit however many threads take part.
/// </remarks>
internal sealed class PartRunner(Point point)
{
    /// <summary>Numbers in a partition, at least.</summary>
    private const int PartitionSize = 1 << 16;

    private const int MaxPartitions = 64;

    /// <summary>Below this many numbers, waking another thread costs about as much as it saves.</summary>
    private const int ParallelSize = 1 << 19;

    private readonly PassScratch _main = new();
    private readonly PassScratch _tracked = new();
    private readonly double[] _unitWeights = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1];
    private readonly RowShape _shape = new(point.Matrices);
    private PassScratch[] _partitions = [];

    public int MaxThreads { get; set; } = Environment.ProcessorCount;

    public Span<double> Gradient => _main.Gradient.AsSpan(0, point.Dimension);

    /// <summary>Where <see cref="Track"/> adds up the sizes of the terms of the subgradient.</summary>
    public Span<double> TrackedSizes => _tracked.Gradient.AsSpan(0, point.Dimension);

    public void Prepare(Part[] parts)
    {
        int sumWidth = 0;
        int partitions = 0;
        foreach (Part part in parts)
        {
            sumWidth = Math.Max(sumWidth, PassScratch.SumWidth(part));
            partitions = Math.Max(partitions, Partitions(part));
        }

        _main.Prepare(point.Dimension, sumWidth);
        _tracked.Prepare(point.Dimension, 0);
        Arrays.Grow(ref _partitions, partitions);
        for (int p = 0; partitions > 1 && p < partitions; p++)
            (_partitions[p] ??= new PassScratch()).Prepare(point.Dimension, sumWidth);
    }

    /// <summary>The sum of a part's pieces. Adds its subgradient.</summary>
    [MethodImpl(Jit.Hot)]
    public double Sum(Part part)
    {
        int count = Partitions(part);
        if (count == 1)
            return Sum(part, _main, 0, part.Rows.Count);
        RunPartitions(part, count, largest: false);
        double total = 0;
        foreach (PassScratch partition in _partitions.AsSpan(0, count))
        {
            total += partition.Outcome.Value;
            Vectors.AddScaled(Gradient, 1, partition.Gradient);
        }

        return total;
    }

    /// <summary>The sum of some of a part's pieces. Adds its subgradient.</summary>
    [MethodImpl(Jit.Hot)]
    public double Sum(Part part, ReadOnlySpan<int> rows)
    {
        double total = 0;
        foreach (int row in rows)
            total += part.Accumulate(new Pass(part.Rows, point, _main, row, row + 1, _unitWeights));
        _main.Collect(part, point.Dimension);
        return total;
    }

    /// <summary>The weighted sum of a constraint's pieces. Adds its subgradient. There is a weight for every lane of every block.</summary>
    public double WeightedSum(Part part, Span<double> weights)
    {
        double total = part.Accumulate(new Pass(part.Rows, point, _main, 0, part.Rows.Count, weights));
        _main.Collect(part, point.Dimension);
        return total;
    }

    /// <summary>A part's largest piece and its row. The value is not finite if any piece is not.</summary>
    public (double Value, int Row) Largest(Part part)
    {
        int count = Partitions(part);
        if (count == 1)
            return part.Largest(new Pass(part.Rows, point, _main, 0, part.Rows.Count));
        RunPartitions(part, count, largest: true);
        (double Value, int Row) best = _partitions[0].Outcome;
        foreach (PassScratch partition in _partitions.AsSpan(1, count - 1))
        {
            if (partition.Outcome.Value > best.Value || double.IsNaN(partition.Outcome.Value))
                best = partition.Outcome;
        }

        return best;
    }

    /// <summary>Scans rows from the start of a block. <paramref name="output"/> must reach the end of the last block.</summary>
    public void Scan(Part part, int first, int end, Span<double> output) =>
        part.Scan(new Pass(part.Rows, point, _main, first, end, output[..Padded(end - first)]));

    /// <summary>One piece, with the size of the numbers that make it up.</summary>
    [MethodImpl(Jit.Hot)]
    public RoundingLane Track(Part part, int row)
    {
        // No tolerance may excuse an infinite piece.
        RoundingLane piece = part.Track(new Pass(part.Rows, point, _tracked, row, row + 1, _unitWeights));
        return double.IsFinite(piece.Value) ? piece : new RoundingLane(piece.Value, 0);
    }

    /// <summary>The structure of one piece. It is valid until the next call.</summary>
    [MethodImpl(Jit.Hot)]
    public RowShape Describe(Part part, int row)
    {
        _shape.Clear();
        part.Describe(new Pass(part.Rows, point, _tracked, row, row + 1), _shape);
        return _shape;
    }

    /// <summary>Rounds a number of rows up to whole blocks of any width.</summary>
    public static int Padded(int rows) => (rows + LaneBuffer.Length - 1) & -LaneBuffer.Length;

    /// <summary>Each partition needs a subgradient of its own, which must stay small beside its data.</summary>
    [MethodImpl(Jit.Inline)]
    private int Partitions(Part part)
    {
        long size = part.Rows.Size;
        if (size < 2 * PartitionSize)
            return 1;
        long bySize = size / Math.Max(PartitionSize, 256L * point.Dimension);
        return (int)Math.Clamp(Math.Min(bySize, part.Rows.Count / (16 * LaneBuffer.Length)), 1, MaxPartitions);
    }

    private double Sum(Part part, PassScratch scratch, int first, int end)
    {
        double total = part.Accumulate(new Pass(part.Rows, point, scratch, first, end));
        scratch.Collect(part, point.Dimension);
        return total;
    }

    private void RunPartitions(Part part, int count, bool largest)
    {
        if (MaxThreads > 1 && part.Rows.Size >= ParallelSize)
        {
            RunInParallel(part, count, largest);
            return;
        }

        for (int p = 0; p < count; p++)
            RunPartition(part, p, count, largest);
    }

    private void RunInParallel(Part part, int count, bool largest) =>
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = MaxThreads }, p => RunPartition(part, p, count, largest));

    private void RunPartition(Part part, int p, int count, bool largest)
    {
        long rows = part.Rows.Count;
        int first = Padded((int)(rows * p / count));
        int end = (int)Math.Min(rows, Padded((int)(rows * (p + 1) / count)));
        PassScratch scratch = _partitions[p];
        scratch.Gradient.AsSpan(0, point.Dimension).Clear();
        scratch.Outcome = largest ? part.Largest(new Pass(part.Rows, point, scratch, first, end)) : (Sum(part, scratch, first, end), 0);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Where one thread's kernel calls gather their subgradient.</summary>
internal sealed class PassScratch
{
    private double[] _gradient = [];
    private double[] _sums = [];
    private double[] _operands = [];
    private int _sumsOrigin;

    /// <summary>The subgradient, with room for the idle lanes of a window to add zero past the end.</summary>
    public double[] Gradient => _gradient;

    /// <summary>One hardware vector of running sums for each unknown. They are zero between passes.</summary>
    /// <remarks>They are aligned because every block stores to them, and unaligned they can slow a pass in cache by half.</remarks>
    public ref double Sums => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_sums), _sumsOrigin);

    public Ranking Ranking { get; } = new();

    /// <summary>A stack for the operands of quadratic forms.</summary>
    public double[] Operands => _operands;

    public int OperandHeight { get; set; }

    /// <summary>What the last pass over a partition found.</summary>
    public (double Value, int Row) Outcome { get; set; }

    public void Prepare(int dimension, int sumWidth)
    {
        Arrays.Cleared(ref _gradient, dimension + LaneBuffer.Length);
        int length = dimension * sumWidth;
        if (_sums.Length - _sumsOrigin < length)
            (_sums, _sumsOrigin) = Arrays.Aligned(length);
        _sums.AsSpan(_sumsOrigin, length).Clear();
    }

    /// <summary>Makes room for more numbers on the stack of operands, and returns where they start.</summary>
    [MethodImpl(Jit.Inline)]
    public int RaiseOperands(int count)
    {
        Arrays.Grow(ref _operands, OperandHeight += count);
        return OperandHeight - count;
    }

    /// <summary>Moves the running sums that <paramref name="part"/> left into the subgradient.</summary>
    [MethodImpl(Jit.Hot)]
    public void Collect(Part part, int dimension)
    {
        int width = SumWidth(part);
        if (width == 0)
            return;
        Span<double> sums = _sums.AsSpan(_sumsOrigin, dimension * width);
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

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// Quadratic forms. Their operands go on a stack, where the gradient then stays until the block of rows is done.
public readonly ref partial struct Pass
{
    /// <summary>Shorter runs of adjacent entries are not worth a vector loop.</summary>
    private const int DenseRun = 8;

    /// <summary>The height of the stack of operands. Take it before pushing those of one form.</summary>
    public int OperandMark => _scratch.OperandHeight;

    /// <summary>Empties the stack of operands, at the start of a block of rows.</summary>
    public void ClearOperands() => _scratch.OperandHeight = 0;

    /// <summary>Adds an operand of a quadratic form.</summary>
    [MethodImpl(Jit.Inline)]
    public void PushOperand<TLanes>(TLanes operand)
        where TLanes : struct, ILanes<TLanes> => Operands<TLanes>(_scratch.RaiseOperands(Numbers<TLanes>()), 1)[0] = operand;

    /// <summary>vᵀMv for the operands above <paramref name="mark"/>, which are replaced with Mv.</summary>
    /// <param name="mark">The height of the stack before the operands were pushed.</param>
    /// <param name="matrix">The number that the reader gave M.</param>
    /// <param name="noise">The size below which the result is lost in its own rounding.</param>
    [MethodImpl(Jit.Hot)]
    public TLanes QuadForm<TLanes>(int mark, int matrix, out TLanes noise)
        where TLanes : struct, ILanes<TLanes>
    {
        QuadraticMatrix form = _layout.Matrices[matrix];
        int top = _scratch.RaiseOperands(form.Size * Numbers<TLanes>());
        Span<TLanes> v = Operands<TLanes>(mark, form.Size), product = Operands<TLanes>(top, form.Size);
        noise = TLanes.Of(4 * Rounding.Epsilon) * Multiply(form, v, product);
        TLanes total = TLanes.Zero;
        for (int j = 0; j < v.Length; j++)
            total = TLanes.MultiplyAdd(v[j], product[j], total);
        product.CopyTo(v);
        _scratch.OperandHeight = top;

        // Only rounding takes a semidefinite form below zero. Subtracting that keeps the magnitude that a tracking lane carries.
        return form.Shift > 0 ? total : total - TLanes.Keep(TLanes.Less(total, TLanes.Zero), total);
    }

    /// <summary>Element <paramref name="position"/> of the Mv that <see cref="QuadForm"/> left.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes HalfGradient<TLanes>(int mark, int position)
        where TLanes : struct, ILanes<TLanes>
    {
        TLanes element = Operands<TLanes>(mark + (position * Numbers<TLanes>()), 1)[0];

        // This lane gathers the sizes of a subgradient's terms, which do not cancel.
        return typeof(TLanes) == typeof(RoundingLane) ? TLanes.Of(Unsafe.BitCast<TLanes, RoundingLane>(element).Magnitude) : element;
    }

    /// <summary>Sets <paramref name="product"/> to Mv, and returns the diagonal's share of vᵀMv.</summary>
    [MethodImpl(Jit.Hot)]
    private static TLanes Multiply<TLanes>(QuadraticMatrix form, Span<TLanes> v, Span<TLanes> product)
        where TLanes : struct, ILanes<TLanes>
    {
        ReadOnlySpan<int> starts = form.Starts, rows = form.Rows;
        ReadOnlySpan<double> values = form.Values;
        TLanes diagonal = TLanes.Zero;
        for (int j = 0; j < v.Length; j++)
        {
            (int first, int end, TLanes sum) = (starts[j], starts[j + 1], TLanes.Zero);
            if (end > first && rows[end - 1] == j)
            {
                sum = TLanes.Of(values[--end]) * v[j];
                diagonal = TLanes.MultiplyAdd(sum, v[j], diagonal);
            }

            if (typeof(TLanes) == typeof(ScalarLane) && end - first >= DenseRun && rows[end - 1] - rows[first] == end - first - 1)
            {
                sum += TLanes.Of(Vectors.Dot(values[first..end], MemoryMarshal.Cast<TLanes, double>(v.Slice(rows[first], end - first))));
                Span<double> run = MemoryMarshal.Cast<TLanes, double>(product.Slice(rows[first], end - first));
                Vectors.AddScaled(run, TLanes.Sum(v[j]), values[first..end]);
                end = first;
            }

            for (int k = first; k < end; k++)
            {
                TLanes value = TLanes.Of(values[k]);
                sum = TLanes.MultiplyAdd(value, v[rows[k]], sum);
                product[rows[k]] = TLanes.MultiplyAdd(value, v[j], product[rows[k]]);
            }

            product[j] = sum;
        }

        return diagonal;
    }

    [MethodImpl(Jit.Inline)]
    private static int Numbers<TLanes>() => Unsafe.SizeOf<TLanes>() / sizeof(double);

    [MethodImpl(Jit.Inline)]
    private Span<TLanes> Operands<TLanes>(int start, int count)
        where TLanes : struct => MemoryMarshal.Cast<double, TLanes>(_scratch.Operands.AsSpan(start, count * Numbers<TLanes>()));
}

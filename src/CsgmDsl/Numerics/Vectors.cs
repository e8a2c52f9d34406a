using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CsgmDsl.Numerics;

/// <summary>Dense vector arithmetic. The first argument sets the length.</summary>
internal static class Vectors
{
    [MethodImpl(Jit.Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double left = ref MemoryMarshal.GetReference(a);
        ref double right = ref MemoryMarshal.GetReference(b[..a.Length]);
        nuint length = (nuint)a.Length;
        nuint width = (nuint)Vector<double>.Count;
        nuint i = 0;
        double total = 0;
        if (length >= width)
        {
            Vector<double> even = Vector<double>.Zero;
            Vector<double> odd = Vector<double>.Zero;
            for (; i + (2 * width) <= length; i += 2 * width)
            {
                even += Vector.LoadUnsafe(ref left, i) * Vector.LoadUnsafe(ref right, i);
                odd += Vector.LoadUnsafe(ref left, i + width) * Vector.LoadUnsafe(ref right, i + width);
            }

            if (i + width <= length)
            {
                even += Vector.LoadUnsafe(ref left, i) * Vector.LoadUnsafe(ref right, i);
                i += width;
            }

            total = Vector.Sum(even + odd);
        }

        for (; i < length; i++)
            total += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        return total;
    }

    /// <summary>The Euclidean norm, also where the squares would overflow or underflow.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Norm(ReadOnlySpan<double> a)
    {
        double squares = Dot(a, a);
        return squares is > 1e-280 and < 1e280 ? Math.Sqrt(squares) : RescaledNorm(a);
    }

    /// <summary>target += factor·source.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) => Combine(target, target, factor, source);

    /// <summary>target = origin + factor·direction.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Combine(Span<double> target, ReadOnlySpan<double> origin, double factor, ReadOnlySpan<double> direction)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(origin[..target.Length]);
        ref double along = ref MemoryMarshal.GetReference(direction[..target.Length]);
        nuint length = (nuint)target.Length;
        nuint width = (nuint)Vector<double>.Count;
        var factors = new Vector<double>(factor);
        nuint i = 0;
        for (; i + width <= length; i += width)
            (Vector.LoadUnsafe(ref from, i) + (factors * Vector.LoadUnsafe(ref along, i))).StoreUnsafe(ref to, i);
        for (; i < length; i++)
            Unsafe.Add(ref to, i) = Unsafe.Add(ref from, i) + (factor * Unsafe.Add(ref along, i));
    }

    [MethodImpl(Jit.Hot)]
    public static void Scale(Span<double> target, double factor)
    {
        Span<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(target);
        foreach (ref Vector<double> some in whole)
            some *= factor;
        foreach (ref double rest in target[(whole.Length * Vector<double>.Count)..])
            rest *= factor;
    }

    /// <summary>target = a ∘ b, element by element.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
            (new Vector<double>(a[i..]) * new Vector<double>(b[i..])).CopyTo(target[i..]);
        for (; i < target.Length; i++)
            target[i] = a[i] * b[i];
    }

    /// <summary>Replaces <paramref name="p"/> with the point nearest to the origin on the segment from it to <paramref name="g"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public static void NearestToOrigin(Span<double> p, ReadOnlySpan<double> g)
    {
        Vector<double> alongs = Vector<double>.Zero;
        Vector<double> squares = Vector<double>.Zero;
        int i = 0;
        for (; i + Vector<double>.Count <= p.Length; i += Vector<double>.Count)
        {
            var some = new Vector<double>(p[i..]);
            Vector<double> apart = some - new Vector<double>(g[i..]);
            alongs += some * apart;
            squares += apart * apart;
        }

        double along = Vector.Sum(alongs);
        double square = Vector.Sum(squares);
        for (; i < p.Length; i++)
        {
            along += p[i] * (p[i] - g[i]);
            square += (p[i] - g[i]) * (p[i] - g[i]);
        }

        double share = along / square;
        if (!(share > 0))
            return;
        share = Math.Min(share, 1);
        Scale(p, 1 - share);
        AddScaled(p, share, g);
    }

    /// <summary>target += a ∘ a, element by element.</summary>
    [MethodImpl(Jit.Hot)]
    public static void AddSquares(Span<double> target, ReadOnlySpan<double> a)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
            (new Vector<double>(target[i..]) + (new Vector<double>(a[i..]) * new Vector<double>(a[i..]))).CopyTo(target[i..]);
        for (; i < target.Length; i++)
            target[i] += a[i] * a[i];
    }

    /// <summary>sizes = max(sizes, |values|), element by element.</summary>
    [MethodImpl(Jit.Hot)]
    public static void KeepLargestSizes(Span<double> sizes, ReadOnlySpan<double> values)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= sizes.Length; i += Vector<double>.Count)
            Vector.Max(new Vector<double>(sizes[i..]), Vector.Abs(new Vector<double>(values[i..]))).CopyTo(sizes[i..]);
        for (; i < sizes.Length; i++)
            sizes[i] = Math.Max(sizes[i], Math.Abs(values[i]));
    }

    public static double Sum(ReadOnlySpan<double> a)
    {
        double total = 0;
        foreach (double element in a)
            total += element;
        return total;
    }

    /// <summary>The largest absolute value. NaN is passed over.</summary>
    [MethodImpl(Jit.Hot)]
    public static double MaxAbs(ReadOnlySpan<double> a)
    {
        double largest = 0;
        foreach (double element in a)
        {
            if (Math.Abs(element) > largest)
                largest = Math.Abs(element);
        }

        return largest;
    }

    /// <summary>The position of the first NaN or infinity, or −1.</summary>
    [MethodImpl(Jit.Hot)]
    public static int FirstNonFinite(ReadOnlySpan<double> a)
    {
        if (double.IsFinite(Dot(a, a)))
            return -1;
        for (int i = 0; i < a.Length; i++)
        {
            if (!double.IsFinite(a[i]))
                return i;
        }

        return -1;
    }

    private static double RescaledNorm(ReadOnlySpan<double> a)
    {
        double largest = MaxAbs(a);
        double unit = largest == 0 ? 1 : largest;
        double squares = 0;
        foreach (double element in a)
            squares += element / unit * (element / unit);
        return unit * Math.Sqrt(squares);
    }
}

using System.Runtime.Intrinsics;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Tests.Numerics;

public sealed class SimdTests
{
    [Fact]
    public void A_multiply_add_rounds_alike_at_every_width_whichever_the_processor_has()
    {
        AssertRounding<double, Simd64>();
        AssertRounding<Vector128<double>, Simd128>();
        AssertRounding<Vector256<double>, Simd256>();
        AssertRounding<Vector512<double>, Simd512>();
    }

    /// <summary>(1 + d)(1 − d) − 1 is −d² if it is rounded once. For d under 2⁻²⁷, the product alone rounds to 1.</summary>
    private static void AssertRounding<T, TSimd>()
        where T : struct
        where TSimd : ISimd<T>
    {
        double[] steps = [.. Enumerable.Range(30, TSimd.Count).Select(exponent => Math.ScaleB(1, -exponent))];
        T step = TSimd.Load(ref steps[0], 0);
        T one = TSimd.Of(1);
        double[] results = new double[TSimd.Count];

        TSimd.Store(TSimd.MultiplyAdd(TSimd.Add(one, step), TSimd.Subtract(one, step), TSimd.Negate(one)), ref results[0], 0);

        Assert.Equal(steps.Select(d => Simd64.IsFused ? -d * d : 0), results);
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Nesterov and Todd's (1997) scaling of a rotated second-order cone, for the barrier −ln(yᵀJy), where yᵀJy = 2y₀y₁ − ‖y₂…‖².
/// </summary>
/// <remarks>
/// H⁻¹ = (2wwᵀ − J)/η², with wᵀJw = 1. For a slack (a, b, u), with N = 1 + ‖wᵤ‖² and k = 2 − 1/N, completing the squares gives
/// η²·sᵀH⁻¹s = k·(w₀a + w₁b + (2/k)·wᵤ·u)² + (w₀a − w₁b)²/N + the least ‖u − wᵤ·p‖² + p²/2 over p.
/// So only two rows are mixed, and one extra unknown p keeps a cone of any size sparse.
/// </remarks>
internal sealed class RotatedScaling : ConeScaling
{
    private double[] _w = [];
    private int _count;
    private double _etaSquared;
    private double _norm;
    private double _k;
    private double _determinant;

    public override int Degree => 2;

    public override int MixedRows => 2;

    /// <summary>The diagonal entry of the extra unknown.</summary>
    public double BorderDiagonal => 0.5 / _etaSquared;

    /// <summary>The extra unknown's entry in a row that is not mixed.</summary>
    public double Border(int row) => -_w[row];

    public override void Reset(Cone cone, ReadOnlySpan<double> scales) => Arrays.Reserve(ref _w, _count = cone.Count);

    public override int Sources(int mixedRow) => mixedRow == 0 ? _count : 2;

    public override double Mix(int mixedRow, int source) =>
        source >= 2 ? 2 / _k * _w[source] : mixedRow == 1 && source == 1 ? -_w[1] : _w[source];

    public override void Start(double size, double mu, Span<double> y, Span<double> z)
    {
        y.Clear();
        z.Clear();
        (y[0], y[1], z[0], z[1]) = (size, size, mu / size, mu / size);
    }

    [MethodImpl(Jit.Hot)]
    public override bool Update(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> diagonal)
    {
        _determinant = Form(y, y);
        (double rootY, double rootZ) = (Math.Sqrt(_determinant), Math.Sqrt(Form(z, z)));
        if (!(rootY > 0 && rootZ > 0))
            return false;
        double twiceGamma = Math.Sqrt(2 * (1 + Math.Max(1, Vectors.Dot(y, z) / rootY / rootZ)));
        (double ofY, double ofZ) = (1 / (rootY * twiceGamma), 1 / (rootZ * twiceGamma));
        (_w[0], _w[1], _norm) = ((ofY * y[0]) + (ofZ * z[1]), (ofY * y[1]) + (ofZ * z[0]), 1);
        for (int j = 2; j < _count; j++)
        {
            _w[j] = (ofY * y[j]) - (ofZ * z[j]);
            _norm += _w[j] * _w[j];
        }

        (_etaSquared, _k) = (rootZ / rootY, 2 - (1 / _norm));
        diagonal.Fill(_etaSquared);
        (diagonal[0], diagonal[1]) = (_etaSquared / _k, _etaSquared * _norm);
        return double.IsFinite(diagonal[1]);
    }

    [MethodImpl(Jit.Hot)]
    public override void Transform(Span<double> rhs)
    {
        (double a, double b) = (_w[0] * rhs[0], _w[1] * rhs[1]);
        (rhs[0], rhs[1]) = (a + b + (2 / _k * Vectors.Dot(rhs[2..], _w.AsSpan(2))), a - b);
    }

    [MethodImpl(Jit.Hot)]
    public override void Recover(Span<double> v, double border, Span<double> product)
    {
        (double sum, double difference, double along) = (_etaSquared / _k * v[0], _etaSquared * _norm * v[1], 2 / _k * v[0]);
        for (int j = 2; j < _count; j++)
        {
            product[j] = (_etaSquared * v[j]) + (_w[j] * border);
            sum -= 2 / _k * _w[j] * product[j];
            v[j] += along * _w[j];
        }

        (product[0], product[1]) = (0.5 * (sum + difference) / _w[0], 0.5 * (sum - difference) / _w[1]);
        (v[0], v[1]) = (_w[0] * (v[0] + v[1]), _w[1] * (v[0] - v[1]));
    }

    /// <summary>
    /// The barrier's gradient is −2Jy/yᵀJy. Mehrotra's second-order term ξ solves z∘ξ = (H·dy)∘dz, in the Jordan algebra whose unit is the
    /// scaling point: a∘b = (a·g)b + (b·g)a − (aᵀJb)·Jg, with g = w/η. For a predictor, H·dy = −z − dz.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public override void Aim(
        ReadOnlySpan<double> y, ReadOnlySpan<double> z, double target, ReadOnlySpan<double> dy, ReadOnlySpan<double> dz, Span<double> extra)
    {
        (double ofZ, double ofDz, double ofMirror) = (0, 0, 0);
        if (!dz.IsEmpty)
        {
            // In the basis z, dz and Jw, and with every product by g written as one by w.
            ReadOnlySpan<double> w = _w.AsSpan(0, _count);
            (double trace, double step) = (Vectors.Dot(z, w), Vectors.Dot(dz, w));
            (double determinant, double cross) = (Form(z, z), Form(z, dz));
            (double onZ, double onDz, double onMirror) = (-step, -trace - (2 * step), cross + Form(dz, dz));
            double alpha = ((onZ * determinant) + (onDz * cross) + (onMirror * trace)) / determinant;
            double beta = (2 * trace * alpha) - ((onZ * trace) + (onDz * step) + onMirror);
            (ofZ, ofDz, ofMirror) = ((onZ - alpha) / trace, onDz / trace, (onMirror + beta) / trace);
        }

        for (int j = 0; j < _count; j++)
        {
            (int mirror, double sign) = j < 2 ? (1 - j, 1.0) : (j, -1.0);
            double mirrored = sign * ((2 * target / _determinant * y[mirror]) - (ofMirror * _w[mirror]));
            extra[j] = mirrored - (dz.IsEmpty ? 0 : (ofZ * z[j]) + (ofDz * dz[j]));
        }
    }

    public override double MaxStep(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double most) =>
        MaxStep(z, dz, MaxStep(y, dy, most));

    /// <summary>The pair's two products have the mean y·z/2, and multiply to a quarter of the two determinants' product.</summary>
    [MethodImpl(Jit.Hot)]
    public override double LeastProduct(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step)
    {
        (double y0, double y1) = (y[0] + (step * dy[0]), y[1] + (step * dy[1]));
        (double z0, double z1) = (z[0] + (step * dz[0]), z[1] + (step * dz[1]));
        (double ofY, double ofZ, double both) = (2 * y0 * y1, 2 * z0 * z1, (y0 * z0) + (y1 * z1));
        for (int j = 2; j < _count; j++)
        {
            (double a, double b) = (y[j] + (step * dy[j]), z[j] + (step * dz[j]));
            (ofY, ofZ, both) = (ofY - (a * a), ofZ - (b * b), both + (a * b));
        }

        return y0 > 0 && z0 > 0 && ofY > 0 && ofZ > 0 && both > 0 ? 0.5 * ofY * ofZ / both : 0;
    }

    /// <summary>aᵀJb.</summary>
    [MethodImpl(Jit.Inline)]
    private static double Form(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        (a[0] * b[1]) + (a[1] * b[0]) - Vectors.Dot(a[2..], b[2..]);

    /// <summary>The first positive root of the quadratic (p + t·d)ᵀJ(p + t·d).</summary>
    [MethodImpl(Jit.Hot)]
    private static double MaxStep(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, double most)
    {
        double constant = Form(point, point);
        (double half, double square) = (Form(point, direction) / constant, Form(direction, direction) / constant);
        double root = Math.Sqrt(Math.Max((half * half) - square, 0));
        double fastest = half <= 0 ? root - half : -square / (root + half);
        return fastest * most > 1 ? 1 / fastest : most;
    }
}

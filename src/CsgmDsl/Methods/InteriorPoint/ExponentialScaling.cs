using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>The exponential cone. With y = (−u, v, w), its dual's barrier is −ln ψ − ln u − ln w, where ψ = v + u + u·ln(w/u).</summary>
internal sealed class ExponentialScaling : NonsymmetricScaling
{
    private const int MaxNewtonSteps = 20;

    /// <summary>
    /// The logarithm of the factor by which the third slack has been scaled down beside the other two. Every logarithm of their ratio makes
    /// up for it.
    /// </summary>
    private double Shift { get; set; }

    protected override Triple Centre => new(-1, 0.5 + Shift, 1.25);

    public override void Reset(Cone cone, ReadOnlySpan<double> scales) => Shift = Math.Log(scales[0] / scales[2]);

    protected override bool IsInDual(Triple y) => y.A < 0 && y.C > 0 && Psi(y, out _) > 0;

    protected override bool IsInCone(Triple z) => z.B > 0 && z.C > 0 && Room(z) > 0;

    protected override Triple NegativeGradient(Triple y) => (1 / Psi(y, out Triple gradient) * gradient) + new Triple(1 / y.A, 0, 1 / y.C);

    [MethodImpl(Jit.Hot)]
    protected override Triple Differentiate(Triple y, out Triangle hessian)
    {
        double psi = Psi(y, out Triple gradient);
        hessian = default;
        hessian.AddSquare(1 / psi * gradient);
        hessian.AddSquare(1 / Math.Sqrt(-y.A * psi) * new Triple(1, 0, gradient.C));
        hessian.AddSquare(new Triple(1 / y.A, 0, 0));
        hessian.AddSquare(new Triple(0, 0, 1 / y.C));
        return (1 / psi * gradient) + new Triple(1 / y.A, 0, 1 / y.C);
    }

    [MethodImpl(Jit.Hot)]
    protected override Triple ThirdDerivative(Triple y, Triple a, Triple b)
    {
        (double psi, double u, double w) = (Psi(y, out Triple gradient), -y.A, y.C);
        var axis = new Triple(1, 0, gradient.C);
        (double acrossA, double acrossB) = (axis.Dot(a), axis.Dot(b));
        double mixed = ((a.C * acrossB) + (b.C * acrossA)) / w;
        var third = new Triple((mixed - (acrossA * acrossB / u)) / u, 0, mixed / w);
        return LogarithmThird(psi, gradient, 1 / u, axis, third, a, b)
            + new Triple(2 * (a.A / u) * (b.A / u) / u, 0, -2 * (a.C / w) * (b.C / w) / w);
    }

    /// <summary>
    /// ψ = 1/z₁, and ω = 1/(u·z₁) solves ω + ln(1 + ω) = ln(z₂/z₁) − z₀/z₁. The left side is concave, so Newton's steps rise to the root.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    protected override Triple Conjugate(Triple z)
    {
        double room = Room(z);
        double omega = 0.5 * room;
        for (int k = 0; k < MaxNewtonSteps; k++)
        {
            double step = (room - omega - Rounding.LogOnePlus(omega)) * (1 + omega) / (2 + omega);
            omega += step;
            if (step <= 1e-8 * omega)
                break;
        }

        double u = 1 / (omega * z.B);
        return new Triple(-u, (1 / z.B) - (u * (1 - omega - (z.A / z.B))), ((u * z.B) + 1) / z.C);
    }

    private double Room(Triple z) => Math.Log(z.C / z.B) + Shift - (z.A / z.B);

    [MethodImpl(Jit.Inline)]
    private double Psi(Triple y, out Triple gradient)
    {
        double logarithm = Math.Log(y.C / -y.A) - Shift;
        gradient = new Triple(-logarithm, 1, -y.A / y.C);
        return y.B - (y.A * (1 + logarithm));
    }
}

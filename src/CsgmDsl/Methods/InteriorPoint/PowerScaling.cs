using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The power cone. With β = 1 − α and g = (y₀/α)^α·(y₁/β)^β, its dual's barrier is −ln(g − y₂) − ln(g + y₂) − β·ln y₀ − α·ln y₁ (Chares,
/// 2009).
/// </summary>
internal sealed class PowerScaling : NonsymmetricScaling
{
    private const int MaxNewtonSteps = 40;

    /// <summary>With more room than this, in logarithms, z₂ is too small to move the first two elements of the conjugate point.</summary>
    private const double AmpleRoom = 20;

    private double Alpha { get; set; }

    protected override Triple Centre => new(Math.Sqrt(1 + Alpha), Math.Sqrt(1 + Beta), 0);

    private double Beta => 1 - Alpha;

    public override void Reset(Cone cone, ReadOnlySpan<double> scales) => Alpha = cone.Exponent;

    protected override bool IsInDual(Triple y) => y.A > 0 && y.B > 0 && Mean(y) > Math.Abs(y.C);

    protected override bool IsInCone(Triple z) => z.A > 0 && z.B > 0 && Room(z) > 0;

    protected override Triple NegativeGradient(Triple y)
    {
        double g = Mean(y);
        (double below, double above) = (1 / (g - y.C), 1 / (g + y.C));
        return new Triple((((below + above) * g * Alpha) + Beta) / y.A, (((below + above) * g * Beta) + Alpha) / y.B, above - below);
    }

    [MethodImpl(Jit.Hot)]
    protected override Triple Differentiate(Triple y, out Triangle hessian)
    {
        double g = Mean(y);
        double sign = y.C < 0 ? -1 : 1;
        (double near, double far) = (1 / (g - Math.Abs(y.C)), 1 / (g + Math.Abs(y.C)));
        hessian = default;
        hessian.AddSquare(near * new Triple(Alpha * g / y.A, Beta * g / y.B, -sign));
        hessian.AddSquare(Math.Sqrt(Alpha * Beta * g * (near + far)) * new Triple(1 / y.A, -1 / y.B, 0));
        hessian.AddSquare(far * new Triple(Alpha * g / y.A, Beta * g / y.B, sign));
        hessian.AddSquare(new Triple(Math.Sqrt(Beta) / y.A, 0, 0));
        hessian.AddSquare(new Triple(0, Math.Sqrt(Alpha) / y.B, 0));
        return NegativeGradient(y);
    }

    [MethodImpl(Jit.Hot)]
    protected override Triple ThirdDerivative(Triple y, Triple a, Triple b)
    {
        double g = Mean(y);
        var gradient = new Triple(Alpha * g / y.A, Beta * g / y.B, 0);
        var axis = new Triple(1 / y.A, -1 / y.B, 0);
        double curvature = Alpha * Beta * g;
        (double acrossA, double acrossB) = (axis.Dot(a), axis.Dot(b));
        var turned = new Triple(-((a.A * acrossB) + (b.A * acrossA)) / y.A / y.A, ((a.B * acrossB) + (b.B * acrossA)) / y.B / y.B, 0);
        Triple third = -curvature * ((acrossA * acrossB / g * gradient) + turned);
        return LogarithmThird(g - y.C, gradient with { C = -1 }, curvature, axis, third, a, b)
            + LogarithmThird(g + y.C, gradient with { C = 1 }, curvature, axis, third, a, b)
            - new Triple(2 * Beta * (a.A / y.A) * (b.A / y.A) / y.A, 2 * Alpha * (a.B / y.B) * (b.B / y.B) / y.B, 0);
    }

    /// <summary>
    /// With s = −y₂z₂, y₀ = (αs + 1 + α)/z₀ and y₁ = (βs + 1 + β)/z₁. Then q = 1/s solves
    /// α·ln(1 + q(1 + α)/α) + β·ln(1 + q(1 + β)/β) − ln(1 + 2q)/2 = ln(z₀^α·z₁^β/|z₂|), which Newton's method does in ln q.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    protected override Triple Conjugate(Triple z)
    {
        (double room, double first, double second, double s) = (Room(z), (1 + Alpha) / Alpha, (1 + Beta) / Beta, 0);
        if (room < AmpleRoom)
        {
            double q = 0.5 * room * Math.Exp(room);
            for (int k = 0; k < MaxNewtonSteps; k++)
            {
                double meanLog = (Alpha * Rounding.LogOnePlus(first * q)) + (Beta * Rounding.LogOnePlus(second * q));
                double excess = meanLog - (0.5 * Rounding.LogOnePlus(2 * q)) - room;
                double step = excess / (q * (((1 + Alpha) / (1 + (first * q))) + ((1 + Beta) / (1 + (second * q))) - (1 / (1 + (2 * q)))));
                q *= Math.Exp(-step);
                if (Math.Abs(step) <= 1e-8)
                    break;
            }

            s = 1 / q;
        }

        var y = new Triple(((Alpha * s) + 1 + Alpha) / z.A, ((Beta * s) + 1 + Beta) / z.B, 0);
        return y with { C = s > 0 ? -s / z.C : -0.5 * z.C * Mean(y) * Mean(y) };
    }

    private double Mean(Triple y) => y.B / Beta * Math.Pow(y.A * Beta / (y.B * Alpha), Alpha);

    private double Room(Triple z) => Math.Log(z.B * Math.Pow(z.A / z.B, Alpha) / Math.Abs(z.C));
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Nonsymmetric;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The primal-dual scaling and the corrector of Dahl and Andersen (2022), for a cone of three rows with a barrier F on its dual.
/// </summary>
/// <remarks>
/// With z̃ = −∇F(y), and ỹ the point at which −∇F is z, H is the BFGS update of μ∇²F(y) that takes y to z and ỹ to z̃.
/// It is formed in the coordinates in which ∇²F(y) is the identity, where nothing cancels.
/// </remarks>
internal abstract class NonsymmetricScaling : ConeScaling
{
    private Triangle _hessianInverse;
    private Triangle _root;
    private Triangle _rootInverse;
    private Triple _shadowSlack;
    private double _mu;

    public override int Degree => 3;

    public override int MixedRows => 3;

    /// <summary>A point well inside the dual cone, of about unit size.</summary>
    protected abstract Triple Centre { get; }

    public override int Sources(int mixedRow) => mixedRow + 1;

    public override double Mix(int mixedRow, int source) => (mixedRow, source) switch
    {
        (0, _) => _rootInverse.AA,
        (1, 0) => _rootInverse.AB,
        (1, _) => _rootInverse.BB,
        (_, 0) => _rootInverse.AC,
        (_, 1) => _rootInverse.BC,
        _ => _rootInverse.CC,
    };

    public override void Start(double size, double mu, Span<double> y, Span<double> z)
    {
        (size * Centre).CopyTo(y);
        (mu / size * Differentiate(Centre, out _)).CopyTo(z);
    }

    [MethodImpl(Jit.Hot)]
    public override bool Update(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> diagonal)
    {
        (Triple dual, Triple slack) = (new Triple(y), new Triple(z));
        _mu = dual.Dot(slack) / 3;
        if (!(IsInDual(dual) && IsInCone(slack) && _mu > 0))
            return false;
        _shadowSlack = Differentiate(dual, out Triangle hessian);
        _hessianInverse = hessian.Inverse();
        Triple localDual = hessian.Times(dual);
        Triple localSlack = 1 / _mu * _hessianInverse.TransposeTimes(slack);
        (Triple offDual, Triple offSlack) = (localDual - (_mu * hessian.Times(Conjugate(slack))), localSlack - localDual);
        double secant = offDual.Dot(offSlack);

        var local = default(Triangle);
        local.AddSquare(1 / Math.Sqrt(3) * localSlack);
        if (secant > NearlyCentral && localDual.Cross(offDual).Unit() is { A: not double.NaN } axis)
        {
            local.AddSquare(1 / Math.Sqrt(secant) * offSlack);
            local.AddSquare(axis);
        }
        else
        {
            Triple across = localDual.Cross(Math.Abs(localDual.A) < 1 ? new Triple(1, 0, 0) : new Triple(0, 1, 0)).Unit();
            local.AddSquare(across);
            local.AddSquare(localDual.Cross(across).Unit());
        }

        _root = local.Times(hessian);
        _rootInverse = _root.Inverse();
        diagonal.Fill(_mu);
        return double.IsFinite(_rootInverse.AC + _rootInverse.BB + _root.AA + _root.BB + _root.CC);
    }

    public override void Transform(Span<double> rhs) => _rootInverse.TransposeTimes(new Triple(rhs)).CopyTo(rhs);

    public override void Recover(Span<double> v, double border, Span<double> product)
    {
        var solved = new Triple(v);
        (_mu * _root.TransposeTimes(solved)).CopyTo(product);
        _rootInverse.Times(solved).CopyTo(v);
    }

    [MethodImpl(Jit.Hot)]
    public override void Aim(
        ReadOnlySpan<double> y, ReadOnlySpan<double> z, double target, ReadOnlySpan<double> dy, ReadOnlySpan<double> dz, Span<double> extra)
    {
        Triple aim = target * _shadowSlack;
        if (!dy.IsEmpty)
        {
            Triple solved = _hessianInverse.Times(_hessianInverse.TransposeTimes(new Triple(dz)));
            aim += 0.5 * ThirdDerivative(new Triple(y), new Triple(dy), solved);
        }

        aim.CopyTo(extra);
    }

    [MethodImpl(Jit.Hot)]
    public override double MaxStep(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double most)
    {
        (Triple dual, Triple dualStep, Triple slack, Triple slackStep) = (new Triple(y), new Triple(dy), new Triple(z), new Triple(dz));
        bool IsInside(double step) => IsInDual(dual + (step * dualStep)) && IsInCone(slack + (step * slackStep));
        if (IsInside(most))
            return most;
        double inside = 0.5 * most;
        for (; inside > Rounding.Epsilon && !IsInside(inside); inside *= 0.5)
            most = inside;
        for (int k = 0; k < Bisections; k++)
        {
            double middle = 0.5 * (inside + most);
            (inside, most) = IsInside(middle) ? (middle, most) : (inside, middle);
        }

        return inside;
    }

    [MethodImpl(Jit.Hot)]
    public override double LeastProduct(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step)
    {
        (Triple dual, Triple slack) = (new Triple(y) + (step * new Triple(dy)), new Triple(z) + (step * new Triple(dz)));
        return IsInDual(dual) && IsInCone(slack) ? 3 / NegativeGradient(dual).Dot(Conjugate(slack)) : 0;
    }

    /// <summary>The third derivative of −ln ψ, applied to two directions, from ψ's own derivatives.</summary>
    /// <param name="psi">ψ.</param>
    /// <param name="gradient">∇ψ.</param>
    /// <param name="curvature">With <paramref name="axis"/> v, the c for which ∇²ψ = −c·vvᵀ.</param>
    /// <param name="axis">v.</param>
    /// <param name="third">∇³ψ applied to the two directions.</param>
    /// <param name="a">One direction.</param>
    /// <param name="b">The other.</param>
    [MethodImpl(Jit.Inline)]
    protected static Triple LogarithmThird(double psi, Triple gradient, double curvature, Triple axis, Triple third, Triple a, Triple b)
    {
        (double alongA, double alongB) = (gradient.Dot(a) / psi, gradient.Dot(b) / psi);
        (double acrossA, double acrossB) = (axis.Dot(a), axis.Dot(b));
        double ofGradient = (-2 * alongA * alongB) - (curvature * acrossA * acrossB / psi);
        return 1 / psi * ((ofGradient * gradient) - (curvature * ((alongA * acrossB) + (alongB * acrossA)) * axis) - third);
    }

    protected abstract bool IsInDual(Triple y);

    protected abstract bool IsInCone(Triple z);

    protected abstract Triple NegativeGradient(Triple y);

    /// <summary>Returns −∇F(y), and gives the factor of ∇²F(y).</summary>
    protected abstract Triple Differentiate(Triple y, out Triangle hessian);

    protected abstract Triple ThirdDerivative(Triple y, Triple a, Triple b);

    /// <summary>The y at which −∇F is <paramref name="z"/>.</summary>
    protected abstract Triple Conjugate(Triple z);
}

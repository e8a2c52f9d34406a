using CsgmDsl.Kernels;

namespace CsgmDsl.CompilerServices;

// The atoms that are not piecewise linear.
public sealed partial class RowShape
{
    /// <summary>
    /// Replaces the top <paramref name="count"/> forms with some curved atom of them. Only kernels of the first contract call this.
    /// </summary>
    public void Curved(int count) => PushNode(NodeKind.Curved, count);

    /// <summary>Replaces the top form e with e².</summary>
    public void Square() => PushNode(NodeKind.Square, 1);

    /// <summary>Replaces the top form with its Huber loss.</summary>
    public void Huber(double delta) => PushNode(NodeKind.Huber, 1, delta);

    /// <summary>Replaces the top form e with exp(e).</summary>
    public void Exp() => PushNode(NodeKind.Exp, 1);

    /// <summary>Replaces the top form e with ln(1 + exp(e)).</summary>
    public void Softplus() => PushNode(NodeKind.Softplus, 1);

    /// <summary>Replaces the top form e with ln e.</summary>
    public void Log() => PushNode(NodeKind.Log, 1);

    /// <summary>Replaces the top form e with −e·ln e.</summary>
    public void Entropy() => PushNode(NodeKind.Entropy, 1);

    /// <summary>Replaces the top form e with eᵖ, on the domain that <see cref="Pass.IsWholePower"/> gives it.</summary>
    /// <param name="p">The exponent.</param>
    /// <param name="clips">Whether a power of 1 or more is zero for e below zero.</param>
    public void Power(double p, bool clips)
    {
        if (clips && p >= 1)
            Kink(0, 1);
        if (p == 0)
        {
            _stack.TrimLast(0);
            Constant(1);
            Add(2);
        }
        else if (p != 1)
        {
            PushNode(p == 2 ? NodeKind.Square : Pass.IsWholePower(p) ? NodeKind.EvenPower : NodeKind.Power, 1, p);
        }
    }

    /// <summary>Replaces the top <paramref name="count"/> forms with their norm of order <paramref name="p"/>.</summary>
    public void Norm(int count, double p) => PushNode(NodeKind.Norm, count, p);

    /// <summary>
    /// Replaces the top <paramref name="count"/> forms, at least one, with the logarithm of the sum of their exponentials.
    /// </summary>
    public void LogSumExp(int count) => PushNode(NodeKind.LogSumExp, count);

    /// <summary>Replaces the top two forms a and b with a·ln(a/b).</summary>
    public void RelativeEntropy() => PushNode(NodeKind.RelativeEntropy, 2);

    /// <summary>Replaces the top two forms a and b with a²/b.</summary>
    public void QuadOverLin() => PushNode(NodeKind.QuadOverLin, 2);

    /// <summary>Replaces the top <paramref name="count"/> forms, at least one, with their geometric mean.</summary>
    public void GeoMean(int count) => PushNode(NodeKind.GeoMean, count);

    /// <summary>
    /// Replaces the top <paramref name="count"/> forms v with vᵀMv, where the reader gave M the number <paramref name="matrix"/>.
    /// </summary>
    public void QuadForm(int count, int matrix) => PushNode(NodeKind.QuadForm, count, matrix);

    /// <summary>Replaces the top <paramref name="count"/> forms with the root of their <see cref="QuadForm"/>.</summary>
    public void RootQuadForm(int count, int matrix) => PushNode(NodeKind.RootQuadForm, count, matrix);
}

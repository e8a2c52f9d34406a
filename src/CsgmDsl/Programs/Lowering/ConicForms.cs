using System.Diagnostics;
using CsgmDsl.Kernels;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Programs.Lowering;

/// <summary>Each atom's conic form: the rows that keep a convex atom at or under an affine t, or a concave one at or over it.</summary>
internal sealed class ConicForms(ProgramWriter writer, QuadraticForms quadratics)
{
    /// <summary>Where the caller puts an atom's operands, made affine.</summary>
    public FormList Operands { get; } = new();

    private Form One => writer.Number(1);

    /// <summary>
    /// Whether the form is right for any affine t. The others also limit t on its other side, so t must be a variable of their own.
    /// </summary>
    public static bool TakesAnyBound(ShapeNode node) =>
        node is not ({ Kind: NodeKind.GeoMean or NodeKind.Curved } or { Kind: NodeKind.Power, Left: >= 0 and <= 1 });

    public void Write(ShapeNode node, FormList v, Form t, QuadraticMatrix? matrix)
    {
        switch (node.Kind)
        {
            case NodeKind.Kink: Kink(v[0], node.Left, node.Right, t); break;
            case NodeKind.SumLargest: SumLargest(v, node.Left, t); break;
            case NodeKind.Square: writer.RotatedCone(t, One, v[0]); break;
            case NodeKind.Huber: Huber(v[0], node.Left, t); break;
            case NodeKind.Exp: writer.ExponentialCone(v[0], One, t); break;
            case NodeKind.Softplus: Softplus(v, t); break;
            case NodeKind.Log: writer.ExponentialCone(t, One, v[0]); break;
            case NodeKind.Entropy: writer.ExponentialCone(t, v[0], One); break;
            case NodeKind.Power: Power(v[0], node.Left, t); break;
            case NodeKind.EvenPower: AbsolutePower(v[0], node.Left, t); break;
            case NodeKind.Norm: Norm(v, node.Left, t); break;
            case NodeKind.LogSumExp: LogSumExp(v, t); break;
            case NodeKind.RelativeEntropy: writer.ExponentialCone(writer.Scaled(-1, t), v[0], v[1]); break;
            case NodeKind.QuadOverLin: writer.RotatedCone(t, v[1], v[0]); break;
            case NodeKind.GeoMean: GeoMean(v, 0, v.Count, t); break;
            case NodeKind.QuadForm: quadratics.AtMost(matrix!, v, t, One); break;
            case NodeKind.RootQuadForm: quadratics.AtMost(matrix!, v, t, t); break;

            // An atom of unknown kind leaves t free. That relaxes the problem, which still serves to prove it infeasible.
            case NodeKind.Curved: break;
            default: throw new UnreachableException($"{node.Kind} has no conic form.");
        }
    }

    private void Kink(Form e, double left, double right, Form t)
    {
        writer.AtMostZero(writer.Combine(left, e, -1, t));
        writer.AtMostZero(writer.Combine(right, e, -1, t));
    }

    /// <summary>The sum of the k largest is the least k·c + Σ max(vⱼ − c, 0) over the cutoff c.</summary>
    private void SumLargest(FormList v, double k, Form t)
    {
        if (k == 0 || k == v.Count)
        {
            // The cutoff would be free to run off, so these two are written as the plain sums that they are.
            if (k > 0)
                v.MergeLast(v.Count);
            writer.AtMost(k > 0 ? v[0] : default, t);
            return;
        }

        Form cutoff = writer.NewVariable();
        Form excesses = writer.NewVariables(v.Count, lower: 0);
        for (int j = 0; j < v.Count; j++)
            writer.AtMost(writer.Difference(v[j], cutoff), ProgramWriter.Term(excesses, j));
        writer.AtMost(writer.Combine(k, cutoff, 1, excesses), t);
    }

    /// <summary>Huber's loss is the least a²/2 + delta·|e − a| over a.</summary>
    private void Huber(Form e, double delta, Form t)
    {
        if (delta == 0)
        {
            writer.AtMost(default, t);
            return;
        }

        Form inside = writer.NewVariable();
        Form beyond = writer.NewVariable();
        Kink(writer.Difference(e, inside), -1, 1, beyond);
        writer.RotatedCone(writer.Combine(1, t, -delta, beyond), writer.Number(2), inside);
    }

    private void Softplus(FormList v, Form t)
    {
        v.Push(Form.ConstantKey, 0);
        LogSumExp(v, t);
    }

    /// <summary>Σ exp(vⱼ − t) ≤ 1.</summary>
    private void LogSumExp(FormList v, Form t)
    {
        t = writer.Shortened(t);
        Form shares = writer.NewVariables(v.Count);
        for (int j = 0; j < v.Count; j++)
            writer.ExponentialCone(writer.Difference(v[j], t), One, ProgramWriter.Term(shares, j));
        writer.AtMost(shares, One);
    }

    private void Power(Form e, double p, Form t)
    {
        if (p < 0)
        {
            writer.PowerCone(t, e, One, 1 / (1 - p));
            return;
        }

        if (p is > 0 and < 1)
        {
            writer.PowerCone(e, One, t, p);
            return;
        }

        writer.AtMost(default, e);
        if (p > 1)
            AbsolutePower(e, p, t);
        else
            writer.Equal(p == 0 ? One : e, t);
    }

    private void AbsolutePower(Form e, double p, Form t)
    {
        if (p == 1)
            Kink(e, -1, 1, t);
        else
            writer.PowerCone(t, One, e, 1 / p);
    }

    /// <summary>For a general p: |vⱼ|ᵖ ≤ sⱼ·tᵖ⁻¹, with Σ sⱼ ≤ t.</summary>
    private void Norm(FormList v, double p, Form t)
    {
        if (v.Count == 0)
        {
            writer.AtMost(default, t);
        }
        else if (v.Count == 1 || double.IsInfinity(p))
        {
            t = writer.Shortened(t);
            for (int j = 0; j < v.Count; j++)
                Kink(v[j], -1, 1, t);
        }
        else if (p == 2)
        {
            writer.AddSlack(t);
            writer.AddSlack(t, 0.5);
            for (int j = 0; j < v.Count; j++)
                writer.AddSlack(v[j]);
            writer.Program.AddCone(ConeKind.Rotated, 2 + v.Count);
        }
        else
        {
            t = writer.Shortened(t);
            Form shares = writer.NewVariables(v.Count);
            for (int j = 0; j < v.Count; j++)
            {
                if (p == 1)
                    Kink(v[j], -1, 1, ProgramWriter.Term(shares, j));
                else
                    writer.PowerCone(ProgramWriter.Term(shares, j), t, v[j], 1 / p);
            }

            writer.AtMost(shares, t);
        }
    }

    /// <summary>The mean of a run of operands is the weighted mean of the means of its two halves.</summary>
    private void GeoMean(FormList v, int first, int count, Form t)
    {
        if (count == 1)
        {
            Power(v[first], 1, t);
            return;
        }

        int half = count / 2;
        writer.PowerCone(Mean(v, first, half), Mean(v, first + half, count - half), t, (double)half / count);
    }

    private Form Mean(FormList v, int first, int count)
    {
        if (count == 1)
            return v[first];
        Form mean = writer.NewVariable();
        GeoMean(v, first, count, mean);
        return mean;
    }
}

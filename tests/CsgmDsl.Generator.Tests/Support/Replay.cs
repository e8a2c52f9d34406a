using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Evaluates a row from what <c>Describe</c> says of it, with each atom written from its definition.</summary>
internal static class Replay
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>The row's value, and the distance to the nearest kink if all atoms are simple kinks.</summary>
    public static (double Value, double Nearest) Run(RowShape shape, double[] x)
    {
        List<double> values = [];
        double nearest = Infinity;
        foreach (ShapeNode node in shape.Nodes.ToArray())
        {
            double[] operands =
                [.. Enumerable.Range(node.FirstOperand, node.OperandCount).Select(k => ValueOf(shape.Operands[k], x, values))];
            nearest = Math.Min(nearest, node.Kind == NodeKind.Kink ? Math.Abs(operands[0]) : double.NaN);
            values.Add(ValueOf(shape, node, operands));
        }

        return (ValueOf(shape.Piece, x, values), nearest);
    }

    private static double ValueOf(RowShape shape, ShapeNode node, double[] v)
    {
        (double e, double last, double p) = (v.FirstOrDefault(), v.LastOrDefault(), node.Left);
        return node.Kind switch
        {
            NodeKind.Kink => Math.Max(p * e, node.Right * e),
            NodeKind.Max => v.Aggregate(Math.Max),
            NodeKind.Min => v.Aggregate(Math.Min),
            NodeKind.SumLargest => v.OrderDescending().Take((int)p).Sum(),
            NodeKind.Square => e * e,
            NodeKind.Huber => Math.Abs(e) <= p ? e * e / 2 : p * (Math.Abs(e) - (p / 2)),
            NodeKind.Exp => Math.Exp(e),
            NodeKind.Softplus => e > 40 ? e : Math.Log(1 + Math.Exp(e)),
            NodeKind.Log => e < 0 ? -Infinity : Math.Log(e),
            NodeKind.Entropy => e < 0 ? -Infinity : e == 0 ? 0 : -e * Math.Log(e),
            NodeKind.Power => e >= 0 ? Math.Pow(Math.Abs(e), p) : p is > 0 and < 1 ? -Infinity : Infinity,
            NodeKind.EvenPower => Math.Pow(Math.Abs(e), p),
            NodeKind.Norm => p == Infinity
                ? v.Select(Math.Abs).DefaultIfEmpty().Max()
                : Math.Pow(v.Sum(a => Math.Pow(Math.Abs(a), p)), 1 / p),
            NodeKind.LogSumExp => v.Max() + Math.Log(v.Sum(a => Math.Exp(a - v.Max()))),
            NodeKind.RelativeEntropy => Math.Min(e, last) < 0 ? Infinity : e == 0 ? 0 : e * Math.Log(e / Math.Abs(last)),
            NodeKind.QuadOverLin => last < 0 ? Infinity : e == 0 ? 0 : e * e / Math.Abs(last),
            NodeKind.GeoMean => v.Min() < 0 ? -Infinity : Math.Pow(v.Aggregate((a, b) => a * b), 1.0 / v.Length),
            NodeKind.QuadForm => Quadratic(shape.Matrix((int)p), v),
            NodeKind.RootQuadForm => Math.Sqrt(Quadratic(shape.Matrix((int)p), v)),
            _ => throw new InvalidOperationException($"The atom is described only as {node.Kind}."),
        };
    }

    private static double Quadratic(QuadraticMatrix matrix, double[] v)
    {
        double total = 0;
        for (int k = 0; k < matrix.Values.Length; k++)
            total += (matrix.Rows[k] == matrix.Columns[k] ? 1 : 2) * matrix.Values[k] * v[matrix.Rows[k]] * v[matrix.Columns[k]];
        return matrix.Shift > 0 ? total : Math.Max(total, 0);
    }

    private static double ValueOf(Form form, double[] x, List<double> nodes)
    {
        double total = 0;
        for (int e = 0; e < form.Keys.Length; e++)
        {
            int key = form.Keys[e];
            if (form.Factors[e] != 0)
                total += form.Factors[e] * (Form.IsNode(key) ? nodes[Form.NodeOf(key)] : key < 0 ? 1 : x[key]);
        }

        return total;
    }
}

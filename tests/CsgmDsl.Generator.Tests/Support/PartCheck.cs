using System.Reflection;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Checks what only the solver sees of a kernel: constraints, scans, replays, traits and the link to the user's member.</summary>
internal sealed class PartCheck
{
    private const double Tolerance = OracleCheck.Tolerance;

    private readonly PlainObjective _plain;
    private readonly ObjectiveModel _model;
    private readonly DeclaredOracle _oracle;

    public PartCheck(object objective, int width = 4)
    {
        Type type = objective.GetType().GetNestedTypes(BindingFlags.NonPublic).Single(nested => nested.IsSubclassOf(typeof(ObjectiveModel)));
        _plain = new PlainObjective(objective);
        _model = OracleCheck.WithWidth(width, () =>
        {
            var model = (ObjectiveModel)Activator.CreateInstance(type.IsGenericType ? type.MakeGenericType(objective.GetType().GenericTypeArguments) : type)!;
            model.TakeVariables(objective);
            model.TakeData(objective, withConstraints: true);
            return model;
        });
        _oracle = _model.Oracle;
    }

    public Part[] Parts => _oracle.Parts;

    public void Run(int points = 5)
    {
        double[][] xs = OracleCheck.Points(new Random(2), points, _oracle.Dimension);
        foreach (double[] x in xs)
        {
            _plain.MoveTo(x);
            _oracle.Point.Set(x);
            for (int number = 0; number < Parts.Length; number++)
                CheckRows(number, x);
            foreach (IGrouping<string, Term> member in _oracle.Members.Where(term => term.Kind == TermKind.Constraint).GroupBy(term => term.Name))
                CheckConstraint(member.Key, [.. member]);
        }

        foreach (Part part in Parts.Where(part => part.Term.Kind == TermKind.Constraint))
            CheckWeightedSum(part, xs);
    }

    private static double ValueOf(Form form, double[] x, List<double> nodes)
    {
        double total = 0;
        for (int e = 0; e < form.Keys.Length; e++)
            total += form.Factors[e] * (Form.IsNode(form.Keys[e]) ? nodes[Form.NodeOf(form.Keys[e])] : form.Keys[e] == Form.ConstantKey ? 1 : x[form.Keys[e]]);
        return total;
    }

    /// <summary>Runs a replayed row, which is NaN if it is curved. Also gives the distance to the nearest kink, if all atoms are simple kinks.</summary>
    private static (double Value, double Nearest) Run(RowShape shape, double[] x)
    {
        List<double> values = [];
        double nearest = double.PositiveInfinity;
        foreach (ShapeNode node in shape.Nodes.ToArray())
        {
            double[] operands = [.. Enumerable.Range(node.FirstOperand, node.OperandCount).Select(k => ValueOf(shape.Operands[k], x, values))];
            nearest = Math.Min(nearest, node.Kind == NodeKind.Kink ? Math.Abs(operands[0]) : double.NaN);
            values.Add(node.Kind switch
            {
                NodeKind.Kink => Math.Max(node.Left * operands[0], node.Right * operands[0]),
                NodeKind.Max => operands.Aggregate(Math.Max),
                NodeKind.Min => operands.Aggregate(Math.Min),
                NodeKind.SumLargest => operands.OrderDescending().Take((int)node.Left).Sum(),
                _ => double.NaN,
            });
        }

        return (ValueOf(shape.Piece, x, values), nearest);
    }

    private double[] Scan(Part part)
    {
        double[] numbers = new double[PartRunner.Padded(part.Rows.Count)];
        _oracle.Runner.Scan(part, 0, part.Rows.Count, numbers);
        return numbers[..part.Rows.Count];
    }

    private void CheckRows(int number, double[] x)
    {
        Part part = Parts[number];
        bool linear = part.Has(PartTraits.PiecewiseLinear);
        double[]? scanned = linear || part.Term.Kind != TermKind.Sum ? Scan(part) : null;
        for (int row = 0; row < part.Rows.Count; row++)
        {
            var piece = _oracle.Runner.Track(part, row);
            double slack = Tolerance * (1 + piece.Magnitude);
            (double replayed, double nearest) = Run(_oracle.Runner.Describe(part, row), x);
            Assert.True(piece.Value >= 0 || !part.Has(PartTraits.NonNegative));
            if (linear)
                Assert.Equal(piece.Value, replayed, slack);
            if (part.Term.Kind != TermKind.Constraint)
                Assert.Equal(_model.MemberPiece(_plain.Owner, number, row), piece.Value, slack);
            if (part.Term.Kind != TermKind.Sum)
                Assert.Equal(piece.Value, scanned![row], slack);
            else if (linear && !double.IsNaN(nearest))
                Assert.Equal(nearest, Math.Abs(scanned![row]), slack);
        }
    }

    /// <summary>Points and data are whole or random, so no comparison is decided by rounding.</summary>
    private void CheckConstraint(string name, Term[] terms)
    {
        List<bool> verdicts = [];
        foreach (Term term in terms)
        {
            bool[][] met = [.. term.Parts.Select(part => Scan(part).Select(piece => part.Has(PartTraits.Equality) ? piece == 0 : piece <= 0).ToArray())];
            for (int row = 0; row < met[0].Length; row++)
            {
                verdicts.Add(met.All(part => part[row]));
                Assert.Equal(verdicts[^1] ? 1 : 0, _model.MemberPiece(_plain.Owner, Array.IndexOf(Parts, term.Parts[0]), row));
            }
        }

        bool[] expected = _plain.Conditions(name);
        Assert.Equal(expected.All(holds => holds), verdicts.All(holds => holds));
        if (expected.Length == verdicts.Count)
            Assert.Equal(expected.Order(), verdicts.Order());
    }

    private void CheckWeightedSum(Part part, double[][] xs)
    {
        double[] weights = [.. Enumerable.Range(0, PartRunner.Padded(part.Rows.Count)).Select(row => (row + 1) % 3 * 0.5)];
        List<(double[] X, double Value, double[] Slope)> cuts = [];
        foreach (double[] x in xs)
        {
            _oracle.Point.Set(x);
            _oracle.Runner.Gradient.Clear();
            cuts.Add((x, _oracle.Runner.WeightedSum(part, weights), _oracle.Runner.Gradient.ToArray()));
            Assert.Equal(Scan(part).Zip(weights, (piece, weight) => piece * weight).Sum(), cuts[^1].Value, Tolerance * (1 + Math.Abs(cuts[^1].Value)));
        }

        foreach (var (cut, other) in cuts.SelectMany(_ => cuts, (cut, other) => (cut, other)))
            Assert.True(cut.Value + cut.Slope.Select((g, j) => g * (other.X[j] - cut.X[j])).Sum() <= other.Value + (Tolerance * (1 + Math.Abs(other.Value) + Math.Abs(cut.Value))));
    }
}

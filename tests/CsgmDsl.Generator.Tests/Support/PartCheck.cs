using System.Reflection;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Checks what only the solver sees of a kernel: constraints, scans, replays, traits and the link to the user's member.</summary>
internal sealed class PartCheck
{
    private const double Tolerance = OracleCheck.Tolerance;

    private readonly PlainObjective _plain;
    private readonly ObjectiveModel _model;
    private readonly DeclaredOracle _oracle;
    private readonly int _width;

    public PartCheck(object objective, int width = 4)
    {
        Type type = objective.GetType().GetNestedTypes(BindingFlags.NonPublic)
            .Single(nested => nested.IsSubclassOf(typeof(ObjectiveModel)));
        (_plain, _width) = (new PlainObjective(objective), width);
        _model = OracleCheck.WithWidth(width, () =>
        {
            Type closed = type.IsGenericType ? type.MakeGenericType(objective.GetType().GenericTypeArguments) : type;
            var model = (ObjectiveModel)Activator.CreateInstance(closed)!;
            model.TakeVariables(objective);
            model.TakeData(objective, withConstraints: true);
            return model;
        });
        _oracle = _model.Oracle;
    }

    public DeclaredOracle Oracle => _oracle;

    public Part[] Parts => _oracle.Parts;

    /// <summary>Reads the variables and the data again, as a second solve does, and returns what that allocated.</summary>
    public long BytesToReadAgain() => OracleCheck.WithWidth(_width, () =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        _model.TakeVariables(_plain.Owner);
        _model.TakeData(_plain.Owner, withConstraints: true);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });

    public void Run(int points = 5)
    {
        double[][] xs = OracleCheck.Points(new Random(2), points, _oracle.Dimension);
        foreach (double[] x in xs)
        {
            _plain.MoveTo(x);
            _oracle.Point.Set(x);
            for (int number = 0; number < Parts.Length; number++)
                CheckRows(number, x);
            _model.CheckMembers(_plain.Owner, x, x);
            IEnumerable<Term> constraints = _oracle.Members.Where(term => term.Kind == TermKind.Constraint);
            foreach (IGrouping<string, Term> member in constraints.GroupBy(term => term.Name))
                CheckConstraint(member.Key, [.. member]);
        }

        foreach (Part part in Parts.Where(part => part.Term.Kind == TermKind.Constraint))
            CheckWeightedSum(part, xs);
    }

    /// <summary>Outside a domain, both must say so.</summary>
    private static void Agree(double expected, double actual, double slack) =>
        Assert.True(
            double.IsFinite(expected) ? Math.Abs(expected - actual) <= slack : !double.IsFinite(actual), $"{actual} is not {expected}");

    private static bool IsLooped(Term term) => term.Parts.Any(part => part.Has(PartTraits.Looped));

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
            (double replayed, double nearest) = Replay.Run(_oracle.Runner.Describe(part, row), x);
            Assert.False(piece.Value < 0 && part.Has(PartTraits.NonNegative));
            Agree(piece.Value, replayed, slack);
            double plain = part.Term.Kind == TermKind.Constraint || IsLooped(part.Term)
                ? double.NaN
                : _model.MemberPiece(_plain.Owner, number, row);
            if (double.IsFinite(plain) && double.IsFinite(piece.Value))
                Assert.Equal(plain, piece.Value, slack);
            if (part.Term.Kind != TermKind.Sum)
                Agree(piece.Value, scanned![row], slack);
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
            bool[][] met = [.. term.Parts.Select(Met)];
            if (IsLooped(term))
            {
                Assert.Equal(_plain.Conditions(name).All(holds => holds), met.All(part => part.All(holds => holds)));
                return;
            }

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
            double expected = Scan(part).Zip(weights, (piece, weight) => piece * weight).Sum();
            Assert.Equal(expected, cuts[^1].Value, Tolerance * (1 + Math.Abs(cuts[^1].Value)));
        }

        foreach (var (cut, other) in cuts.SelectMany(_ => cuts, (cut, other) => (cut, other)))
        {
            double height = cut.Value + cut.Slope.Select((g, j) => g * (other.X[j] - cut.X[j])).Sum();
            Assert.True(height <= other.Value + (Tolerance * (1 + Math.Abs(other.Value) + Math.Abs(cut.Value))));
        }
    }

    private bool[] Met(Part part) => [.. Scan(part).Select(piece => part.Has(PartTraits.Equality) ? piece == 0 : piece <= 0)];
}

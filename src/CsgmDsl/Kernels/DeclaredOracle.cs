using CsgmDsl.CompilerServices;

namespace CsgmDsl.Kernels;

/// <summary>The oracle of a declared objective: the sum of its terms, over the data as last read.</summary>
internal sealed class DeclaredOracle : IOracle
{
    public DeclaredOracle(VariableInfo[] variables, Term[] members)
    {
        List<Term> terms = [];
        List<Part> parts = [];
        foreach (Term member in members)
        {
            parts.AddRange(member.Parts);
            if (member.Kind != TermKind.Constraint)
                terms.Add(member);
        }

        Members = members;
        Terms = [.. terms];
        Parts = [.. parts];
        TermNames = Array.ConvertAll(Terms, term => term.Name);
        TermValues = new double[Terms.Length];
        Point = new Point(variables);
        Runner = new PartRunner(Point);
        Variables = new VariableAccess(Point);
        Writer = new RowWriter(Point);
    }

    public int Dimension => Point.Dimension;

    /// <summary>Whether the user maximises. The kernels then hold the negated terms, so the oracle is still to be minimised.</summary>
    public bool Maximizes { get; init; }

    /// <summary>The model whose kernels these are, if Hot Reload could change them.</summary>
    public ObjectiveModel? Model { get; init; }

    /// <summary>The terms and the constraints.</summary>
    public Term[] Members { get; }

    public Term[] Terms { get; }

    /// <summary>The parts of all members. Those of constraints have no rows unless a solve read them.</summary>
    public Part[] Parts { get; }

    public string[] TermNames { get; }

    /// <summary>Each term's share of the last evaluation.</summary>
    public double[] TermValues { get; }

    public Point Point { get; }

    public PartRunner Runner { get; }

    public VariableAccess Variables { get; }

    public RowWriter Writer { get; }

    /// <summary>Whether no term can be below zero, which is a lower bound for free.</summary>
    public bool IsNonNegative
    {
        get
        {
            foreach (Term term in Terms)
            {
                int count = 0;
                foreach (Part part in term.Parts)
                    count += part.Has(PartTraits.NonNegative) || part.Rows.Count == 0 ? 1 : 0;
                if (count < (term.Kind == TermKind.Max ? 1 : term.Parts.Length))
                    return false;
            }

            return true;
        }
    }

    /// <summary>Sizes the work arrays, once the variables and the data have been read.</summary>
    public void Prepare()
    {
        Point.Prepare();
        Runner.Prepare(Parts);
    }

    /// <summary>Drops every reference to the user's objects.</summary>
    public void Release()
    {
        Variables.Reset();
        foreach (Part part in Parts)
            part.Release();
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        if (x.Length != Dimension)
            throw WrongLength(x.Length, nameof(x));
        if (subgradient.Length != Dimension)
            throw WrongLength(subgradient.Length, nameof(subgradient));
        if (Model is { IsCurrent: false })
        {
            throw new InvalidOperationException(
                "Hot Reload has changed the objective since its data was read. Solve again, or create a new oracle.");
        }

        Point.Set(x);
        Runner.Gradient.Clear();
        double total = 0;
        for (int t = 0; t < Terms.Length; t++)
            total += TermValues[t] = ValueOf(Terms[t]);
        Runner.Gradient.CopyTo(subgradient);
        return total;
    }

    /// <summary>A term's value at the current point. Adds its subgradient to the runner's.</summary>
    public double ValueOf(Term term) => term.Kind == TermKind.Max ? AddLargest(term) : AddSum(term);

    /// <summary>The largest piece of a maximum at the current point, and where it is.</summary>
    public (double Value, Part Part, int Row) Largest(Term term)
    {
        (double Value, Part Part, int Row) best = (double.NegativeInfinity, term.Parts[0], 0);
        foreach (Part part in term.Parts)
        {
            (double value, int row) = Runner.Largest(part);
            if (value > best.Value || double.IsNaN(value))
                best = (value, part, row);
        }

        return best;
    }

    private double AddSum(Term term)
    {
        double total = 0;
        foreach (Part part in term.Parts)
            total += Runner.Sum(part);
        return total;
    }

    private double AddLargest(Term term)
    {
        if (term.Parts is [{ Rows.Count: 1 } lone])
            return Runner.Sum(lone);
        (double value, Part part, int row) = Largest(term);
        Runner.Sum(part, new ReadOnlySpan<int>(in row));
        return value;
    }

    private ArgumentException WrongLength(int length, string name) =>
        new(FormattableString.Invariant($"The span has {length} elements, but the oracle has {Dimension} variables."), name);
}

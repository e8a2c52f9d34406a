using static System.FormattableString;

namespace CsgmDsl.Tests.Sweep;

/// <summary>The constraint members of the sweep's objectives, by name.</summary>
internal enum Member
{
    Equation,
    Inequality,
    CurvedInequality,
}

/// <summary>Linear + Σ Curved is at most zero, or equals it.</summary>
/// <param name="Multiplier">Its dual multiplier at the known solution.</param>
internal sealed record Condition(Affine Linear, double Multiplier = 0, bool IsEquation = false)
{
    public Term[] Curved { get; init; } = [];

    public Term[] Terms => [Term.Linear(Linear), .. Curved];

    public Member Member => IsEquation ? Member.Equation : Curved.Length == 0 ? Member.Inequality : Member.CurvedInequality;

    public override string ToString() => $"{string.Join<object>(" + ", [.. Curved, Linear])} {(IsEquation ? "==" : "<=")} 0";
}

/// <summary>What is known of a problem without solving it.</summary>
/// <param name="Least">The optimum is at least this. It equals <paramref name="Most"/> where the optimum is rational and known.</param>
/// <param name="Point">A solution, or for an unbounded problem a feasible point, up to rounding.</param>
internal sealed record Truth(SolveStatus Status, Rational Least, Rational Most, double[] Point)
{
    /// <summary>A direction along which an unbounded problem falls. It is zero for any other.</summary>
    public double[] Ray { get; init; } = new double[Point.Length];

    /// <summary>For each variable, the length that was 1 when the problem was drawn.</summary>
    public double[] Units { get; init; } = Draws.Filled(Point.Length, 1);

    public static Truth Optimal(Rational value, double allowance, double[] point) =>
        new(SolveStatus.Optimal, value - allowance, value + allowance, point);
}

/// <summary>Minimise the sum of the terms subject to the conditions.</summary>
internal sealed record Problem(Term[] Terms, Condition[] Conditions, Truth Truth)
{
    /// <summary>The variables that a condition holds at one value.</summary>
    public int[] Fixed { get; init; } = [];

    /// <summary>The number of shards that hold the residuals of a fit, or 0 for a solve in memory.</summary>
    public int Shards { get; init; }

    public int Variables => Truth.Point.Length;

    public IEnumerable<Term> AllTerms => Terms.Concat(Conditions.SelectMany(condition => condition.Terms));

    public bool IsPiecewiseLinear => AllTerms.All(term => term.IsPiecewiseLinear);

    public bool IsExact => AllTerms.All(term => !double.IsNaN(term.Weight) && Array.TrueForAll(term.Operands, operand => operand.IsExact));

    public Condition[] ConditionsOf(Member member) => Array.FindAll(Conditions, condition => condition.Member == member);

    public Problem Adding(params Term[] terms) => this with { Terms = [.. Terms, .. terms] };

    public Problem Adding(params IEnumerable<Condition> conditions) => this with { Conditions = [.. Conditions, .. conditions] };

    /// <summary>Rewrites every operand, and the linear part of every condition.</summary>
    public Problem Rewriting(Func<Affine, Affine> operand, Func<Affine, Affine> row)
    {
        Term[] Rewrite(Term[] terms) => Array.ConvertAll(terms, term => term with { Operands = [.. term.Operands.Select(operand)] });
        Condition[] conditions = Array.ConvertAll(Conditions, one => one with { Linear = row(one.Linear), Curved = Rewrite(one.Curved) });
        return this with { Terms = Rewrite(Terms), Conditions = conditions };
    }

    /// <summary>Adds a last variable z as slope·(z − value) to each operand and row, so that nothing changes where z = value.</summary>
    public Problem WithVariable(double value, Func<Affine, double> inOperand, Func<Affine, double> inRow) =>
        Rewriting(operand => operand.With(inOperand(operand), value), row => row.With(inRow(row), value)) with
        {
            Truth = Truth with { Point = [.. Truth.Point, value], Ray = [.. Truth.Ray, 0], Units = [.. Truth.Units, 1] },
        };

    public override string ToString()
    {
        static string List(double[] values) => string.Join(", ", values.Select(value => Invariant($"{value:R}")));
        static string Priced(Condition one) => one.Multiplier == 0 ? $"{one}" : Invariant($"{one}    (multiplier {one.Multiplier:G6})");
        string answer = Truth.Status switch
        {
            SolveStatus.Optimal => Invariant($"in [{Truth.Least.Rounded():R}, {Truth.Most.Rounded():R}] at ({List(Truth.Point)})"),
            SolveStatus.Unbounded => $"from ({List(Truth.Point)}) along ({List(Truth.Ray)})",
            _ => "by the multipliers shown",
        };
        string[] lines =
        [
            Shards == 0 ? "minimise the sum of" : $"minimise, over {Shards} shards, the sum of",
            .. Terms.Select(term => $"    {term}"),
            "subject to",
            .. Conditions.Select(condition => $"    {Priced(condition)}"),
            $"truth: {Truth.Status} {answer}",
        ];
        return string.Join('\n', lines);
    }
}

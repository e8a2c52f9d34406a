using CsgmDsl.Tests.Models;
using static System.FormattableString;

namespace CsgmDsl.Tests.Sweep;

/// <summary>How a solve ended. Every kind after <see cref="Unproved"/> breaks the solver's contract.</summary>
internal enum Kind
{
    Proved,

    /// <summary>Proved, with a lower bound that is true for coefficients within 1e-12 of the problem's, as the contract allows.</summary>
    ProvedToRounding,
    Unproved,
    WrongStatus,
    LowerBound,
    UpperBound,

    /// <summary>The upper bound is below the optimum, by less than an optimal value may be off.</summary>
    UpperBoundSlightly,
    WrongValue,
    BrokenCondition,
    Exception,
}

internal readonly record struct Finding(Kind Kind, string Detail = "")
{
    public bool IsFalse => Kind > Kind.Unproved;

    public override string ToString() => Detail == "" ? $"{Kind}" : $"{Kind}: {Detail}";
}

/// <summary>
/// Holds a claim against a problem's truth. The bounds are compared exactly. With size(g) = Σ |terms of g|, where an atom's terms are
/// its value and each operand's terms times its slope, an optimal point must have
/// <code>
/// violation(g) ≤ 8ε·size(g) + min(1e-9·size(g), 1e-9·slopes(g))
/// |value − optimum| ≤ 1e-8·|optimum| + 16ε·(size(objective) + Σ |multiplier|·size(g))
/// </code>
/// Here slopes(g) = Σ |slopes of g| over the variables that are not fixed. A linear condition without a constant may also be missed by
/// slopes(g)·min(1e-9, 64ε·max |xⱼ|). So that a drift widens nothing, the second line takes its sizes at the point only if that is
/// at most twice as far from the start as the known solution, and otherwise no further beyond that solution than 100 lengths.
/// A variable's length is its unit or, if that is more, the largest |operand/slope| at the solution in a curved term.
/// </summary>
internal static class Audit
{
    /// <summary>ε, the distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    private const double ConditionRounding = 8 * Epsilon;
    private const double ValueRounding = 16 * Epsilon;
    private const double Feasibility = 1e-9;
    private const double Decay = 64 * Epsilon;
    private const double Coefficients = 1e-12;
    private const double Reach = 100;

    public static Finding Of(Problem problem, Claim claim, double[] point)
    {
        Truth truth = problem.Truth;
        bool isClaimed = claim.Status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded;
        if (isClaimed && claim.Status != truth.Status)
            return new(Kind.WrongStatus, $"{claim.Status} for {truth.Status}");
        Finding? lower = CheckLowerBound(problem, claim);
        return (lower is { IsFalse: true } ? lower : null)
            ?? (claim.Status == SolveStatus.Optimal ? CheckConditions(problem, point) ?? CheckValue(problem, claim.Value, point) : null)
            ?? CheckUpperBound(problem, claim)
            ?? (isClaimed ? lower ?? new(Kind.Proved) : new(Kind.Unproved, $"{claim.Status}"));
    }

    private static Finding? CheckLowerBound(Problem problem, Claim claim)
    {
        Truth truth = problem.Truth;
        double above = Excess(claim.LowerBound, truth, truth.Most);
        bool isRounding = above > 0 && claim.Status == SolveStatus.Optimal
            && above <= Coefficients / ValueRounding * Rounding(problem, truth.Point);
        string detail = Invariant($"{claim.Status}, and {claim.LowerBound:R} is {above:G2} too high");
        return above <= 0 ? null : new(isRounding ? Kind.ProvedToRounding : Kind.LowerBound, detail);
    }

    private static Finding? CheckUpperBound(Problem problem, Claim claim)
    {
        Truth truth = problem.Truth;
        double below = -Excess(claim.UpperBound, truth, truth.Least);
        if (below <= 0)
            return null;
        Kind kind = below <= Tolerance(truth) + Rounding(problem, truth.Point) ? Kind.UpperBoundSlightly : Kind.UpperBound;
        return new(kind, Invariant($"{claim.Status}, and {claim.UpperBound:R} is {below:G2} too low"));
    }

    /// <summary>bound − optimum, with the right sign however small it is. Equal infinities give 0.</summary>
    private static double Excess(double bound, Truth truth, Rational optimum) => truth.Status switch
    {
        SolveStatus.Infeasible => bound == double.PositiveInfinity ? 0 : bound - double.PositiveInfinity,
        SolveStatus.Unbounded => bound == double.NegativeInfinity ? 0 : bound + double.PositiveInfinity,
        _ => double.IsFinite(bound) ? (bound - optimum).Rounded() : bound,
    };

    private static Finding? CheckConditions(Problem problem, double[] point)
    {
        if (!Array.TrueForAll(point, double.IsFinite))
            return new(Kind.BrokenCondition, "the point is not finite");
        Rational[] exact = Rational.Of(point);
        double Slopes(Affine form) => form.Slopes.Where((_, j) => !problem.Fixed.Contains(j)).Sum(Math.Abs);
        IEnumerable<Condition> domains = problem.AllTerms.SelectMany(term => term.Domain).Select(form => new Condition(form.Times(-1)));
        foreach (Condition condition in problem.Conditions.Concat(domains))
        {
            Term[] terms = condition.Terms;
            double value = Value(terms, point, exact);
            double violation = condition.IsEquation ? Math.Abs(value) : value;
            if (violation <= 0)
                continue;
            double byMove = terms.Sum(term => term.Change(term.OperandsAt(exact), form => Feasibility * Slopes(form)));
            double allowed = Share(ConditionRounding, terms, point) + Math.Min(Share(Feasibility, terms, point), byMove);
            if (condition is { Curved: [], Linear.Constant: 0 })
                allowed += Slopes(condition.Linear) * Math.Min(Feasibility, Decay * point.Max(Math.Abs));
            if (!(double.IsFinite(violation) && violation <= allowed))
                return new(Kind.BrokenCondition, Invariant($"{condition} is missed by {violation:G3}, where {allowed:G3} is allowed"));
        }

        return null;
    }

    /// <summary>Checks both the value that was reported and the value of the point.</summary>
    private static Finding? CheckValue(Problem problem, double reported, double[] point)
    {
        Truth truth = problem.Truth;
        double Error(double value) => Math.Max(Excess(value, truth, truth.Most), -Excess(value, truth, truth.Least));
        double actual = Value(problem.Terms, point, Rational.Of(point));
        double error = Math.Max(Error(reported), Error(actual));
        double allowed = Tolerance(truth);
        if (error <= allowed)
            return null;

        double[] near = Draws.Table(point.Length, j => truth.Point[j] + Cut(point[j] - truth.Point[j], Reach * Length(problem, j)));
        double Distance(double[] x) => Norm2(x.Zip(truth.Units, (value, unit) => value / unit).ToArray());
        near = Distance(point) <= 2 * Distance(truth.Point) ? point : near;
        allowed += Math.Max(Rounding(problem, near), Rounding(problem, truth.Point));
        string detail = Invariant($"{reported:R}, and {actual:R} at the point, is off by {error:G3}, where {allowed:G3} is allowed");
        return error <= allowed ? null : new(Kind.WrongValue, detail);
    }

    private static double Tolerance(Truth truth) =>
        Verdict.Tolerance * Math.Max(Math.Abs(truth.Least.Rounded()), Math.Abs(truth.Most.Rounded()));

    private static double Length(Problem problem, int variable) => problem.Terms
        .Where(term => !term.IsPiecewiseLinear)
        .SelectMany(term => term.Operands)
        .Where(operand => operand.Slopes[variable] != 0)
        .Select(operand => Math.Abs(operand.At(Rational.Of(problem.Truth.Point)).Rounded() / operand.Slopes[variable]))
        .Append(problem.Truth.Units[variable])
        .Max();

    private static double Cut(double value, double most) => Math.Clamp(value, -most, most);

    private static double Rounding(Problem problem, double[] x) =>
        Share(ValueRounding, problem.Terms, x)
        + problem.Conditions.Where(one => one.Multiplier != 0).Sum(one => Math.Abs(one.Multiplier) * Share(ValueRounding, one.Terms, x));

    /// <summary>share·size(Σ terms). A term that is infinite at x counts for nothing.</summary>
    private static double Share(double share, Term[] terms, double[] x)
    {
        Rational[] exact = Rational.Of(x);
        double Of(Term term, double[] operands) => (share * term.SizeOf(operands)) + term.Change(operands, form => share * form.Size(x));
        return terms.Select(term => Of(term, term.OperandsAt(exact))).Where(double.IsFinite).Sum();
    }

    /// <summary>The sum of the terms. Only the operands of atoms, their values and the total are rounded.</summary>
    private static double Value(Term[] terms, double[] x, Rational[] exact)
    {
        Rational sum = 0;
        foreach (Term term in terms)
        {
            if (term.Atom == Atom.Linear)
                sum += term.Weight * term.Operands[0].At(exact);
            else if (ValueOf(term, x, exact) is double value && double.IsFinite(value))
                sum += value;
            else
                return double.PositiveInfinity;
        }

        return sum.Rounded();
    }

    /// <summary>Where the value is infinite on the edge of the domain, the operands are raised by their rounding.</summary>
    private static double ValueOf(Term term, double[] x, Rational[] exact)
    {
        double[] operands = term.OperandsAt(exact);
        double value = term.ValueOf(operands);
        double Raised(double operand, Affine form) => operand + (ConditionRounding * form.Size(x));
        return double.IsFinite(value) ? value : term.ValueOf([.. operands.Zip(term.Operands, Raised)]);
    }
}

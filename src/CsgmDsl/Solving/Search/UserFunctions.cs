using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>The user's objective and conditions in memory, as the judge and the finishes read them.</summary>
internal sealed class UserFunctions(ProblemData problem, SlopeRecord slopes) : IJudgedProblem
{
    private readonly Reading _last = new();
    private double[] _gradient = [];

    public Feasibility Feasibility { get; } = new(problem.Constraints, problem.Singletons.IsFixed);

    /// <summary>The size of the first value of the objective that is not zero. It is NaN until the start has been evaluated.</summary>
    public double ValueScale { get; set; }

    public bool HasCurvedConditions => !problem.Constraints.ArePiecewiseLinear;

    /// <summary>Begins a solve of the problem as it is now loaded.</summary>
    public void Reset()
    {
        _last.Clear([], 0);
        ValueScale = double.NaN;
    }

    /// <summary>Evaluates a declared objective within its bounds, for a method that needs no subgradient and counts its own work.</summary>
    /// <returns>A reading that is valid until the next call.</returns>
    public Reading Read(ReadOnlySpan<double> x)
    {
        if (!double.IsNaN(_last.Value) && x.SequenceEqual(_last.Point))
            return _last;
        double value = problem.Objective.Evaluate(x, Arrays.Reserve(ref _gradient, x.Length));
        _last.Set(x, value, problem.Declared!.TermValues, problem.Constraints.MaxViolationAt(x));
        return _last;
    }

    public bool IsFixed(int variable) => problem.Singletons.IsFixed(variable);

    public Grade GradeOf(ReadOnlySpan<double> x) => Feasibility.GradeOf(x);

    public PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices) => Feasibility.Price(x, prices);

    public RoundingOfValue RoundingOf(Reading point, double negligible) =>
        problem.Declared is { } oracle && RoundingEstimate.Of(oracle, point, negligible) is var (error, magnitude)
            ? new RoundingOfValue(error, magnitude)
            : new RoundingOfValue(0, OracleMagnitude(point.Point, point.Value));

    /// <summary>
    /// The terms that cancel inside a hand-written oracle cannot be seen, so their size is judged from the slopes that it has had.
    /// </summary>
    public double OracleMagnitude(ReadOnlySpan<double> x, double value)
    {
        // At a value of exactly zero nothing else may give a scale, and the rounding of the first value stands in.
        double magnitude = value == 0 ? Rounding.Epsilon * Math.Min(ValueScale, Vectors.Sum(slopes.Largest)) : Math.Abs(value);
        for (int j = 0; j < x.Length; j++)
            magnitude += slopes.Largest[j] * Math.Abs(x[j]);
        return magnitude;
    }
}

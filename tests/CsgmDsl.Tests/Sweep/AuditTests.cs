using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Sweep;

/// <summary>The sweep is worth only what its audit refuses, so each kind of false claim is fed to it.</summary>
public sealed class AuditTests
{
    private const double Infinity = double.PositiveInfinity;

    // The least of x + y with 3x + 3y ≥ 1 is 1/3, on a whole line. No double holds it, and 1.0 / 3 is below it.
    private static readonly Problem Third = new(
        [Term.Linear(new([1, 1], 0))], [new(new([-3, -3], 1), Multiplier: 1.0 / 3)], Truth.Optimal(new(1, 3), 0, [1.0 / 3, 0]));

    private static readonly double Below = 1.0 / 3;
    private static readonly double Above = Math.BitIncrement(Below);

    [Fact]
    public void The_doubles_on_either_side_of_the_optimum_prove_it() =>
        Assert.Equal(Kind.Proved, Judge(Third, new(SolveStatus.Optimal, Above, Below, Above), Above, 0));

    [Fact]
    public void A_stall_with_true_bounds_is_unproved() =>
        Assert.Equal(Kind.Unproved, Judge(Third, new(SolveStatus.Stalled, 0, -Infinity, Infinity), 0, 0));

    [Theory]
    [InlineData(SolveStatus.Infeasible)]
    [InlineData(SolveStatus.Unbounded)]
    public void A_wrong_status_is_false(SolveStatus status) =>
        Assert.Equal(Kind.WrongStatus, Judge(Third, new(status, 0, -Infinity, Infinity), 0, 0));

    [Fact]
    public void A_bound_that_is_one_double_off_is_false_whatever_the_status()
    {
        Assert.Equal(Kind.LowerBound, Judge(Third, new(SolveStatus.Stalled, Above, Above, Above), Above, 0));
        Assert.Equal(Kind.UpperBoundSlightly, Judge(Third, new(SolveStatus.Stalled, Below, Below, Below), Below, 0));
        Assert.Equal(Kind.UpperBound, Judge(Third, new(SolveStatus.Stalled, 0.3, 0, 0.3), 0.3, 0));
        Assert.Equal(Kind.LowerBound, Judge(Third, new(SolveStatus.Stalled, 1, double.NaN, 1), 1, 0));
    }

    [Fact]
    public void A_finite_bound_on_an_infinite_optimum_is_false()
    {
        Problem infeasible = Third.Adding(new Condition(new([1, 1], 0))) with { Truth = new(SolveStatus.Infeasible, 0, 0, [0, 0]) };
        Problem unbounded = Third with { Conditions = [], Truth = new(SolveStatus.Unbounded, 0, 0, [0, 0]) };

        Assert.Equal(Kind.UpperBound, Judge(infeasible, new(SolveStatus.Stalled, 0, 0, 1e300), 0, 0));
        Assert.Equal(Kind.LowerBound, Judge(unbounded, new(SolveStatus.Stalled, 0, -1e300, 0), 0, 0));
    }

    [Fact]
    public void A_value_that_is_off_is_false_as_reported_or_at_the_point()
    {
        Assert.Equal(Kind.WrongValue, Judge(Third, new(SolveStatus.Optimal, Above + 1e-8, 0, 1), Above, 0));
        Assert.Equal(Kind.WrongValue, Judge(Third, new(SolveStatus.Optimal, Above, 0, 1), Above, 1e-8));
    }

    [Fact]
    public void A_drift_along_a_level_line_buys_no_tolerance() =>
        Assert.Equal(Kind.WrongValue, Judge(Third, new(SolveStatus.Optimal, 0.5, 0, 1), 1e15 + 0.5, -1e15));

    [Fact]
    public void A_fixed_variable_with_a_large_slope_excuses_no_violation()
    {
        Problem switched = Third.WithVariable(1, _ => 0, _ => 1e9) with { Fixed = [2] };

        Assert.Equal(Kind.BrokenCondition, Judge(switched, new(SolveStatus.Optimal, Above, 0, 1), 0.333, 0, 1));
    }

    [Theory]
    [InlineData(1e-10, false)]
    [InlineData(1e-8, true)]
    public void A_curved_condition_may_be_missed_only_by_what_a_move_of_a_billionth_mends(double miss, bool isFalse)
    {
        Condition disc = new(new([0, 0], -5), Multiplier: 1) { Curved = [new(Atom.Norm2, 1, [new([1, 0], 0), new([0, 1], 0)])] };
        Problem problem = new([Term.Linear(new([1, 0], 0))], [disc], Truth.Optimal(-5, 0, [-5, 0]));

        Assert.Equal(isFalse ? Kind.BrokenCondition : Kind.Proved, Judge(problem, new(SolveStatus.Optimal, -5, -5, -5), -5 - miss, 0));
    }

    [Fact]
    public void A_point_outside_the_domain_of_a_root_is_false()
    {
        Problem problem = Third.Adding(new Term(Atom.Power, 1e-30, [new([0, 1], 0)], Parameter: 1.5));

        Assert.Equal(Kind.BrokenCondition, Judge(problem, new(SolveStatus.Optimal, Above, 0, 1), 1 + Above, -1));
    }

    // This checks the planting and the variations without the solver.
    [Fact]
    public void The_known_solution_of_every_kind_of_problem_is_feasible_and_has_the_known_value()
    {
        IEnumerable<SweepCase> cases = SweepCase.Range(seed: 1, 3 * Family.All.Count * Variation.All.Count, Family.All, Variation.All);

        Assert.All(cases.Select(one => one.Draw()).Where(problem => problem.Truth.Status == SolveStatus.Optimal), problem =>
        {
            Claim claim = new(SolveStatus.Optimal, problem.Truth.Least.Rounded(), -Infinity, Infinity);
            Assert.Equal(new Finding(Kind.Proved), Audit.Of(problem, claim, problem.Truth.Point));
        });
    }

    private static Kind Judge(Problem problem, Claim claim, params double[] point) => Audit.Of(problem, claim, point).Kind;
}

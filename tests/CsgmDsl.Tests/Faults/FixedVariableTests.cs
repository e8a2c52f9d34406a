namespace CsgmDsl.Tests.Faults;

/// <summary>A variable that cannot move counts as data, in a row and in an atom.</summary>
public sealed partial class FixedVariableTests
{
    public static TheoryData<double> BigNumbers { get; } = [1e3, 1e6, 1e8, 1e10, 1e12];

    // With Y = 1, job A takes 3 and goes first, and job B takes 5. So B starts at 3 and ends at 8.
    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_are_ordered_when_a_constraint_fixes_the_switch(double m) => Answer.IsOptimal(new Jobs(m, due: 9).Solve(), 3);

    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_miss_their_date_when_a_constraint_fixes_the_switch(double m) =>
        Answer.IsInfeasible(new Jobs(m, due: 7.875).Solve());

    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_are_ordered_when_bounds_fix_the_switch(double m) => Answer.IsOptimal(new BoundedJobs(m, due: 9).Solve(), 3);

    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_miss_their_date_when_bounds_fix_the_switch(double m) =>
        Answer.IsInfeasible(new BoundedJobs(m, due: 7.875).Solve());

    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_with_a_squared_cost_miss_their_date(double m) => Answer.IsInfeasible(new SquaredJobs(m, due: 5).Solve());

    [Theory]
    [MemberData(nameof(BigNumbers))]
    public void Two_jobs_whose_cost_ignores_the_second_still_do_not_overlap(double m)
    {
        var model = new SquaredJobs(m, due: 9);

        Answer.IsOptimal(model.Solve(), 0, floor: Answer.Rounding(1));
        Assert.InRange(model.B - model.A, 3 - 1e-8, 4 + 1e-8);
    }

    [Fact]
    public void A_root_that_is_held_at_zero_is_proved_although_it_has_no_finite_multiplier()
    {
        var model = new ClosedChannel();

        Answer.IsOptimal(model.Solve(), 1);
        Assert.Equal(0, model.X);
    }

    [Objective]
    private sealed partial class Jobs(double m, double due)
    {
        [Variable(Min = 0)] public double A, B, Y;

        [SumOf] private double Cost => A + B;
        [Constraint] private bool Order => A + 3 <= B + m * (1 - Y) && B + 5 <= A + m * Y;
        [Constraint] private bool Due => A + 3 <= due && B + 5 <= due;
        [Constraint] private bool Branch => Y == 1;
    }

    [Objective]
    private sealed partial class BoundedJobs(double m, double due)
    {
        [Variable(Min = 0)] public double A, B;
        [Variable(Min = 1, Max = 1)] public double Y;

        [SumOf] private double Cost => A + B;
        [Constraint] private bool Order => A + 3 <= B + m * (1 - Y) && B + 5 <= A + m * Y;
        [Constraint] private bool Due => A + 3 <= due && B + 5 <= due;
    }

    [Objective]
    private sealed partial class SquaredJobs(double m, double due)
    {
        [Variable(Min = 0)] public double A, B, Y;

        [SumOf] private double Cost => A * A;
        [Constraint] private bool Order => A + 3 <= B + m * (1 - Y) && B + 5 <= A + m * Y;
        [Constraint] private bool Due => A + 3 <= due && B + 5 <= due;
        [Constraint] private bool Branch => Y == 1;
    }

    [Objective(Maximize = true)]
    private sealed partial class ClosedChannel
    {
        [Variable(Min = 0)] public double X, Z;

        [SumOf] private double Reach => 30 * Math.Sqrt(X) + Math.Sqrt(Z);
        [Constraint] private bool Budget => X + Z <= 1;
        [Constraint] private bool Off => X <= 0;
    }
}

namespace CsgmDsl.Tests.Faults;

/// <summary>The minimum is zero, where a relative tolerance accepts nothing.</summary>
public sealed partial class ZeroMinimumTests
{
    [Fact]
    public void A_controller_at_rest_is_proved_to_stay_there() => Answer.IsOptimal(new OneStep().Solve(), 0, floor: Answer.Rounding(1));

    [Fact]
    public void A_plan_of_ten_steps_from_rest_is_proved() => Answer.IsOptimal(new Horizon().Solve(), 0, floor: Answer.Rounding(10));

    [Fact]
    public void Every_solve_of_a_closed_loop_is_proved_before_and_after_arrival()
    {
        var plan = new Horizon { Position = 5 };
        for (int tick = 0; tick < 120; tick++)
        {
            SolveResult result = plan.Solve();

            Assert.True(result.Status == SolveStatus.Optimal, $"Tick {tick}: {result}");
            Assert.InRange(result.LowerBound, double.MinValue, plan.CostOfCoasting() * (1 + Answer.Rounding(10)));
            plan.Position += (0.5 * plan.Speed) + (0.125 * plan.A[0]);
            plan.Speed += 0.5 * plan.A[0];
        }

        Assert.Equal(0, double.Hypot(plan.Position, plan.Speed), 1e-9);
    }

    // The cells add up to 210, and each is subtracted from its estimate.
    [Fact]
    public void A_table_that_already_fits_its_totals_is_proved() =>
        Answer.IsOptimal(new BalancedTable().Solve(), 0, floor: Answer.Rounding(2 * 210));

    // At the hedge (b, a)/(a + b), each of the four terms has the size (ab/(a + b))², and its entry is rounded once.
    [Theory]
    [InlineData(0.1, 0.3)]
    [InlineData(0.2, 0.7)]
    [InlineData(0.013, 0.021)]
    [InlineData(0.17, 0.11)]
    public void A_perfect_hedge_is_proved_and_its_risk_has_a_root(double a, double b)
    {
        double[,] covariance = { { a * a, -a * b }, { -a * b, b * b } };
        double sizes = 4 * Square(a * b / (a + b));
        var model = new Hedge(covariance);

        Answer.IsOptimal(model.Solve(), 0, uncertainty: sizes * Answer.Epsilon / 2, floor: Answer.Rounding(sizes));
        Assert.InRange(Math.Sqrt(QuadForm(covariance, model.W)), 0, 1e-8);
    }

    [Objective]
    private sealed partial class OneStep
    {
        [Variable] public double P, V;
        [Variable(Min = -1, Max = 1)] public double A;
        [Variable(Min = 0)] public double Slack;

        [SumOf] private double Cost => double.Hypot(P, V) + 1000 * Slack;
        [Constraint] private bool Moves => P == 0.125 * A && V == 0.5 * A && V <= 1.2 + Slack;
    }

    [Objective]
    private sealed partial class Horizon
    {
        private const int Steps = 10;

        public double Position { get; set; }
        public double Speed { get; set; }

        [Variable] public double[] P { get; } = new double[Steps];
        [Variable] public double[] V { get; } = new double[Steps];
        [Variable(Min = -1, Max = 1)] public double[] A { get; } = new double[Steps];
        [Variable(Min = 0)] public double[] Slack { get; } = new double[Steps];

        /// <summary>The cost of never accelerating. That plan is feasible, so no lower bound is above it.</summary>
        public double CostOfCoasting() =>
            Enumerable.Range(1, Steps).Sum(t => double.Hypot(Position + (0.5 * t * Speed), Speed) + (1000 * Pos(Speed - 1.2)));

        [SumOf(Over = nameof(P))] private double Cost(int t) => double.Hypot(P[t], V[t]) + 1000 * Slack[t];
        [Constraint(Over = nameof(P))] private bool Limit(int t) => V[t] <= 1.2 + Slack[t];

        [Constraint(Over = nameof(P))]
        private bool Moves(int t)
        {
            double position = t == 0 ? Position : P[t - 1];
            double speed = t == 0 ? Speed : V[t - 1];
            return P[t] == position + 0.5 * speed + 0.125 * A[t] && V[t] == speed + 0.5 * A[t];
        }
    }

    [Objective]
    private sealed partial class BalancedTable
    {
        private readonly double[] _estimates = [10, 20, 30, 40, 50, 60];

        [Variable(Min = 0)] public double[] Cells { get; } = new double[6];

        [SumOf] private double Distance => Norm2(6, j => Cells[j] - _estimates[j]);
        [Constraint] private bool Rows => Cells[0] + Cells[1] + Cells[2] == 60 && Cells[3] + Cells[4] + Cells[5] == 150;
        [Constraint] private bool Columns => Cells[0] + Cells[3] == 50 && Cells[1] + Cells[4] == 70 && Cells[2] + Cells[5] == 90;
    }

    [Objective]
    private sealed partial class Hedge(double[,] covariance)
    {
        [Variable(Min = 0)] public double[] W { get; } = new double[2];

        [SumOf] private double Risk => QuadForm(covariance, W);
        [Constraint] private bool Invested => W.Sum() == 1;
    }
}

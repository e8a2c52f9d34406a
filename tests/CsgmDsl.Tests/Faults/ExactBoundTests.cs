namespace CsgmDsl.Tests.Faults;

/// <summary>A constraint on one variable is a bound, and is met to the bit. The gain is parallel to the row, so it is −3 · 34.</summary>
public sealed partial class ExactBoundTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Limits_on_single_variables_are_met_exactly(double curvature)
    {
        var model = new Written(curvature);

        Answer.IsOptimal(model.Solve(), -102);
        Assert.InRange(model.X, 0, 1000);
        Assert.InRange(model.Y, -1000, 3);
    }

    [Fact]
    public void Limits_written_as_rows_of_a_matrix_are_met_exactly()
    {
        var model = new Tabled();

        Answer.IsOptimal(model.Solve(), -102);
        Assert.InRange(model.X[0], 0, 1000);
        Assert.InRange(model.X[1], -1000, 3);
    }

    [Fact]
    public void Limits_read_from_arrays_are_met_exactly()
    {
        var model = new Indexed([0, -1000], [1000, 3]);

        Answer.IsOptimal(model.Solve(), -102);
        Assert.InRange(model.X[0], 0, 1000);
        Assert.InRange(model.X[1], -1000, 3);
    }

    [Objective(Maximize = true)]
    private sealed partial class Written(double curvature)
    {
        [Variable] public double X, Y, Z;

        [SumOf] private double Gain => -(12 * X + 3 * Y) - curvature * Z * Z;
        [Constraint] private bool Need => 4 * X + Y >= 34;
        [Constraint] private bool Box => 0 <= X && X <= 1000 && -1000 <= Y && Y <= 3;
    }

    [Objective(Maximize = true)]
    private sealed partial class Tabled
    {
        private readonly double[][] _rows = [[-4, -1], [-1, 0], [1, 0], [0, -1], [0, 1]];
        private readonly double[] _limits = [-34, 0, 1000, 1000, 3];

        [Variable] public double[] X { get; } = new double[2];

        [SumOf] private double Gain => -(12 * X[0] + 3 * X[1]);
        [Constraint(Over = nameof(_limits))] private bool Rows(int i) => Dot(_rows[i], X) <= _limits[i];
    }

    [Objective(Maximize = true)]
    private sealed partial class Indexed(double[] lower, double[] upper)
    {
        [Variable] public double[] X { get; } = new double[2];

        [SumOf] private double Gain => -(12 * X[0] + 3 * X[1]);
        [Constraint] private bool Need => 4 * X[0] + X[1] >= 34;
        [Constraint(Over = nameof(X))] private bool Box(int j) => lower[j] <= X[j] && X[j] <= upper[j];
    }
}

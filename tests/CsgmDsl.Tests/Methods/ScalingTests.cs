using CsgmDsl.Preparation;
using CsgmDsl.Problems;

namespace CsgmDsl.Tests.Methods;

public sealed class ScalingTests
{
    [Fact]
    public void Scaling_turns_the_gram_matrix_into_the_identity_and_freezes_a_dependent_column()
    {
        double[][] rows = [.. Draws.Regression(1, 30, 2).Rows.Select(row => new[] { 1e6 + row[0], 1e-8 * row[1], 3e-8 * row[1] })];

        Scaler scaler = Scale(rows, new double[30], new double[4]);

        Assert.Equal(3, scaler.Metric.Rank);
        Assert.Equal([false, false, false, true], scaler.Metric.Frozen.ToArray());
        double[][] columns = Draws.Table(3, i => scaler.Metric.Column(i).ToArray());
        for (int i = 0; i < 3; i++)
        {
            for (int k = 0; k < 3; k++)
                Assert.Equal(i == k ? 1 : 0, rows.Sum(row => Dot([1, .. row], columns[i]) * Dot([1, .. row], columns[k])), 1e-8);
        }
    }

    [Fact]
    public void The_least_squares_point_of_an_exact_fit_is_that_fit()
    {
        double[][] rows = Draws.Regression(2, 30, 2).Rows;
        Scaler scaler = Scale(rows, [.. rows.Select(row => 4 - (3 * row[1]))], start: [7, 7, 7]);
        double[] x = new double[3];

        Assert.True(scaler.TryLeastSquares([7, 7, 7], x));

        Assert.Equal(4, x[0], 1e-12);
        Assert.Equal(0, x[1]);
        Assert.Equal(-3, x[2], 1e-12);
    }

    [Fact]
    public void A_column_that_is_set_in_one_row_of_many_is_not_frozen()
    {
        double[][] rows = Draws.Table(5000, i => new[] { Math.Sin(i), i == 1234 ? 1 : 0 });

        Assert.Equal(3, Scale(rows, new double[5000], new double[3]).Metric.Rank);
    }

    [Fact]
    public void A_far_start_is_shortened_along_the_null_space()
    {
        double[][] rows = Draws.Table(30, i => new[] { Math.Sin(i), 2 * Math.Sin(i) });
        double[] x = new double[3];

        Assert.True(Scale(rows, Draws.Filled(30, 1), start: [0, 5 - 2e9, 1e9]).TryShortenStart(x));

        Assert.Equal(5, x[1], 1e-5);
        Assert.Equal(0, x[2]);
    }

    private static Scaler Scale(double[][] rows, double[] targets, double[] start)
    {
        var problem = new ProblemData();
        problem.Load(new MedianFit((rows, targets)).CreateOracle(), start.Length, constrained: false);
        var scaler = new Scaler(problem);
        scaler.UseRows(start, new FixedLimits());
        return scaler;
    }
}

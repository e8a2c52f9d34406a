using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

/// <summary>What no compiler can see is caught when Solve compares the oracle with the members.</summary>
public partial class LastNetTests
{
    [Fact]
    public void A_variable_that_reaches_data_from_outside_the_class_is_caught()
    {
        var fit = new Outside();
        fit.Shift = () => fit.X / 2;
        Assert.Equal(nameof(Outside.Error), Assert.Throws<ObjectiveDataException>(() => fit.Solve()).Member);
    }

    [Fact]
    public void Data_that_changes_at_each_read_is_caught()
    {
        int reads = 0;
        Assert.Equal(nameof(Outside.Error), Assert.Throws<ObjectiveDataException>(() => new Outside { Shift = () => reads++ }.Solve()).Member);
    }

    [Fact]
    public void Data_that_shares_an_array_with_a_variable_is_caught()
    {
        double[] values = [1, 5, 2];
        Assert.Equal(nameof(Smoother.Fit), Assert.Throws<ObjectiveDataException>(() => new Smoother(values, values).Solve()).Member);
    }

    [Fact]
    public void The_same_objectives_pass_with_honest_data()
    {
        Assert.Equal(4, new Outside().Solve().Value, 1e-7);
        Assert.Equal(4, new Smoother(new double[3], [1, 5, 2]).Solve().Value, 1e-7);
    }

    [Fact]
    public void A_quadratic_form_that_cancels_at_the_solution_is_not_mistaken_for_a_disagreement()
    {
        var flat = new Flat();
        Assert.Equal(0, flat.Solve().Value, 1e-7);
        Assert.All(flat.V, element => Assert.Equal(100.0 / 3, element, 1e-3));
    }

    [Fact]
    public void A_power_of_a_variable_bounded_at_zero_is_solved()
    {
        // x³ − 3x is least on x ≥ 0 at 1.
        var cubic = new Cubic { X = -4 };
        Assert.Equal(-2, cubic.Solve().Value, 1e-7);
    }

    [Fact]
    public void A_collection_is_enumerated_once_however_many_parts_use_it()
    {
        int enumerations = 0;
        IEnumerable<double> Limits()
        {
            enumerations++;
            yield return 3;
            yield return 2;
        }

        Assert.Equal(-2, new Banded(Limits()).Solve().Value, 1e-7);
        Assert.Equal(1, enumerations);
    }

    [Objective]
    private sealed partial class Outside
    {
        [Variable] public double X { get; set; }

        public Func<double> Shift { get; set; } = () => 0;

        private double[] Values { get; } = [1, 5, 2];

        [SumOfAbs(Over = nameof(Values))] public double Error(double value) => X - value - Shift();
    }

    [Objective]
    private sealed partial class Smoother(double[] start, double[] values)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOfAbs] public double[] Jumps => [9 * (Level[1] - Level[0]), 9 * (Level[2] - Level[1])];

        private int Count => values.Length;

        [SumOfAbs(Over = nameof(Count))] public double Fit(int i) => Level[i] - values[i];
    }

    [Objective]
    private sealed partial class Flat
    {
        private readonly double[,] _laplacian = { { 0.4, -0.1, -0.3 }, { -0.1, 0.8, -0.7 }, { -0.3, -0.7, 1.0 } };

        [Variable] public double[] V { get; } = new double[3];

        [SumOf] public double Roughness => QuadForm(_laplacian, V);

        [SumOfAbs] public double Total => Sum(V) - 100;
    }

    [Objective]
    private sealed partial class Cubic
    {
        [Variable(Min = 0)] public double X { get; set; }

        [SumOf] public double Cost => Math.Pow(X, 3) - (3 * X);
    }

    [Objective]
    private sealed partial class Banded(IEnumerable<double> limits)
    {
        [Variable] public double X { get; set; }

        [SumOf] public double Cost => X;

        [Constraint(Over = nameof(limits))] public bool Within(double limit) => -limit <= X && X <= limit;
    }
}

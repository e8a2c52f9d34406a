namespace CsgmDsl.Tests.Solving;

/// <summary>Bad options, bad start points, exceptions and sharing. The generator's tests cover bad data in terms.</summary>
public sealed partial class MisuseTests
{
    private static readonly Dictionary<string, SolveOptions> BadOptions = new()
    {
        ["RelativeTolerance"] = new() { RelativeTolerance = -1 },
        ["RelativeTolerance NaN"] = new() { RelativeTolerance = double.NaN },
        ["AbsoluteTolerance"] = new() { AbsoluteTolerance = double.PositiveInfinity },
        ["TargetValue"] = new() { TargetValue = double.NaN },
        ["MaxEvaluations"] = new() { MaxEvaluations = 0 },
        ["MaxThreads"] = new() { MaxThreads = -2 },
        ["TimeLimit"] = new() { TimeLimit = TimeSpan.FromSeconds(-1) },
        ["DescentRatio"] = new() { Method = new Csgm { DescentRatio = 1 } },
        ["ValueCeiling"] = new() { Method = new Csgm { ValueCeiling = double.NaN } },
        ["CeilingIncrease"] = new() { Method = new Csgi { CeilingIncrease = -1 } },
        ["StepSize"] = new() { Method = new Csgi { StepSize = ParameterSequence.Harmonic(0) } },
        ["StepShrink"] = new() { Method = new Csgi { StepShrink = ParameterSequence.Constant(1) } },
        ["ThresholdShrink"] = new() { Method = new Csgi { ThresholdShrink = ParameterSequence.Constant(2) } },
        ["NormThreshold"] = new() { Method = new Csgi { NormThreshold = ParameterSequence.Constant(-1) } },
    };

    public static TheoryData<string> BadOptionNames => [.. BadOptions.Keys];

    [Theory]
    [MemberData(nameof(BadOptionNames))]
    public void A_bad_option_is_named(string name)
    {
        var shor = new Shor();

        Assert.Equal(name.Split(' ')[0], Assert.Throws<ArgumentException>(() => shor.Solve(BadOptions[name])).ParamName);
        Assert.Throws<ArgumentException>(() => Solver.Minimize(shor.CreateOracle(), shor.P, BadOptions[name]));
        Assert.Equal(new Shor().P, shor.P);
    }

    [Fact]
    public void The_papers_methods_refuse_constraints_rather_than_ignore_them()
    {
        var plan = new Production { Doors = -4 };

        Assert.Throws<ArgumentException>(() => plan.Solve(new SolveOptions { Method = Csgi.Published }));
        Assert.Equal(-4, plan.Doors);
    }

    [Fact]
    public void A_bad_start_point_is_named()
    {
        ObjectiveDataException element = Assert.Throws<ObjectiveDataException>(() => new Shor { P = [0, 0, double.NaN, 0, 0] }.Solve());
        ObjectiveDataException scalar = Assert.Throws<ObjectiveDataException>(() => new Cb2 { Y = double.PositiveInfinity }.Solve());

        Assert.Equal(("P", 2, double.NaN), (element.Member, element.Row, element.Value));
        Assert.Equal(("Y", null, double.PositiveInfinity), (scalar.Member, scalar.Row, scalar.Value));
        Assert.Equal("P", Assert.Throws<ObjectiveDataException>(() => new Shor { P = null! }.Solve()).Member);
        Assert.Equal(1, Assert.Throws<ObjectiveDataException>(() => Solver.Minimize(new Cb2().CreateOracle(), [0, double.NaN])).Row);
        Assert.Throws<ArgumentException>(() => Solver.Minimize(new Cb2().CreateOracle(), [0]));
    }

    [Fact]
    public void Two_variables_may_not_share_an_array()
    {
        double[] both = [1];

        Assert.Equal("Positive", Assert.Throws<ObjectiveDataException>(() => new Mixture { Free = both, Positive = both, Boxed = [] }.Solve()).Member);
    }

    [Fact]
    public void Data_that_is_also_a_variable_is_caught_and_put_back()
    {
        double[] observed = [0, 5, 0, 0];

        Assert.Throws<ObjectiveDataException>(() => new TotalVariation(observed) { Level = observed }.Solve());
        Assert.Equal([0, 5, 0, 0], observed);
    }

    [Theory]
    [InlineData(int.MaxValue)]
    [InlineData(600_000_000)]
    public void A_size_past_the_limit_is_refused_before_memory_is_taken(int rows)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        ObjectiveDataException refusal = Assert.Throws<ObjectiveDataException>(() => new Endless { Count = rows }.Solve());

        Assert.Contains("the limit is 1,000,000,000", refusal.Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
        Assert.Throws<ArgumentException>(() => Solver.Minimize(new HandWritten(rows, (_, _) => 0), []));
    }

    [Fact]
    public void A_callback_that_throws_leaves_the_best_point_and_a_usable_objective()
    {
        var shor = new Shor();
        double heard = 0;
        var options = new SolveOptions { Progress = new Reports(progress => heard = progress.Stage == SolveStage.Finish ? throw new TimeoutException() : progress.Value) };

        Assert.Throws<TimeoutException>(() => shor.Solve(options));

        Assert.InRange(shor.Sites.Max(shor.Cost), Shor.Optimum, heard + 1e-12);
        Expect.Optimal(shor.Solve(), Shor.Optimum);
    }

    [Fact]
    public void An_oracle_that_throws_leaves_the_best_point()
    {
        IOracle shor = new Shor().CreateOracle();
        int calls = 0;
        var oracle = new HandWritten(5, (x, g) => ++calls == 40 ? throw new TimeoutException() : shor.Evaluate(x, g));
        double[] x = new Shor().P;

        Assert.Throws<TimeoutException>(() => Solver.Minimize(oracle, x));

        Assert.Equal(oracle.LowestValue, oracle.ValueAt(x));
        Expect.Optimal(Solver.Minimize(oracle, x), Shor.Optimum);
    }

    [Fact]
    public void A_busy_instance_refuses_a_second_solve_while_another_instance_takes_one()
    {
        var shor = new Shor();
        List<Exception?> errors = [];
        var options = new SolveOptions
        {
            Progress = new Reports(_ =>
            {
                errors.Add(Record.Exception(() => shor.Solve()));
                Expect.Optimal(new Shor().Solve(), Shor.Optimum);
            }),
        };

        Expect.Optimal(shor.Solve(options), Shor.Optimum);

        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.Contains("already being solved", Assert.IsType<InvalidOperationException>(error).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Separate_instances_solve_in_parallel_to_the_same_bits()
    {
        static double Solve(int seed) => new PlantedProblem(seed).Objective.Solve().Value;
        double[] together = new double[60];

        Parallel.For(0, together.Length, new ParallelOptions { MaxDegreeOfParallelism = 4 }, seed => together[seed] = Solve(seed));

        Assert.Equal(Draws.Table(together.Length, Solve), together);
    }

    [Objective]
    private sealed partial class Endless
    {
        [Variable] public double X { get; set; }

        public int Count { get; set; }

        [SumOfAbs(Over = nameof(Count))] public double Error(int i) => (i % 7) * X - i;
    }
}

using CsgmDsl.CompilerServices;
using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

/// <summary>One sum, maximum or set of conditions over rows is the same table however it is spelt.</summary>
public partial class LoopedRowsTests
{
    private const int Rows = 1000;

    [Theory]
    [InlineData(nameof(Spellings.Fit), nameof(Spellings.FitByQuery))]
    [InlineData(nameof(Spellings.Fit), nameof(Spellings.FitByForEach))]
    [InlineData(nameof(Spellings.Fit), nameof(Spellings.FitByClauses))]
    [InlineData(nameof(Spellings.Jump), nameof(Spellings.JumpByFor))]
    [InlineData(nameof(Spellings.Jump), nameof(Spellings.JumpByZip))]
    [InlineData(nameof(Spellings.Jump), nameof(Spellings.JumpByCount))]
    [InlineData(nameof(Spellings.Worst), nameof(Spellings.WorstByQuery))]
    [InlineData(nameof(Spellings.Rising), nameof(Spellings.RisingByQuery))]
    public void Each_spelling_gives_the_table_that_Over_gives(string over, string other)
    {
        Part[] parts = new PartCheck(new Spellings(), width: 8).Parts;
        const PartTraits Ignored = PartTraits.Looped | PartTraits.Skippable;
        (TermKind, int, int, long, PartTraits) Table(string name) => parts
            .Where(part => part.Term.Name == name)
            .Select(part => (part.Term.Kind, part.Rows.Count, part.Rows.Width, part.Rows.Size, part.Traits & ~Ignored))
            .Single();
        Assert.Equal(Table(over), Table(other));
    }

    [Fact]
    public void A_filter_drops_rows_and_leaves_the_rest_in_blocks()
    {
        Part part = new PartCheck(new Spellings(), width: 8).Parts.Single(part => part.Term.Name == nameof(Spellings.Filtered));
        Assert.Equal((Rows / 2, 8), (part.Rows.Count, part.Rows.Width));
    }

    [Fact]
    public void Loops_and_variables_of_every_kind_are_read_again_without_allocating() =>
        Assert.Equal(0, new PartCheck(new Plan()).BytesToReadAgain());

    [Fact]
    public void Bad_data_names_the_turn_of_the_loop()
    {
        var spoilt = new Drifting();
        spoilt.Values[2] = double.NaN;
        var error = Assert.Throws<ObjectiveDataException>(spoilt.CreateOracle);
        Assert.Equal((nameof(Drifting.Error), 2), (error.Member, error.Row));
    }

    [Fact]
    public void Data_that_changes_is_caught_in_a_looped_term_and_in_a_looped_constraint()
    {
        Assert.Equal(4, new Drifting().Solve().Value, 1e-7);
        int reads = 0;
        var shifting = new Drifting { Shift = _ => reads++ };
        Assert.Equal(nameof(Drifting.Error), Assert.Throws<ObjectiveDataException>(() => shifting.Solve()).Member);
        reads = 0;
        var shrinking = new Drifting { Room = () => reads++ < 3 ? 10 : -10 };
        Assert.Equal(nameof(Drifting.Below), Assert.Throws<ObjectiveDataException>(() => shrinking.Solve()).Member);
    }

    [Fact]
    public void A_long_loop_is_checked_by_reading_a_sample_again()
    {
        const int Count = 10_001;
        int reads = 0;
        var honest = new Drifting { Values = [.. Enumerable.Range(0, Count).Select(i => i % 3.0)], Shift = _ => 0 * reads++ };
        Assert.Equal(SolveStatus.Optimal, honest.Solve().Status);
        Assert.InRange(reads, Count + 1, Count + 100);

        Drifting? leaking = null;
        leaking = new Drifting { Values = honest.Values, Shift = _ => leaking!.X / 2 };
        Assert.Equal(nameof(Drifting.Error), Assert.Throws<ObjectiveDataException>(() => leaking.Solve()).Member);
    }

    [Fact]
    public void The_best_point_is_written_into_the_users_own_tables()
    {
        var plan = new Plan();
        (double[,] grid, double[] row, Dictionary<string, double> amount) = (plan.Grid, plan.Ragged[1], plan.Amount);
        Assert.Equal(0, plan.Solve().Value, 1e-7);
        IEnumerable<double> values = grid.Cast<double>().Concat(row).Concat([amount["oats"], amount["egg"]]);
        Assert.Equal([0, 1, 2, 10, 11, 12, 10, 11, 4, 3], values.Select(value => Math.Round(value, 6)));
    }

    [Fact]
    public void Bad_tables_and_indices_are_named()
    {
        static void Refused(string words, Plan plan) =>
            Assert.Contains(words, Assert.Throws<ObjectiveDataException>(() => plan.Solve()).Message, StringComparison.Ordinal);
        double[] row = [0];
        Refused("Ragged, row 1: the row is null", new Plan { Ragged = [row, null!] });
        Refused("same array as an earlier row", new Plan { Ragged = [row, row] });
        Refused("the dictionary is null", new Plan { Amount = null! });
        Refused("Favourite is 'rye', but Amount has no such key", new Plan { Favourite = "rye" });
        Refused("Grid has 3 columns", new Plan { Column = 3 });
        Refused("Ragged has 1 rows", new Plan { Ragged = [row] });
        Refused("is the slice 3..^0 of a vector of 2 elements", new Plan { From = 3 });
        Refused("Weights has 2 elements, but the vector that it multiplies has 1", new Plan { From = 1 });
    }

    private sealed record Sample(double[] Features, double Target);

    [Objective]
    private sealed partial class Spellings
    {
        private readonly List<Sample> _samples = [.. Enumerable.Range(0, Rows).Select(i => new Sample([i, 1], i % 2))];
        private readonly double _tau = 0.25;

        [Variable] public double[] Beta { get; } = new double[2];
        [Variable] public double[] Level { get; } = new double[Rows + 1];

        [SumOf] public double FitByQuery => _samples.Average(s => Pinball(s.Target - Dot(s.Features, Beta), _tau));
        [SumOf] public double FitByClauses => (from s in _samples select Pinball(s.Target - Dot(s.Features, Beta), _tau)).Sum();
        [SumOfAbs] public IEnumerable<double> JumpByZip => Level.Zip(Level[1..], (before, after) => after - before);
        [SumOf] public double JumpByCount => Norm1(Rows, i => Level[i + 1] - Level[i]);
        [SumOf] public double WorstByQuery => _samples.Max(s => Math.Abs(Dot(s.Features, Beta) - s.Target));
        [Constraint] public bool RisingByQuery => Enumerable.Range(0, Rows).All(i => Level[i] <= Level[i + 1]);

        [SumOf(Over = nameof(_samples))] public double Fit(Sample s) => Pinball(s.Target - Dot(s.Features, Beta), _tau);
        [SumOfAbs(Over = nameof(Rows))] public double Jump(int i) => Level[i + 1] - Level[i];
        [MaxOfAbs(Over = nameof(_samples))] public double Worst(Sample s) => Dot(s.Features, Beta) - s.Target;
        [Constraint(Over = nameof(Rows))] public bool Rising(int i) => Level[i] <= Level[i + 1];

        [SumOf]
        public double FitByForEach()
        {
            double total = 0;
            foreach (Sample s in _samples)
            {
                double residual = s.Target - Dot(s.Features, Beta);
                total += Pinball(residual, _tau);
            }

            return total;
        }

        [SumOf]
        public double JumpByFor()
        {
            double total = 0;
            for (int i = 1; i < Level.Length; i++)
                total += Math.Abs(Level[i] - Level[i - 1]);
            return total;
        }

        [SumOf]
        public double Filtered()
        {
            double total = 0;
            foreach (Sample s in _samples)
            {
                if (s.Target > 0)
                    total += Pos(Dot(s.Features, Beta));
            }

            return total;
        }
    }

    [Objective]
    private sealed partial class Drifting
    {
        [Variable] public double X { get; set; }

        public double[] Values { get; init; } = [1, 5, 2];

        public Func<double, double> Shift { get; init; } = _ => 0;

        public Func<double> Room { get; init; } = () => 10;

        [SumOf] public double Error => Values.Sum(value => Math.Abs(X - value - Shift(value)));
        [Constraint] public bool Below => Values.All(value => X <= value + Room());
    }

    [Objective]
    private sealed partial class Plan
    {
        [Variable] public double[,] Grid { get; } = new double[2, 3];
        [Variable] public double[][] Ragged { get; init; } = [[], new double[2]];
        [Variable] public Dictionary<string, double> Amount { get; init; } = new() { ["oats"] = 0, ["egg"] = 0 };

        public List<double> Weights { get; } = [1, -1];

        public string Favourite { get; init; } = "egg";

        public int Column { get; init; }

        public int From { get; init; }

        [SumOf] public double Foods => Amount.Sum(food => Math.Abs(food.Value - food.Key.Length));
        [Constraint(Over = nameof(Amount))] public bool Sane(string food) => Amount[food] <= 99;
        [Constraint] public bool Loose => Amount[Favourite] + Grid[0, Column] + Dot(Weights, Ragged[1].AsSpan(From)) <= 99;

        [SumOfAbs(Over = nameof(Grid))] public double Cells(int i, int j) => Grid[i, j] - (10 * i) - j;
        [SumOfAbs(Over = nameof(Ragged))] public double Uneven(int i, int j) => Ragged[i][j] - (10 * i) - j;
    }
}

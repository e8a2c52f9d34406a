using static CsgmDsl.Atoms;

// Slices of arrays are what is under test. Generated code makes no copy of them.
#pragma warning disable CA1832

namespace CsgmDsl.Generator.Tests.Corpus;

[Objective]
internal sealed partial class Queries(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];
    [Variable] public double[] Level { get; } = new double[count + 2];

    [SumOf] public double OfData => Observations.Sum(o => Math.Abs(X + Dot(o.Features, Beta) - o.Output));
    [SumOf] public double OfRange => Lambda * Enumerable.Range(1, Count).Sum(i => Square(Level[i] - Level[i - 1])) + Norm1(Beta) - X;
    [SumOf] public double Mean => Some.Select(o => X - o.Input).Select(o => o * o).Average();
    [SumOf] public double Indexed => Level.Select((level, i) => Pos(level - i)).Sum() + Beta.Sum(Math.Abs) + Level.Average();
    [SumOf] public double Zipped => Level.Zip(Targets, (level, target) => Huber(level - target, 1)).Sum() + Level.Zip(Level.Skip(1)).Sum(pair => Math.Abs(pair.Second - pair.First));
    [SumOf] public double Filtered => Level.Zip(Observations).Where(pair => pair.Second.Group > 0).Sum(pair => pair.Second.Weight * Square(pair.First));
    [SumOf] public double Chosen => Observations.Where(o => o.Group != 1).Sum(o => Pos(X - o.Input)) + Level.Where((_, i) => i % 2 == 0).Take(Lag).Sum(v => v * v);
    [SumOf] public double Largest => Lambda * Some.Max(o => Math.Abs(X - o.Input));
    [SumOf] public double Smallest => -Some.Min(o => o.Input * X - Square(Beta[o.Group])) + Beta.Max() - Level.Min();
    [SumOf] public double Nested => Rows.Sum(row => row.Select((a, j) => Math.Abs(Beta[j] - a)).Sum()) / Lambda;
    [SumOf] public double Clauses => (from o in Observations where o.Weight > 0 let miss = X - o.Input select o.Weight * miss * miss).Sum();
    [SumOf] public double Crossed => (from o in Observations from j in Enumerable.Range(0, 3) where j != o.Group select Pos(Beta[j] - o.Features[j])).Sum();
    [SumOf] public double Anonymous => Observations.Select(o => new { o, Miss = X - o.Output }).Sum(row => row.o.Weight * Math.Abs(row.Miss));
    [SumOf] public double Tupled => Level.Select((level, i) => (level, i)).Sum(pair => Square(pair.level - pair.i)) + new[] { X, Beta[0] }.Sum(e => e * e);
    [SumOf] public double AsVector => Norm2(Observations.Select(o => X - o.Input).ToArray()) + Misses.Sum(miss => Lambda * Pos(miss));
    [SumOfAbs] public IEnumerable<double> Returned => Misses;
    [MaxOfAbs] public double[] Spread => [X - 1, .. Beta];
    [MaxOf] public double[] Tail => Level[1..];
    [SumOf(Over = nameof(Observations))] public double InRow(Observation o) => Square(o.Features.Zip(Beta, (a, b) => a * b).Sum() - o.Output);

    [SumOf]
    public double Stored
    {
        get
        {
            IEnumerable<double> misses = Some.Select(o => o.Output - X);
            return misses.Sum(Square) + misses.Max() + Some.Sum(o => misses.Take(1).Sum(other => Math.Abs(other - o.Input)));
        }
    }

    private IEnumerable<double> Misses => Observations.Select(o => X * o.Input - o.Output);
}

[Objective]
internal sealed partial class Slices(int count) : Sample(count)
{
    private readonly List<double> _prices = [1, -2, 0.5];
    private readonly int[] _sizes = [2, 0, -1];

    [Variable] public double[] Beta { get; } = new double[4];
    [Variable] public double[] Level { get; } = new double[count + 3];

    [SumOf] public double Ends => Norm1(Beta[1..]) + Norm2(Level[..^1]) + SumSquares(Level.AsSpan(1, Lag)) + Max(Beta.AsSpan()[^2..]) + Beta[1..][Lag];
    [SumOfAbs(Over = nameof(Rows))] public double Fit(int i) => Beta[0] + Dot(Rows[i], Beta[1..]) - Targets[i];
    [SumOf(Over = nameof(Targets))] public double Window(int i) => Math.Abs(Dot(_prices, Level[i..(i + 3)])) + Square(Dot(Level.AsSpan(i, 3), _sizes)) + Spread(Level[i..]);
    [SumOf(Over = nameof(Level))] public double Each(double level) => Pos(level - 1);
    [SumOf(Over = nameof(Level))] public double Pulled(int i) => Square(Level[i] - i) + QuadForm(Covariance, Beta[..3]) + Dot([1, 2], Beta[2..]);
    [SumOf] public double Counted => Norm1(Count, j => Level[j] - j) + Norm2(3, j => Beta[j]) + NormInf(2, j => Beta[j] - 1) + SumSquares(Count, j => Level[j + 1]);
    [SumOf] public double Others => LogSumExp(3, j => Beta[j]) + SumLargest(4, j => Beta[j], Lag) - Min(2, j => Level[j]) + Norm(3, j => Level[j] - 1, 3) + Dot([1, 2], 2, j => Beta[j]);
    [SumOf] public double Forms => QuadForm(Covariance, 3, j => Beta[j] - j) + QuadForm([[2, 1], [1, 2]], Beta[2..]) + QuadForm([0, 3, 0, 3], [0, 3, 3, 3], [1, 1, -2, 1], Beta);

    private static double Spread(ReadOnlySpan<double> v) => Max(v) - v[^1] + Sum(v[1..]) / v.Length;
}

[Objective]
internal sealed partial class Tables(int count) : Sample(count)
{
    private readonly double[,] _costs = { { 1, 2, 0 }, { -1, 0, 2 } };
    private readonly Dictionary<string, double> _prices = new() { ["oats"] = 2, ["milk"] = 0.5 };

    [Variable] public double[,] Grid { get; } = new double[2, 3];
    [Variable] public double[][] Ragged { get; } = [.. Enumerable.Range(0, count % 5 + 1).Select(i => new double[(i + 2) % 3])];
    [Variable] public Dictionary<string, double> Amount { get; } = new(StringComparer.OrdinalIgnoreCase) { ["Milk"] = 0, ["eggs"] = 0, ["oats"] = 0 };

    [SumOf(Over = nameof(Grid))] public double Cells(int i, int j) => Square(Grid[i, j] - _costs[i, j]) + (j + 1 < Grid.GetLength(1) ? Math.Abs(Grid[i, j + 1] - Grid[i, j]) : 0);
    [SumOf(Over = nameof(_costs))] public double Priced(int i, int j) => _costs[i, j] * Grid[1 - i, j] + Pos(Grid[0, 1]);
    [SumOf(Over = nameof(Observations))] public double Gathered(Observation o) => Math.Abs(Grid[o.Group % 2, o.Group] - Amount["eggs"]);
    [SumOf] public double Flat => Grid.Cast<double>().Sum(Math.Abs) + Ragged.SelectMany(row => row).Sum(v => v * v) + Amount.Values.Max();
    [SumOf(Over = nameof(Ragged))] public double Uneven(int i, int j) => Square(Ragged[i][j] - i - j);
    [SumOf(Over = nameof(Ragged))] public double ByIndex(int i) => Norm2(Ragged[i]) + Sum(Ragged[i].Length, j => Ragged[i][^(j + 1)]);
    [SumOf(Over = nameof(Ragged))] public double ByRow(double[] row) => Square(row.Sum() - row.Length);
    [SumOf] public double OverRows => Ragged.Sum(row => Pos(row.Sum() - row.Length)) + Norm1(Ragged[0]);
    [SumOf(Over = nameof(Amount))] public double ByKey(string food) => Square(Amount[food] - food.Length);
    [SumOf(Over = nameof(Amount))] public double ByPair(KeyValuePair<string, double> food) => Math.Abs(food.Value - food.Key[0] % 2);
    [SumOf(Over = nameof(_prices))] public double Bought(string food) => _prices[food] * Pos(Amount[food]);
    [SumOf] public double Bill => _prices.Sum(price => price.Value * Amount[price.Key]) + Amount.Where(food => _prices.ContainsKey(food.Key)).Sum(food => Square(food.Value));
    [SumOf] public double Keys => Amount.Keys.Sum(food => Pos(Amount[food])) / Amount.Count;

    [SumOf]
    public double Looped()
    {
        double total = 0;
        foreach (var (food, amount) in Amount)
            total += food.Length * Pos(amount);
        foreach (double cell in Grid)
            total += cell * cell;
        foreach (double[] row in Ragged)
        {
            for (int j = 0; j < row.Length; j++)
                total += Math.Abs(row[j] - j);
        }

        return total;
    }
}

[Objective]
internal sealed partial class Quantified(int count) : Sample(count)
{
    private readonly double[] _caps = [.. Enumerable.Range(0, count).Select(i => i % 3 == 0 ? double.PositiveInfinity : i % 2)];

    [Variable] public double X { get; set; }
    [Variable] public double[] Level { get; } = new double[count + 1];

    [Constraint] public bool Rising => Enumerable.Range(0, Count).All(i => Level[i] <= Level[i + 1]);
    [Constraint] public bool Mixed => X >= -1 && Level.All(level => level is >= -1 and <= 2) && !(X > 1.5);
    [Constraint] public IEnumerable<bool> Each => Observations.Select(o => X * o.Weight >= o.Input - 3);
    [Constraint(Over = nameof(Observations))] public bool Within(Observation o) => o.Group == 0 || o.Features.Take(o.Group).All(a => Math.Abs(X - a) <= 3 && X >= a - 3);
    [Constraint(Over = nameof(_caps))] public bool Capped(int i) => Square(Level[i]) <= _caps[i] && -_caps[i] <= X && X <= double.PositiveInfinity;
    [Constraint] public bool None => !Level.Any(level => level < -1.5 || level > 3);

    [Constraint]
    public bool Shares
    {
        get
        {
            double total = Dot(Targets, Level[1..]);
            bool small = total <= 9;
            return small && Level.All(level => level <= total + 4);
        }
    }

    [Constraint]
    public bool Rejecting()
    {
        for (int i = 0; i < Count; i++)
        {
            if (Targets[i] < 0)
                continue;
            if (Level[i] > Targets[i] + 1)
                return false;
        }

        if (X < -1)
            return false;
        return true;
    }
}

using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Tests.Suites;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>
/// The factorisation alone, on one thread, against OpenBLAS and CHOLMOD. A ratio is our time over the peer's. The patterns are those
/// of KKT systems, but the values are positive definite, since CHOLMOD's supernodal method takes nothing else.
/// </summary>
internal static class FactorSection
{
    /// <summary>The most that the two solvers' solutions may differ by. Their elements are about 100.</summary>
    private const double Agreement = 1e-6;

    /// <summary>Above this, CHOLMOD's simplicial method takes seconds and cannot win.</summary>
    private const double MaxSimplicialFlops = 5e8;

    public static void Run(Settings settings)
    {
        var warm = new Matrix(300, j => Enumerable.Range(0, j).Where(i => i % 7 == j % 7 || j > 250));
        Timing.Warm(() => warm.Measure());
        if (NativeBlas.Start() is string core)
            Dense(core);
        else
            Note("OpenBLAS is skipped: install libopenblas0-pthread.");
        if (NativeCholmod.Start())
            Sparse();
        else
            Note("CHOLMOD is skipped: install libsuitesparse-dev.");
    }

    private static void Dense(string core)
    {
        Table($"Dense, against OpenBLAS's {core} kernels", "Work", "Ours", "GFlop/s", "OpenBLAS", "Ratio");
        foreach (int size in (int[])[100, 400, 1000, 2000])
        {
            var matrix = new Matrix(size, j => Enumerable.Range(0, j));
            double[] full = [.. Enumerable.Range(0, size * size).Select(k => k % (size + 1) == 0 ? size : Math.Sin(k))];
            double[] copy = new double[full.Length];
            Compare($"Cholesky, {size:N0}", matrix, () =>
            {
                full.CopyTo(copy, 0);
                NativeBlas.Cholesky(size, copy);
            });
        }

        foreach ((int rows, int columns) in new[] { (5000, 300), (50_000, 50), (200, 5000), (31, 5000) })
        {
            (int size, int depth) = (Math.Min(rows, columns), Math.Max(rows, columns));
            double[] data = [.. Enumerable.Range(0, size * depth).Select(k => Math.Sin((double)k * k))];
            double[] scaled = new double[data.Length], product = new double[size * size];
            Matrix system = Kkt(columns, [.. Enumerable.Repeat(Enumerable.Range(0, columns), rows)]);
            Compare($"rank-k update and Cholesky, {rows:N0} × {columns:N0}", system, () =>
            {
                data.CopyTo(scaled, 0);
                NativeBlas.RankUpdate(size, depth, scaled, product);
                NativeBlas.Cholesky(size, product);
            });
        }

        Note("Each side starts from a copy of its input: ours is assembled from sparse columns, "
            + "and OpenBLAS needs one to scale or overwrite.");

        static void Compare(string name, Matrix matrix, Action peer)
        {
            (double ours, double theirs) = (matrix.Measure().Factor, Least(peer));
            Row(name, Time(ours), $"{matrix.Ldl.FactorFlops / ours / 1e9:F0}", Time(theirs), Ratio(ours / theirs));
        }
    }

    private static void Sparse()
    {
        Table("Sparse, against CHOLMOD", "Pattern", "Entries of L", "Analysis", "Ratio", "Factorisation", "Ratio", "Solve", "Ratio");
        Show("trend filter, 100,000", Kkt(100_000, [.. Enumerable.Range(0, 99_998).Select(i => Enumerable.Range(i, 3))]));
        Show("image, 256 × 256", Grid(256, 2));
        Show("cube, 30 × 30 × 30", Grid(30, 3));
        Show("transport, 100 × 120", Kkt(12_000, [
            .. Enumerable.Range(0, 100).Select(i => Enumerable.Range(120 * i, 120)),
            .. Enumerable.Range(0, 120).Select(j => Enumerable.Range(0, 100).Select(i => (120 * i) + j))]));
        if (SuiteProblem.SkipReason is string reason)
            Note(reason);
        IEnumerable<SuiteProblem> problems = SuiteProblem.All.Where(problem => problem.Set is "lp" or "qp");
        foreach (IGrouping<string, SuiteProblem> set in problems.GroupBy(problem => problem.Set))
        {
            (Times Ours, Times Theirs)[] races = [.. set.Select(problem => Race(Kkt(problem.Load())))];
            string[] Cells(Func<Times, double> part) =>
            [
                Time(Timing.GeometricMean(races.Select(race => part(race.Ours)))),
                $"{Ratio(Timing.GeometricMean(races.Select(race => part(race.Ours) / part(race.Theirs))))}, "
                    + $"at most {Ratio(races.Max(race => part(race.Ours) / part(race.Theirs)))}",
            ];
            string name = $"{set.Key} suite, geometric mean of {races.Length}";
            Row([name, "", .. Cells(times => times.Analyse), .. Cells(times => times.Factor), .. Cells(times => times.Solve)]);
        }

        static void Show(string name, Matrix matrix)
        {
            (Times ours, Times theirs) = Race(matrix);
            Row(
                name, $"{matrix.Ldl.FactorEntries:N0}",
                Time(ours.Analyse), Ratio(ours.Analyse / theirs.Analyse),
                Time(ours.Factor), Ratio(ours.Factor / theirs.Factor),
                Time(ours.Solve), Ratio(ours.Solve / theirs.Solve));
        }
    }

    /// <summary>CHOLMOD gets the better of its two methods, by the time of the factorisation.</summary>
    private static (Times Ours, Times Theirs) Race(Matrix matrix)
    {
        Times ours = matrix.Measure();
        bool[] methods = matrix.Ldl.FactorFlops < MaxSimplicialFlops ? [true, false] : [true];
        return (ours, methods.Select(supernodal => MeasureCholmod(matrix, supernodal)).MinBy(times => times.Factor));
    }

    private static Times MeasureCholmod(Matrix matrix, bool supernodal)
    {
        using NativeCholmod peer = matrix.ForCholmod(supernodal);
        double[] solution = new double[matrix.Solution.Length];
        var times = new Times(Least(peer.Analyse), Least(peer.Factor), Least(() => peer.Solve(solution)));
        return solution.Zip(matrix.Solution).All(pair => Math.Abs(pair.First - pair.Second) <= Agreement)
            ? times
            : throw new BenchmarkException("CHOLMOD's solution differs from ours.");
    }

    /// <summary>The best of a few calls, which keeps hundreds of measurements within seconds.</summary>
    private static double Least(Action call)
    {
        double least = double.PositiveInfinity, total = 0;
        for (int calls = 0; (calls < 4 && total < 0.3) || total < 0.004; calls++)
        {
            double seconds = Timing.Once(call);
            (least, total) = (Math.Min(least, seconds), total + seconds);
        }

        return least;
    }

    private static Matrix Kkt(int variables, IEnumerable<int>[] rows) =>
        new(variables + rows.Length, j => j < variables ? [] : rows[j - variables]);

    private static Matrix Kkt(QuadraticProgram program)
    {
        int variables = program.Cost.Length;
        ILookup<int, int> hessian = program.Hessian
            .Where(entry => entry.Row < entry.Column)
            .ToLookup(entry => entry.Column, entry => entry.Row);
        return new(variables + program.Rows.Length, j => j < variables ? hessian[j] : program.Rows[j - variables].Indices);
    }

    private static Matrix Grid(int side, int dimensions)
    {
        int[] steps = [.. Enumerable.Range(0, dimensions).Select(d => (int)Math.Pow(side, d))];
        int points = steps[^1] * side;
        IEnumerable<int[]> edges =
            from v in Enumerable.Range(0, points)
            from step in steps
            where v / step % side < side - 1
            select new[] { v, v + step };
        return Kkt(points, [.. edges]);
    }

    private readonly record struct Times(double Analyse, double Factor, double Solve);

    /// <summary>
    /// A barely diagonally dominant matrix, whose fill does not decay into subnormal numbers as a strongly dominant one's would.
    /// </summary>
    private sealed class Matrix
    {
        private readonly int[] _starts;
        private readonly int[] _rows;
        private readonly double[] _values;
        private readonly double[] _diagonal;
        private readonly double[] _floors;

        public Matrix(int size, Func<int, IEnumerable<int>> column)
        {
            List<int> rows = [];
            (_starts, _floors, Solution) = (new int[size + 1], [.. Enumerable.Repeat(1e-9, size)], new double[size]);
            _diagonal = [.. Enumerable.Repeat(0.01, size)];
            for (int j = 0; j < size; j++)
            {
                rows.AddRange(column(j).Order());
                _starts[j + 1] = rows.Count;
                _diagonal[j] += _starts[j + 1] - _starts[j];
            }

            (_rows, _values) = ([.. rows], [.. rows.Select(_ => -1.0)]);
            rows.ForEach(row => _diagonal[row]++);
        }

        public SparseLdl Ldl { get; } = new();

        /// <summary>For a right side of ones.</summary>
        public double[] Solution { get; }

        public Times Measure() => new(
            Least(() =>
            {
                // Another pattern comes between, or the analysis would be skipped.
                Ldl.Analyse(0, [0], [], long.MaxValue, null);
                Ldl.Analyse(_diagonal.Length, _starts, _rows, long.MaxValue, null);
            }),
            Least(() => Ldl.Factor(_values, _diagonal, _floors, 1, extended: false, null)),
            Least(() =>
            {
                Array.Fill(Solution, 1);
                Ldl.Solve(Solution);
            }));

        public NativeCholmod ForCholmod(bool supernodal)
        {
            IEnumerable<int> columns = Enumerable.Range(0, _diagonal.Length);
            return new(
                [.. _starts.Select((start, j) => start + j)],
                [.. columns.SelectMany(j => _rows[_starts[j].._starts[j + 1]].Append(j))],
                [.. columns.SelectMany(j => _values[_starts[j].._starts[j + 1]].Append(_diagonal[j]))],
                supernodal);
        }
    }
}

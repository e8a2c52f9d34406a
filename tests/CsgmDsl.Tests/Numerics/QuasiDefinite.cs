using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Tests.Numerics;

/// <summary>A random, well-conditioned quasi-definite matrix of a given pattern, whose first indices have positive pivots.</summary>
internal sealed class QuasiDefinite
{
    public QuasiDefinite(int size, int positive, Func<int, IEnumerable<int>> column, int seed = 1)
    {
        var random = new Random(seed);
        List<int> rows = [];
        Starts = new int[size + 1];
        Diagonal = Draws.Table(size, _ => 1 + random.NextDouble());
        for (int j = 0; j < size; j++)
        {
            int[] own = [.. column(j)];
            random.Shuffle(own);
            rows.AddRange(own);
            Starts[j + 1] = rows.Count;
            foreach (int i in own.Where(i => (i < positive) == (j < positive)))
                (Diagonal[i], Diagonal[j]) = (Diagonal[i] + 0.5, Diagonal[j] + 0.5);
        }

        Rows = [.. rows];
        Values = Draws.Table(Rows.Length, _ => random.NextDouble() - 0.5);
        Diagonal = Draws.Table(size, j => j < positive ? Diagonal[j] : -Diagonal[j]);
        Floors = Draws.Table(size, j => j < positive ? 1e-9 : -1e-9);
    }

    public int Size => Diagonal.Length;

    public int[] Starts { get; }

    public int[] Rows { get; }

    public double[] Values { get; }

    public double[] Diagonal { get; }

    public double[] Floors { get; }

    public static QuasiDefinite Dense(int size) => new(size, size / 2, j => Enumerable.Range(0, j));

    /// <summary>[D₁, Aᵀ; A, −D₂] for the given rows of A.</summary>
    public static QuasiDefinite Kkt(int variables, IEnumerable<IEnumerable<int>> rows)
    {
        IEnumerable<int>[] listed = [.. rows];
        return new(variables + listed.Length, variables, j => j < variables ? [] : listed[j - variables]);
    }

    /// <summary>A dense A, with a row of one entry for each of the first <paramref name="bounded"/> variables.</summary>
    public static QuasiDefinite Data(int rows, int variables, int bounded = 0) =>
        Kkt(variables, Enumerable.Repeat(Enumerable.Range(0, variables), rows).Concat(Enumerable.Range(0, bounded).Select(j => new[] { j })));

    public static QuasiDefinite Band(int variables, int width) =>
        Kkt(variables, Enumerable.Range(0, variables - width + 1).Select(i => Enumerable.Range(i, width)));

    /// <summary>A row for each pair of neighbours in a grid.</summary>
    public static QuasiDefinite Grid(int side, int dimensions)
    {
        int[] steps = Draws.Table(dimensions + 1, d => (int)Math.Pow(side, d));
        return Kkt(steps[^1], from v in Enumerable.Range(0, steps[^1]) from step in steps[..^1] where v / step % side < side - 1 select new[] { v, v + step });
    }

    /// <summary>One of several shapes, at a density anywhere from empty to full.</summary>
    public static QuasiDefinite Random(int seed, int maxSize)
    {
        var random = new Random(seed);
        int size = random.Next(maxSize), split = random.Next(size + 1), band = random.Next(1, 40);
        double density = Math.Pow(random.NextDouble(), 2.5);
        Func<int, int, bool> has = (seed % 5) switch
        {
            0 => (i, _) => random.NextDouble() < density * density || i == 3,
            1 => (i, j) => i < split && j >= split && random.NextDouble() < density,
            2 => (i, j) => j - i < band && random.NextDouble() < density,
            3 => (i, j) => (i < split / 4 && j >= split) || random.NextDouble() * size < 1,
            _ => (i, j) => (j >= split && i < split && i / band == j % 3) || random.NextDouble() * size < 3 * density,
        };
        return new(size, split, j => Enumerable.Range(0, j).Where(i => has(i, j)), seed);
    }

    public AnalysisOutcome Analyse(SparseLdl ldl, long maxBytes = long.MaxValue, CsgmDsl.Numerics.IInterrupt? interrupt = null) =>
        ldl.Analyse(Size, Starts, Rows, maxBytes, interrupt);

    public SparseLdl Factor(SparseLdl ldl, bool extended = false)
    {
        Assert.Equal(AnalysisOutcome.Ready, Analyse(ldl));
        Assert.True(ldl.Factor(Values, Diagonal, Floors, 1, extended, null));
        return ldl;
    }

    public double[] Times(double[] x)
    {
        double[] product = Draws.Table(Size, j => Diagonal[j] * x[j]);
        for (int j = 0; j < Size; j++)
        {
            for (int p = Starts[j]; p < Starts[j + 1]; p++)
                (product[j], product[Rows[p]]) = (product[j] + (Values[p] * x[Rows[p]]), product[Rows[p]] + (Values[p] * x[j]));
        }

        return product;
    }

    /// <summary>Recovers two known solutions, one at a time and both at once.</summary>
    public void AssertSolvedBy(SparseLdl ldl)
    {
        var random = new Random(Size);
        double[][] known = [random.Normals(Size), random.Normals(Size)], single = [.. known.Select(Times)], both = [.. known.Select(Times)];
        ldl.Solve(both[0], both[1]);
        for (int side = 0; side < 2; side++)
        {
            ldl.Solve(single[side]);
            Assert.True(known[side].Zip(single[side]).All(pair => Math.Abs(pair.First - pair.Second) < 1e-10), $"Wrong solution at size {Size}.");
            Assert.True(single[side].AsSpan().SequenceEqual(both[side]), $"Two right sides differ from one at size {Size}.");
        }

        Assert.Equal(0, ldl.RepairedPivots);
    }
}

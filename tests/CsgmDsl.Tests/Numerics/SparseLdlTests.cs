using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Tests.Numerics;

public sealed class SparseLdlTests
{
    public static TheoryData<int, bool> Arithmetics { get; } = new() { { 1, false }, { 2, false }, { 4, false }, { 8, false }, { 1, true }, { 2, true }, { 4, true }, { 8, true } };

    [Theory]
    [MemberData(nameof(Arithmetics))]
    public void Dense_matrices_of_every_size_near_a_block_edge_are_solved(int lanes, bool extended)
    {
        var ldl = new SparseLdl(lanes);
        foreach (int size in Enumerable.Range(0, 76).Concat(Enumerable.Range(125, 9)).Concat([255, 256, 257, 513]))
            Check(QuasiDefinite.Dense(size), ldl, extended);
    }

    [Theory]
    [MemberData(nameof(Arithmetics))]
    public void Tall_and_wide_data_is_batched_at_every_size_near_a_block_edge(int lanes, bool extended)
    {
        var ldl = new SparseLdl(lanes);
        (int, int)[] shapes = [.. Enumerable.Range(5, 30).Select(few => (600 + few, few)), (1024, 9), (1025, 9), (1026, 9), (2053, 25), (400, 129)];
        foreach ((int many, int few) in shapes)
        {
            foreach (QuasiDefinite matrix in (QuasiDefinite[])[QuasiDefinite.Data(many, few, few / 2), QuasiDefinite.Data(few, many, many)])
            {
                Check(matrix, ldl, extended);
                Assert.InRange(ldl.Layout.PanelCount, 2, 5);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Arithmetics))]
    public void Coupled_rows_of_dense_data_share_panels(int lanes, bool extended)
    {
        const int Cones = 300;
        var ldl = new SparseLdl(lanes);
        foreach (int variables in (int[])[12, 30, 70])
        {
            // Each cone is three rows of the data, coupled to one another and to a variable of their own.
            int positive = variables + Cones;
            IEnumerable<int> Row(int i) => [.. Enumerable.Range(0, variables), variables + (i / 3), .. Enumerable.Range(positive + i - (i % 3), i % 3)];
            Check(new QuasiDefinite(positive + (3 * Cones), positive, j => j < positive ? [] : Row(j - positive)), ldl, extended);
            Assert.InRange(ldl.Layout.PanelCount, 0, Cones / 2);
        }
    }

    [Theory]
    [MemberData(nameof(Arithmetics))]
    public void Random_patterns_are_solved(int lanes, bool extended)
    {
        var ldl = new SparseLdl(lanes);
        for (int seed = 1000 * lanes; seed < (1000 * lanes) + 150; seed++)
            Check(QuasiDefinite.Random(seed, seed % 11 == 0 ? 600 : 160), ldl, extended);
    }

    [Fact]
    public void The_columns_add_up_to_the_matrix_and_are_as_many_entries_as_reported()
    {
        var ldl = new SparseLdl();
        for (int seed = 0; seed < 100; seed++)
        {
            QuasiDefinite matrix = QuasiDefinite.Random(seed, 200);
            matrix.Factor(ldl);
            (int[] indices, double[] values, double[,] rest) = (new int[matrix.Size], new double[matrix.Size], new double[matrix.Size, matrix.Size]);
            long entries = 0;
            for (int k = 0; k < matrix.Size; k++)
            {
                rest[k, k] += matrix.Diagonal[k];
                for (int p = matrix.Starts[k]; p < matrix.Starts[k + 1]; p++)
                    rest[k, matrix.Rows[p]] = rest[matrix.Rows[p], k] += matrix.Values[p];
                int length = ldl.Column(k, indices, values, out double pivot);
                Assert.Equal((k, 1.0, Math.Sign(matrix.Floors[k])), (indices[0], values[0], Math.Sign(pivot)));
                entries += length;
                for (int a = 0; a < length; a++)
                {
                    for (int b = 0; b < length; b++)
                        rest[indices[a], indices[b]] -= pivot * values[a] * values[b];
                }
            }

            Assert.True(rest.Cast<double>().All(error => Math.Abs(error) < 1e-11), $"Seed {seed}.");
            Assert.Equal(entries, ldl.FactorEntries);
        }
    }

    [Fact]
    public void Any_number_of_threads_gives_the_same_bits()
    {
        foreach (QuasiDefinite matrix in (QuasiDefinite[])[QuasiDefinite.Dense(900), QuasiDefinite.Data(1500, 210), QuasiDefinite.Grid(24, 3)])
        {
            double[] Solution(int threads)
            {
                double[] x = Draws.Filled(matrix.Size, 1);
                matrix.Factor(new SparseLdl { MaxThreads = threads }).Solve(x);
                return x;
            }

            double[] alone = Solution(1);
            Assert.All([2, 3, 16], threads => Assert.True(alone.AsSpan().SequenceEqual(Solution(threads))));
            matrix.AssertSolvedBy(matrix.Factor(new SparseLdl { MaxThreads = 2 }));
        }
    }

    /// <summary>Pascal's matrix of order 20 has a condition number of 10²¹. Its entries, and so the right side, are exact in doubles.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(8, 0)]
    [InlineData(1, 60)]
    [InlineData(2, 60)]
    [InlineData(4, 60)]
    [InlineData(8, 60)]
    public void Extended_precision_solves_what_doubles_cannot(int lanes, int padding)
    {
        const int Order = 20;
        static double Pascal(int i, int j) => i >= Order || j >= Order ? (i == j ? 1 : 0) : Enumerable.Range(1, j).Aggregate(1L, (choose, k) => choose * (i + k) / k);

        // Thirds and sevenths keep the multipliers from being whole numbers, which doubles would hold exactly.
        static double Entry(int i, int j) => Pascal(i, j) * (3 + (4 * (i % 2))) * (3 + (4 * (j % 2)));
        var matrix = new QuasiDefinite(Order + padding, Order + padding, j => Enumerable.Range(0, j));
        for (int j = 0; j < matrix.Size; j++)
        {
            (matrix.Diagonal[j], matrix.Floors[j]) = (Entry(j, j), 1e-30);
            for (int p = matrix.Starts[j]; p < matrix.Starts[j + 1]; p++)
                matrix.Values[p] = Entry(matrix.Rows[p], j);
        }

        double Error(bool extended)
        {
            double[] x = matrix.Times(Draws.Filled(matrix.Size, 1));
            matrix.Factor(new SparseLdl(lanes), extended).Solve(x);
            return x.Max(element => Math.Abs(element - 1));
        }

        Assert.InRange(Error(extended: true), 0, 1e-11);
        Assert.False(Error(extended: false) < 1e-4);
    }

    [Fact]
    public void The_error_of_a_product_is_exact_without_a_fused_multiply_add()
    {
        var random = new Random(1);
        Assert.All(Draws.Table(1000, _ => (A: random.Normal(), B: 1e9 * random.Normal())), pair => Assert.Equal(
            Math.FusedMultiplyAdd(pair.A, pair.B, -(pair.A * pair.B)),
            CsgmDsl.Numerics.Dense.ExtendedProducts<double, CsgmDsl.Numerics.Dense.Simd64>.ProductError(pair.A, pair.B, pair.A * pair.B)));
    }

    [Theory]
    [InlineData(0.6, 0.6)]
    [InlineData(0.4, 10)]
    [InlineData(0, 10)]
    [InlineData(-3, 30)]
    [InlineData(double.NaN, 10)]
    public void A_pivot_short_of_half_its_floor_is_repaired_in_every_kind_of_column(double given, double expected)
    {
        foreach (QuasiDefinite matrix in (QuasiDefinite[])[QuasiDefinite.Band(20, 3), QuasiDefinite.Dense(150), QuasiDefinite.Data(300, 20)])
        {
            Array.Clear(matrix.Values);
            double[] floors = [.. matrix.Floors.Select(floor => Math.CopySign(1, floor))];
            var ldl = new SparseLdl();
            matrix.Analyse(ldl);
            foreach (bool extended in (bool[])[false, true])
            {
                ldl.Factor(matrix.Values, [.. floors.Select(floor => floor * given)], floors, 10, extended, null);
                double[] x = [.. floors];
                ldl.Solve(x);
                Assert.All(x, element => Assert.Equal(1 / expected, element, 1e-15));
                Assert.Equal(given == expected ? 0 : matrix.Size, ldl.RepairedPivots);
            }
        }
    }

    [Fact]
    public void Misuse_is_refused()
    {
        var ldl = new SparseLdl();
        Assert.Throws<InvalidOperationException>(() => ldl.Factor([], [], [], 1, false, null));
        Assert.Contains("Column 1", Assert.Throws<ArgumentException>(() => ldl.Analyse(2, [0, 0, 1], [1], long.MaxValue, null)).Message);
        Assert.Contains("Column 2", Assert.Throws<ArgumentException>(() => ldl.Analyse(3, [0, 0, 0, 2], [1, 1], long.MaxValue, null)).Message);
        QuasiDefinite matrix = QuasiDefinite.Dense(3);
        matrix.Analyse(ldl);
        Assert.Throws<InvalidOperationException>(() => ldl.Solve(new double[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => ldl.Factor([1], matrix.Diagonal, matrix.Floors, 1, false, null));
        Assert.Throws<ArgumentOutOfRangeException>(() => matrix.Factor(ldl).Solve(new double[2]));
    }

    private static void Check(QuasiDefinite matrix, SparseLdl ldl, bool extended) => matrix.AssertSolvedBy(matrix.Factor(ldl, extended));
}

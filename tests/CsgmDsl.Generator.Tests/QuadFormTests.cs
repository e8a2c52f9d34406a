using CsgmDsl.Kernels;
using CsgmDsl.Programs;
using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

public partial class QuadFormTests
{
    internal static double[,] RoundedOuterProduct(double[] s) => Matrix(s.Length, (i, j) => Math.Round(s[i] * s[j], 8));

    [Fact]
    public void Entries_are_merged_into_the_upper_triangle_of_the_symmetric_part()
    {
        QuadraticMatrix matrix = MatrixOf(new Triplets(3, [2, 0, 0, 2, 1, 1, 0], [0, 0, 2, 2, 1, 1, 0], [1, 2, 3, 5, 4, -4, 1]));
        Assert.Equal([0, 0, 2], matrix.Rows.ToArray());
        Assert.Equal([0, 2, 2], matrix.Columns.ToArray());
        Assert.Equal([3, 2, 5], matrix.Values.ToArray());
        Assert.Equal(0, matrix.Shift);
    }

    [Fact]
    public void A_large_sparse_form_stays_sparse_and_is_read_again_without_allocating()
    {
        // The squares of the second differences: singular, and not diagonally dominant.
        const int Size = 50_000;
        double[] stencil = [1, -2, 1];
        var entries = (
            from i in Enumerable.Range(0, Size - 2)
            from a in new[] { 0, 1, 2 }
            from b in new[] { 0, 1, 2 }
            select (i + a, i + b, stencil[a] * stencil[b])).ToList();
        var form = new Triplets(
            Size,
            [.. entries.Select(entry => entry.Item1)],
            [.. entries.Select(entry => entry.Item2)],
            [.. entries.Select(entry => entry.Item3)]);
        QuadraticMatrix matrix = MatrixOf(form);
        Assert.Equal(((3 * Size) - 3, 0.0), (matrix.Values.Length, matrix.Shift));

        var check = new PartCheck(form);
        form.Values[0] += 1;
        Assert.Equal(0, check.BytesToReadAgain());
        Assert.Equal(form.Values[0], check.Oracle.Point.Matrices[0].Values[0]);
    }

    [Theory]
    [InlineData(3, 1, 1)]
    [InlineData(40, 3, 1)]
    [InlineData(40, 5, 0.01)]
    [InlineData(90, 20, 100)]
    public void A_singular_matrix_is_accepted_as_it_is_and_once_rounded(int size, int rank, double scale)
    {
        var random = new Random(size);
        double[] Factor() => [.. Enumerable.Range(0, rank).Select(_ => scale * (random.NextDouble() - 0.5))];
        double[][] factors = [.. Enumerable.Range(0, size).Select(_ => Factor())];
        Assert.Equal(0, MatrixOf(new Dense(Matrix(size, (i, j) => Dot(factors[i], factors[j])))).Shift);
        foreach (Func<double, double> round in new Func<double, double>[] { entry => Math.Round(entry, 8), entry => (float)entry })
        {
            var rounded = new Dense(Matrix(size, (i, j) => round(Dot(factors[i], factors[j]))));
            Assert.InRange(MatrixOf(rounded).Shift, double.Epsilon, size * Math.Max(1e-8, 1e-7 * rank * scale * scale));
            Assert.False(new PartCheck(rounded).Oracle.IsNonNegative);

            // The value is that of the user's matrix, not of a shifted one.
            new PartCheck(rounded).Run();
        }
    }

    [Fact]
    public void The_shift_is_enough_and_at_most_twice_too_much()
    {
        // The eigenvalues are 1 ± (1 + 1e-8).
        Assert.InRange(MatrixOf(new Dense(new[,] { { 1, 1 + 1e-8 }, { 1 + 1e-8, 1 } })).Shift, 0.999e-8, 2e-8);
    }

    [Theory]
    [InlineData(1, 1.000001, 1)]
    [InlineData(1e-10, 2e-10, 1e-10)]
    [InlineData(0, 1e-3, 1)]
    [InlineData(-1e-9, 0, 1)]
    [InlineData(1e200, 2e200, 1e200)]
    public void More_than_rounding_is_refused_with_a_remedy(double first, double between, double second)
    {
        var error = Assert.Throws<ObjectiveDataException>(new Dense(new[,] { { first, between }, { between, second } }).CreateOracle);
        Assert.Contains("to its diagonal", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(1, 2, 2)]
    [InlineData(0, 1, 1)]
    [InlineData(9, 10, 9)]
    public void An_indefinite_block_is_refused_in_any_units(double first, double between, double second)
    {
        for (int exponent = -16; exponent <= 16; exponent++)
        {
            double unit = Math.Pow(10, exponent);
            (double a, double b, double c) = (first * unit, between * unit, second * unit);
            Assert.Throws<ObjectiveDataException>(new Dense(new[,] { { a, b }, { b, c } }).CreateOracle);
            Assert.Throws<ObjectiveDataException>(new Dense(new[,] { { a, b, 0 }, { b, c, 0 }, { 0, 0, 1 } }).CreateOracle);
        }
    }

    [Theory]
    [InlineData(new[] { 0.00111, -0.00137, 0.00093 })]
    [InlineData(new[] { 0.0213, 0.0171, 0.00012, -0.00006 })]
    public void A_rounded_covariance_of_small_or_very_unequal_variances_is_accepted(double[] deviations) =>
        Assert.InRange(MatrixOf(new Dense(RoundedOuterProduct(deviations))).Shift, double.Epsilon, 4e-8);

    [Fact]
    public void A_perfect_hedge_has_a_risk_with_a_square_root()
    {
        // Two assets that move against each other by a and b, held as b to a, have no variance at all.
        double[] deviations = [0.1, 0.3, 0.07, 0.011, 1.3, 170];
        foreach ((double a, double b) in deviations.SelectMany(_ => deviations, (a, b) => (a, b)))
        {
            double[] entries = [a * a, -a * b, -a * b, b * b];
            double[] weights = [b / (a + b), a / (a + b)];
            double most = 1e-7 * Math.Min(a, b);
            Assert.InRange(Math.Sqrt(QuadForm(Matrix(2, (i, j) => entries[(2 * i) + j]), weights)), 0, most);
            Assert.InRange(Math.Sqrt(QuadForm([entries[..2], entries[2..]], weights)), 0, most);
            Assert.InRange(Math.Sqrt(QuadForm([0, 0, 1, 1], [0, 1, 0, 1], entries, weights)), 0, most);
        }
    }

    [Theory]
    [InlineData(1e-30, 2e-30, -2e-30)]
    [InlineData(1, 1 + (1.0 / (1L << 40)), -2.0 / (1L << 40))]
    [InlineData(1, double.PositiveInfinity, double.NegativeInfinity)]
    public void A_form_that_is_negative_by_more_than_rounding_stays_negative(double diagonal, double between, double expected) =>
        Assert.Equal(expected, QuadForm(new[,] { { diagonal, between }, { between, diagonal } }, [1, -1]), 1e-45);

    [Fact]
    public void A_matrix_that_goes_bad_between_two_solves_is_checked_again()
    {
        double[,] matrix = { { 2, 1 }, { 1, 2 } };
        var check = new PartCheck(new Dense(matrix));
        matrix[0, 1] = matrix[1, 0] = 3;
        Assert.Throws<ObjectiveDataException>(() => check.BytesToReadAgain());
        Assert.Throws<ObjectiveDataException>(() => check.BytesToReadAgain());
    }

    [Theory]
    [InlineData(new[] { 0, 2 }, new[] { 0, 1 }, "is at [2, 1], but the vector has 2 elements")]
    [InlineData(new[] { 0, 1 }, new[] { 0 }, "have 2, 1 and 2 elements")]
    [InlineData(null, new[] { 0 }, "is null")]
    public void Bad_entries_are_named(int[]? rows, int[] columns, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<ObjectiveDataException>(new Triplets(2, rows!, columns, [1, 1]).CreateOracle).Message,
            StringComparison.Ordinal);

    private static double[,] Matrix(int size, Func<int, int, double> entry)
    {
        double[,] matrix = new double[size, size];
        for (int k = 0; k < matrix.Length; k++)
            matrix[k / size, k % size] = entry(k / size, k % size);
        return matrix;
    }

    private static QuadraticMatrix MatrixOf(object objective)
    {
        DeclaredOracle oracle = new PartCheck(objective).Oracle;
        CompilerServices.RowShape shape = oracle.Runner.Describe(oracle.Parts[0], 0);
        return shape.Matrix((int)shape.Nodes[0].Left);
    }

    [Objective]
    private sealed partial class Dense(double[,] matrix)
    {
        [Variable] public double[] V { get; } = new double[matrix.GetLength(0)];

        [SumOf] public double Form => QuadForm(matrix, V);
    }

    [Objective]
    private sealed partial class Triplets(int size, int[] rows, int[] columns, double[] values)
    {
        [Variable] public double[] V { get; } = new double[size];

        public double[] Values => values;

        [SumOf] public double Form => QuadForm(rows, columns, values, V);
    }
}

using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Tests.Numerics;

public sealed class OrderingTests
{
    [Theory]
    [InlineData(2000, 40)]
    [InlineData(40, 2000)]
    [InlineData(90, 60)]
    [InlineData(10, 20)]
    public void Dense_data_fills_in_only_its_shorter_side(int rows, int variables)
    {
        QuasiDefinite matrix = QuasiDefinite.Data(rows, variables, bounded: variables);
        int shorter = Math.Min(rows, variables);
        Assert.Equal(matrix.Size + matrix.Rows.Length + (shorter * (shorter - 1) / 2), Entries(matrix));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(5000)]
    public void An_arrow_that_points_the_wrong_way_does_not_fill_in(int size) =>
        Assert.Equal((2 * size) - 1, Entries(new QuasiDefinite(size, size, j => j == 0 ? [] : [0])));

    [Fact]
    public void A_band_keeps_its_width() => Assert.InRange(Entries(QuasiDefinite.Band(20_000, 3)), 0, 40_000 * 3.5);

    /// <summary>The natural order of a k × k grid leaves k entries in each column. The rows of differences add six for each point.</summary>
    [Fact]
    public void A_grid_fills_in_a_quarter_as_much_as_its_band() =>
        Assert.InRange(Entries(QuasiDefinite.Grid(128, 2)), 0, 128 * 128 * ((128 / 4) + 6));

    /// <summary>Minimum degree alone leaves over five million entries.</summary>
    [Fact]
    public void A_cube_is_dissected_even_if_only_that_order_fits()
    {
        QuasiDefinite matrix = QuasiDefinite.Grid(30, 3);
        Assert.InRange(Entries(matrix), 0, 4_000_000);
        Assert.Equal(AnalysisOutcome.Ready, matrix.Analyse(new SparseLdl(), maxBytes: 8 * 5_400_000));
    }

    [Fact]
    public void Separate_meshes_with_a_dense_row_are_solved()
    {
        const int Side = 22, Cube = Side * Side * Side;
        var matrix = new QuasiDefinite((2 * Cube) + 1, 2 * Cube, j => j == 2 * Cube
            ? Enumerable.Range(0, j)
            : ((int[])[1, Side, Side * Side]).Where(step => j / step % Side > 0).Select(step => j - step));
        matrix.AssertSolvedBy(matrix.Factor(new SparseLdl()));
    }

    private static long Entries(QuasiDefinite matrix)
    {
        SparseLdl ldl = matrix.Factor(new SparseLdl());
        matrix.AssertSolvedBy(ldl);
        return ldl.FactorEntries;
    }
}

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

    /// <summary>
    /// George (1973) gives 7.75·n·log₂k entries for the dissection of a k × k mesh, and its natural order has n·k.
    /// The rows of differences add three entries each.
    /// </summary>
    [Fact]
    public void A_grid_fills_in_less_than_the_textbook_dissection() =>
        Assert.InRange(Entries(QuasiDefinite.Grid(128, 2)), 0, 128 * 128 * ((7.75 * 7 / 2) + 6));

    /// <summary>Minimum degree alone leaves 5.6 million entries in this grid's own factor.</summary>
    [Fact]
    public void A_cube_is_dissected() => Assert.InRange(Entries(QuasiDefinite.Grid(30, 3)), 0, 4_200_000);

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

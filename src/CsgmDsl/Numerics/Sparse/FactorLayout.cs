using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Where everything lies in the factor's values: one number for each vertex, then the entries of the scalar columns, then the panels.
/// Rows are named by vertex, so a solve works in the caller's order and permutes nothing.
/// </summary>
internal unsafe struct FactorLayout
{
    public int Size;

    /// <summary>The vertices in the order of elimination, and its inverse.</summary>
    public int* Order;
    public int* Position;

    /// <summary>For each entry of the pattern, its place in the values.</summary>
    public int* Places;
    public int ScalarColumns;

    /// <summary>By position, where a scalar column starts in <see cref="Rows"/>, and in the values that follow the vertices'.</summary>
    public int* Starts;
    public int* Rows;

    /// <summary>The place of each update that a scalar column makes off the diagonal: column by column, for each row i, for each row before i.</summary>
    public int* Updates;
    public Panel* Panels;
    public int PanelCount;

    /// <summary>The greatest height of a panel, rounded up to whole cache lines with one to spare.</summary>
    public int MaxHeight;
    public int ValueCount;

    /// <summary>The panel that holds the column at <paramref name="position"/>, which is not scalar.</summary>
    public readonly Panel* PanelAt(int position)
    {
        int low = 0;
        for (int high = PanelCount; high - low > 1;)
        {
            int middle = (low + high) / 2;
            (low, high) = Panels[middle].Columns <= Order + position ? (middle, high) : (low, middle);
        }

        return Panels + low;
    }
}

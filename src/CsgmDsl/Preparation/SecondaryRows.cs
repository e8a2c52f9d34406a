using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using static CsgmDsl.Preparation.ScalingSettings;

namespace CsgmDsl.Preparation;

/// <summary>
/// Rows whose size says nothing about the objective's shape: constraints, which the user may multiply by anything, and plain
/// linear costs. They settle only the variables and the directions that the other rows leave open.
/// </summary>
internal sealed class SecondaryRows
{
    private readonly FormList _rows = new();
    private double[] _logUnits = [];
    private double[] _sums = [];
    private int[] _counts = [];

    public int Count => _rows.Count;

    public Form this[int index] => _rows[index];

    public void Clear() => _rows.Clear();

    public void Add(Form row) => _rows.Push(row);

    /// <summary>
    /// Gives a unit to each variable whose unit is NaN. Rows and those columns are scaled in turn until the geometric mean of
    /// each is 1, which undoes any scaling of rows and columns that the data came with.
    /// </summary>
    public void FillUnits(Span<double> units)
    {
        if (Vectors.FirstNonFinite(units) < 0)
            return;
        Span<double> logUnits = Arrays.Reserve(ref _logUnits, units.Length);
        for (int j = 0; j < units.Length; j++)
            logUnits[j] = units[j] > 0 ? Math.Log2(units[j]) : 0;
        for (int sweep = 0; sweep < BalancingSweeps; sweep++)
        {
            Span<double> sums = Arrays.Cleared(ref _sums, units.Length);
            Span<int> counts = Arrays.Cleared(ref _counts, units.Length);
            for (int i = 0; i < Count; i++)
                AddRowToColumnMeans(_rows[i], logUnits, sums, counts);
            for (int j = 0; j < units.Length; j++)
            {
                if (double.IsNaN(units[j]) && counts[j] > 0)
                    logUnits[j] -= sums[j] / counts[j];
            }
        }

        (double total, int unknown) = (0, 0);
        for (int j = 0; j < units.Length; j++)
            (total, unknown) = double.IsNaN(units[j]) ? (total + logUnits[j], unknown + 1) : (total, unknown);
        double mean = total / unknown;
        for (int j = 0; j < units.Length; j++)
        {
            if (double.IsNaN(units[j]))
            {
                double logUnit = Math.Abs(logUnits[j] - mean) < OrdinarySpread ? mean : logUnits[j];
                units[j] = double.Exp2(Math.Clamp(Math.Round(logUnit), -900, 900));
            }
        }
    }

    private static void AddRowToColumnMeans(Form row, ReadOnlySpan<double> logUnits, Span<double> sums, Span<int> counts)
    {
        double total = 0;
        int entries = 0;
        for (int e = 0; e < row.Keys.Length; e++)
        {
            if (row.Keys[e] >= 0 && row.Factors[e] != 0)
                (total, entries) = (total + Math.ILogB(row.Factors[e]) + logUnits[row.Keys[e]], entries + 1);
        }

        for (int e = 0; entries > 1 && e < row.Keys.Length; e++)
        {
            int j = row.Keys[e];
            if (j < 0 || row.Factors[e] == 0)
                continue;
            sums[j] += Math.ILogB(row.Factors[e]) + logUnits[j] - (total / entries);
            counts[j]++;
        }
    }
}

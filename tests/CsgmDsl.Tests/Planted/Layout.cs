using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Planted;

/// <summary>The variables of a planted problem: where the point lies, what units they have, and what rows over them look like.</summary>
internal sealed class Layout
{
    private readonly Random _random;
    private readonly int _rowLength;
    private readonly bool _twins;
    private readonly int _pivot;
    private double[]? _previous;

    public Layout(Random random, bool unbounded)
    {
        _random = random;
        Count = random.Next(200) == 0 ? random.Next(60, 200) : 1 + random.Next(random.Next(8) switch { 0 => 60, 1 or 2 => 20, _ => 8 });
        FreeCount = random.Next(2) == 0 ? Count : random.Next(Count + 1);
        IsDegenerate = random.Next(3) == 0;
        IsShifted = random.Next(6) == 0;
        ScaleRange = random.Next(6) switch { 0 => 10, 1 => 30, _ => 0 };
        _rowLength = Count > 60 || random.Next(2) == 0 ? random.Next(2, 6) : Count;
        _twins = IsDegenerate && Count > 1 && random.Next(2) == 0;
        Units = Table(Count, _ => Scale());
        Origin = Table(Count, j => IsShifted && j < FreeCount ? random.Next(-(1 << 16), 1 << 16) : 0.0);
        Point = Table(Count, j => j < FreeCount ? Origin[j] + Eighths(4) : Math.Max(0, Eighths(4)));
        Ray = new double[Count];
        if (!unbounded)
            return;
        for (int k = random.Next(4); k > 0; k--)
            Ray[random.Next(Count)] = Eighths(1);
        for (int j = FreeCount; j < Count; j++)
            Ray[j] = Math.Abs(Ray[j]);
        Ray[_pivot = random.Next(Count)] = 1;
    }

    public int Count { get; }

    /// <summary>The free variables come first, and the others are never negative.</summary>
    public int FreeCount { get; }

    public bool IsDegenerate { get; }

    public bool IsShifted { get; }

    /// <summary>Units and weights run from 2 to the minus this, up to 2 to this.</summary>
    public int ScaleRange { get; }

    /// <summary>A declared variable times its unit is the planted one.</summary>
    public double[] Units { get; }

    public double[] Origin { get; }

    public double[] Point { get; }

    /// <summary>The direction in which an unbounded problem falls. It is zero for any other.</summary>
    public double[] Ray { get; }

    public double Scale() => Math.ScaleB(1, _random.Next(-ScaleRange, ScaleRange + 1));

    public double Eighths(int limit) => _random.Next(-8 * limit, (8 * limit) + 1) / 8.0;

    /// <summary>The coefficients of a row that does not change along the ray.</summary>
    public double[] Direction()
    {
        if (IsDegenerate && _previous is not null && _random.Next(6) == 0)
            return _previous;
        double[] a = new double[Count];
        for (int k = _random.Next(6) == 0 ? 1 : _rowLength; k > 0; k--)
            a[_rowLength == Count && k > 1 ? k - 1 : _random.Next(Count)] = Eighths(2);
        if (_twins)
            a[1] = a[0];
        return _previous = WithRise(a, 0);
    }

    /// <summary>A copy of the coefficients, changed in one place so that the row rises by this much along the ray.</summary>
    public double[] WithRise(double[] a, double rise)
    {
        double[] changed = [.. a];
        changed[_pivot] += Ray[_pivot] * (rise - Atoms.Dot(a, Ray));
        return changed;
    }

    /// <summary>The row with coefficients <paramref name="a"/> that is <paramref name="value"/> at the point, all times <paramref name="scale"/>.</summary>
    public AffineRow Row(double[] a, double value, double scale = 1)
    {
        int[] free = [.. Enumerable.Range(0, FreeCount).Where(j => a[j] != 0)];
        int[] positive = [.. Enumerable.Range(FreeCount, Count - FreeCount).Where(j => a[j] != 0)];
        double[] Values(int[] indices) => [.. indices.Select(j => scale * a[j] * Units[j])];
        return new(free, Values(free), [.. positive.Select(j => j - FreeCount)], Values(positive), scale * (value - Atoms.Dot(a, Point)));
    }

    /// <summary>Data with no rows yet, that starts from a point given in the planted units.</summary>
    public PlantedData Starting(double[] point)
    {
        double[] declared = Table(Count, j => point[j] / Units[j]);
        return new(declared[..FreeCount], declared[FreeCount..]);
    }

    public override string ToString() =>
        $"{Count} variables{(IsDegenerate ? ", degenerate" : "")}{(IsShifted ? ", shifted" : "")}{(ScaleRange > 0 ? $", scaled by 2^±{ScaleRange}" : "")}";
}

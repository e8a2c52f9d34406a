using System.Runtime.CompilerServices;
using CsgmDsl;
using static CsgmDsl.Atoms;

// All but two rows lie on y = 1 + 2x, so the median line misses by 100 + 7.
var line = new Line { Rows = [.. Enumerable.Range(0, 40).Select(x => new Row(x, 1 + 2 * x + (x == 20 ? 100 : x == 5 ? -7 : 0)))] };
SolveResult fitted = line.Solve();

// (3, 4) is 6/√2 from the half-plane x + y ≤ 1.
SolveResult projected = new Projection().Solve();

Console.WriteLine(FormattableString.Invariant($"{fitted.Status} {fitted.Value:F5}, {projected.Status} {projected.Value:F5}"));
Console.WriteLine($".NET {Environment.Version.Major}, {(RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "AOT")}");

internal sealed record Row(double X, double Y);

[Objective]
internal sealed partial class Line
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double Slope { get; set; }

    public required IReadOnlyList<Row> Rows { get; init; }

    [SumOfAbs(Over = nameof(Rows))]
    public double Error(Row row) => Intercept + Slope * row.X - row.Y;
}

[Objective]
internal sealed partial class Projection
{
    [Variable] public double[] Point { get; } = new double[2];

    [SumOf] public double Distance => Norm2([Point[0] - 3, Point[1] - 4]);

    [Constraint] public bool Inside => Sum(Point) <= 1;
}

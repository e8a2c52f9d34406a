namespace CsgmDsl.Tests.Catalogue;

/// <summary>A linear cost above a parabola. The origin lies on its edge, where the cost's own slope leads outside.</summary>
[Objective]
internal sealed partial class AboveParabola(double curvature)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    [SumOf] public double Cost => 0.7 * X + 1.1 * Y;

    [Constraint] public bool Above => curvature * Square(X) <= Y;
}

/// <summary>A curved valley along no axis, whose floor falls for ever.</summary>
[Objective]
internal sealed partial class TiltedValley(double tilt)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    [SumOf] public double Cost => Square(X - 0.37 * Y - 1.3) + tilt * Y;
}

/// <summary>With gains shorter than 1, a cone whose lowest point is its tip at the origin.</summary>
[Objective]
internal sealed partial class LeaningCone(double[] gains)
{
    [Variable] public double[] X { get; set; } = new double[gains.Length];

    [SumOf] public double Cost => Norm2(X) - Dot(gains, X);
}

/// <summary>With u = a·X and v = b·X, the least of v − 2u where u² ≤ v + 1 is −2. Every other direction is flat.</summary>
[Objective]
internal sealed partial class ParabolicTrough(double[] a, double[] b)
{
    [Variable] public double[] X { get; set; } = new double[a.Length];

    [SumOf] public double Cost => Dot(b, X) - 2 * Dot(a, X);

    [Constraint] public bool Inside => Square(Dot(a, X)) <= Dot(b, X) + 1;
}

/// <summary>A Huber loss less the slope of its own straight part, written another way, so that they cancel only to rounding.</summary>
[Objective]
internal sealed partial class LevelShelf(double[] row)
{
    [Variable] public double[] X { get; set; } = [.. row.Select(a => 100 * a)];

    public double[] Cancelling { get; } = [.. row.Select(a => a / 10 * 7)];

    [SumOf] public double Cost => Huber(Dot(row, X), 0.7) - Dot(Cancelling, X) + 1;
}

/// <summary>Multinomial logistic regression on two features. Adding the same vector to every class changes nothing.</summary>
[Objective]
internal sealed partial class ThreeClasses(double[][] rows, int[] labels)
{
    [Variable] public double[] W { get; set; } = new double[6];

    public int Count => rows.Length;

    [SumOf(Over = nameof(Count))] public double Loss(int i) => LogSumExp([Score(i, 0), Score(i, 1), Score(i, 2)]) - Score(i, labels[i]);

    private double Score(int i, int label) => rows[i][0] * W[2 * label] + rows[i][1] * W[2 * label + 1];
}

/// <summary>A constraint whose slope at the solution is about as large as its limit.</summary>
[Objective]
internal sealed partial class ExponentialBudget(double limit)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    [SumOf] public double Loss => -0.3 * X - 1.3 * Y;

    [Constraint] public bool Within => Math.Exp(X) + Math.Exp(Y) <= limit;
}

/// <summary>A linear cost over a ball around the origin.</summary>
[Objective]
internal sealed partial class Ball(double[] costs)
{
    [Variable] public double[] X { get; set; } = new double[costs.Length];

    [SumOf] public double Cost => Dot(costs, X);

    [Constraint] public bool Inside => Norm2(X) <= 0.7;
}

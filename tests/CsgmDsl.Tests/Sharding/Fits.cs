namespace CsgmDsl.Tests.Sharding;

internal sealed record Row(double[] X, double Y);

[Objective]
internal sealed partial class Quantile(Row[] rows, int n, double tau = 0.5, double lambda = 0)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Pinball(r.Y - Dot(r.X, Beta), tau);
    [SumOf] private double Penalty() => lambda * Norm1(Beta);
}

[Objective]
internal sealed partial class Minimax(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [MaxOfAbs(Over = nameof(rows))] private double Error(Row r) => r.Y - Dot(r.X, Beta);
}

[Objective]
internal sealed partial class HuberFit(Row[] rows, int n, double delta = 0.5)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Huber(r.Y - Dot(r.X, Beta), delta);
}

[Objective]
internal sealed partial class Svm(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Hinge(Row r) => Pos(1 - (Math.Sign(r.Y) * Dot(r.X, Beta)));
    [SumOf(Over = nameof(Beta))] private double Ridge(int j) => Square(Beta[j]);
}

[Objective]
internal sealed partial class Logistic(Row[] rows, int n, double lambda = 0)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Softplus(-Math.Sign(r.Y) * Dot(r.X, Beta));
    [SumOf] private double Penalty() => lambda * Norm1(Beta);
}

[Objective]
internal sealed partial class Mixture(Row[] rows, int n, double total = 1)
{
    [Variable(Min = 0)] public double[] Beta { get; } = new double[n];

    [SumOfAbs(Over = nameof(rows))] private double Loss(Row r) => r.Y - Dot(r.X, Beta);
    [Constraint] private bool Total() => Sum(Beta) == total;
}

/// <summary>The lowest plane that lies over every row, so that the constraints are the shards' too.</summary>
[Objective]
internal sealed partial class Frontier(Row[] rows, int n, double ceiling = 1e6)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Slack(Row r) => Dot(r.X, Beta) - r.Y;
    [Constraint(Over = nameof(rows))] private bool Above(Row r) => Dot(r.X, Beta) >= r.Y;
    [Constraint] private bool Ceiling() => Beta[0] <= ceiling;
}

[Objective]
internal sealed partial class LeastSquares(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Square(r.Y - Dot(r.X, Beta));
}

/// <summary>Kinks inside a curved sum.</summary>
[Objective]
internal sealed partial class KinkedSquares(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Math.Max(Math.Abs(r.Y - Dot(r.X, Beta)), Square(r.Y - Dot(r.X, Beta)));
}

[Objective]
internal sealed partial class GeometricMedian(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Distance(Row r) => Norm2(n, j => Beta[j] - r.X[j]);
}

/// <summary>A likelihood that is maximised, and whose domain the origin lies outside of.</summary>
[Objective(Maximize = true)]
internal sealed partial class PoissonRates(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Likelihood(Row r) => (Math.Ceiling(Math.Abs(r.Y)) * Math.Log(Dot(r.X, Beta))) - Dot(r.X, Beta);
}

[Objective]
internal sealed partial class Counts(Row[] rows, int n)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOf(Over = nameof(rows))] private double Loss(Row r) => Math.Exp(Dot(r.X, Beta)) - (Math.Ceiling(Math.Abs(r.Y) + 0.01) * Dot(r.X, Beta));
}

[Objective]
internal sealed partial class Tilted(Row[] rows, int n, double tilt)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOfAbs(Over = nameof(rows))] private double Loss(Row r) => r.Y - Dot(r.X, Beta);
    [SumOf] private double Tilt() => tilt * Beta[0];
}

internal sealed record SparseRow(int[] Columns, double[] Values, double Y);

[Objective]
internal sealed partial class SparseFit(SparseRow[] rows, int n, double weight = 1)
{
    [Variable] public double[] Beta { get; } = new double[n];

    [SumOfAbs(Over = nameof(rows))] private double Loss(SparseRow r) => weight * (r.Y - Dot(r.Columns, r.Values, Beta));
}

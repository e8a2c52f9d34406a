namespace CsgmDsl.Tests.Catalogue;

/// <summary>The nearest point of the probability simplex.</summary>
[Objective]
internal sealed partial class SimplexProjection(double[] target)
{
    [Variable(Min = 0)] public double[] P { get; set; } = new double[target.Length];

    public int Count => P.Length;

    [Constraint] public bool AddsUp => Sum(P) == 1;

    [SumOf(Over = nameof(Count))] public double Distance(int i) => Square(P[i] - target[i]);
}

/// <summary>The nearest rising sequence whose first element is not negative.</summary>
[Objective]
internal sealed partial class Isotonic(double[] observed)
{
    [Variable] public double[] Level { get; set; } = new double[observed.Length];

    public int Count => Level.Length;

    public int Steps => Level.Length - 1;

    [Constraint] public bool StartsAtZero => Level[0] >= 0;

    [SumOf(Over = nameof(Count))] public double Error(int i) => Square(Level[i] - observed[i]);

    [Constraint(Over = nameof(Steps))] public bool Rising(int i) => Level[i] <= Level[i + 1];
}

/// <summary>A linear cost over a disc and a half-plane.</summary>
[Objective]
internal sealed partial class Disc
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    public double Radius { get; set; } = 1;

    public double LeastX { get; set; } = -1e3;

    public double Price { get; set; } = 1;

    [SumOf] public double Cost => Price * (3 * X + 4 * Y);

    [Constraint] public bool Inside => Norm2([X, Y]) <= Radius;

    [Constraint] public bool Right => X >= LeastX;

    [Constraint] public bool Harmless => X + Y <= 1e15;
}

/// <summary>A linear programme: the profit of two products that share two resources.</summary>
[Objective]
internal sealed partial class Production
{
    [Variable(Min = 0)] public double Doors { get; set; }
    [Variable(Min = 0, Max = 6)] public double Windows { get; set; }

    public double HoursPerDoor { get; set; } = 3;

    public double Orders { get; set; }

    [SumOf] public double Loss => -3 * Doors - 5 * Windows;

    [Constraint] public bool Hours => HoursPerDoor * Doors + 2 * Windows <= 18;

    [Constraint] public bool Glass => Windows <= 100;

    [Constraint] public bool Demand => Doors >= Orders;
}

/// <summary>Squared distance to a target, within the unit box.</summary>
[Objective]
internal sealed partial class BoxProjection(double[] target)
{
    [Variable(Min = 0, Max = 1)] public double[] P { get; set; } = Draws.Filled(target.Length, 0.5);

    public int Count => P.Length;

    [SumOf(Over = nameof(Count))] public double Distance(int i) => Square(P[i] - target[i]);
}

/// <summary>Two planes that are parallel, a given distance apart, under a cost that can fall without limit along them.</summary>
[Objective]
internal sealed partial class Planes
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }
    [Variable(Min = 2, Max = 2)] public double Fixed { get; set; }

    public double Apart { get; set; }

    public double Slope { get; set; }

    public int Curves { get; set; }

    [SumOf] public double Cost => Math.Abs(X - Y - 3) + Slope * (X + Y) + Fixed;

    [Constraint] public bool First => X - Y == 1;

    [Constraint] public bool Second => X - Y + Fixed == 3 + Apart;

    [SumOf(Over = nameof(Curves))] public double Curve(int i) => Square(X - Y - 1 + i);
}

/// <summary>A hand-made penalty that holds X to at most 5, beside a kink that is never reached.</summary>
[Objective]
internal sealed partial class SteepWall(double steepness, bool curved)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    public int Curves => curved ? 1 : 0;

    public int Kinks => 1 - Curves;

    [SumOf] public double Cost => steepness * Pos(X - 5) + Math.Abs(Y - X) + Pos(X + Y - 1e30);

    [SumOf(Over = nameof(Curves))] public double Curve(int i) => Square(Y - 9 + i);

    [SumOfAbs(Over = nameof(Kinks))] public double Kink(int i) => 2 * (Y - 9 + i);
}

/// <summary>Supplies that must all be shipped and demands that must all be met.</summary>
[Objective]
internal sealed partial class Transport(int size, double supply, double demand)
{
    [Variable(Min = 0)] public double[] Flow { get; set; } = new double[size * size];

    public int Size => size;

    [SumOf(Over = nameof(Size))] public double Cost(int i) => Sum(size, j => (1 + Math.Abs(i - j)) * Flow[i * size + j]);

    [Constraint(Over = nameof(Size))] public bool Shipped(int i) => Sum(size, j => Flow[i * size + j]) == supply;

    [Constraint(Over = nameof(Size))] public bool Received(int j) => Sum(size, i => Flow[i * size + j]) == demand;
}

/// <summary>A linear cost under limits on norms and on the largest elements.</summary>
[Objective]
internal sealed partial class Budgeted(double[] gains)
{
    [Variable] public double[] W { get; set; } = new double[gains.Length];

    [SumOf] public double Loss => -Dot(gains, W);

    [Constraint] public bool Limits => Norm1(W) <= 2.5 && NormInf(W) <= 1 && SumLargest(W, 2) <= 1.5;
}

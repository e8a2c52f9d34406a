namespace CsgmDsl.Tests.Catalogue;

// Problems of any size. The chained ones are from Haarala, Miettinen and Mäkelä (2004).

[Objective]
internal sealed partial class ChainedLq(int size)
{
    [Variable] public double[] X { get; set; } = Draws.Filled(size, -0.5);

    public int Links => X.Length - 1;

    [SumOf(Over = nameof(Links))]
    public double Link(int i) => Math.Max(-X[i] - X[i + 1], -X[i] - X[i + 1] + X[i] * X[i] + X[i + 1] * X[i + 1] - 1);
}

[Objective]
internal sealed partial class ChainedCb3I(int size)
{
    [Variable] public double[] X { get; set; } = Draws.Filled(size, 2);

    public int Links => X.Length - 1;

    [SumOf(Over = nameof(Links))]
    public double Link(int i) => Max([Math.Pow(X[i], 4) + Square(X[i + 1]), Square(2 - X[i]) + Square(2 - X[i + 1]), 2 * Math.Exp(X[i + 1] - X[i])]);
}

[Objective]
internal sealed partial class ChainedCb3II(int size)
{
    [Variable] public double[] X { get; set; } = Draws.Filled(size, 2);

    [MaxOf]
    public double[] Pieces =>
    [
        Sum(X.Length - 1, i => Math.Pow(X[i], 4) + Square(X[i + 1])),
        Sum(X.Length - 1, i => Square(2 - X[i]) + Square(2 - X[i + 1])),
        Sum(X.Length - 1, i => 2 * Math.Exp(X[i + 1] - X[i])),
    ];
}

[Objective]
internal sealed partial class TotalVariation(double[] observed)
{
    [Variable] public double[] Level { get; set; } = new double[observed.Length];

    public int Count => Level.Length;

    public int Jumps => Level.Length - 1;

    /// <summary>Steps of 500 with a sawtooth on top.</summary>
    public static TotalVariation Staircase(int size) => new(Draws.Table(size, i => (i / 500 * 37 % 11) - 5 + (4 * ((i * 7919L % 1009 / 1009.0) - 0.5))));

    [SumOfAbs(Over = nameof(Count))] public double Error(int i) => Level[i] - observed[i];

    [SumOfAbs(Over = nameof(Jumps))] public double Jump(int i) => 3 * (Level[i + 1] - Level[i]);
}

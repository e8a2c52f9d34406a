using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

/// <summary>s′ = A·s + b·u with |u| ≤ 1, at a cost of Σ(‖s‖² + u²). The states are stored step by step, from the start, which is not charged.</summary>
[Objective]
internal sealed partial class MatrixRegulator(double[,] a, double[] b, double[] start, int horizon)
{
    [Variable] public double[] State { get; } = new double[(horizon + 1) * start.Length];
    [Variable(Min = -1, Max = 1)] public double[] Control { get; } = new double[horizon];

    private int Order => start.Length;
    private int Equations => State.Length - Order;

    /// <summary>A unit mass with a position and a velocity, pushed by a force.</summary>
    public static MatrixRegulator DoubleIntegrator(double position, double velocity, int horizon) => new(new double[,] { { 1, 1 }, { 0, 1 } }, [0.5, 1], [position, velocity], horizon);

    [SumOf(Over = nameof(Equations))] private double Deviation(int k) => Square(State[k + Order]);
    [SumOf] private double Effort => SumSquares(Control);
    [Constraint(Over = nameof(Order))] private bool Start(int j) => State[j] == start[j];

    [Constraint(Over = nameof(Equations))]
    private bool Dynamics(int k) => State[k + Order] == Sum(Order, j => a[k % Order, j] * State[k / Order * Order + j]) + b[k % Order] * Control[k / Order];
}

/// <summary>x′ = growth·x + u with |u| ≤ 1, at a cost of Σ(x² + u²).</summary>
[Objective]
internal sealed partial class QuadraticRegulator(double growth, double start, int horizon)
{
    [Variable] public double[] X { get; } = new double[horizon];
    [Variable(Min = -1, Max = 1)] public double[] U { get; } = new double[horizon];

    private int Steps => X.Length;

    [SumOf(Over = nameof(Steps))] private double Cost(int t) => Square(X[t]) + Square(U[t]);
    [Constraint(Over = nameof(Steps))] private bool Dynamics(int t) => X[t] == growth * (t == 0 ? start : X[t - 1]) + U[t];
}

/// <summary>x′ = growth·x + u with |u| ≤ 1, at a cost of Σ(|x| + |u|/2).</summary>
[Objective]
internal sealed partial class AbsoluteRegulator(double growth, double start, int horizon)
{
    [Variable] public double[] X { get; } = new double[horizon];
    [Variable(Min = -1, Max = 1)] public double[] U { get; } = new double[horizon];

    private int Steps => X.Length;

    [SumOf(Over = nameof(Steps))] private double Cost(int t) => Math.Abs(X[t]) + Math.Abs(U[t]) / 2;
    [Constraint(Over = nameof(Steps))] private bool Dynamics(int t) => X[t] == growth * (t == 0 ? start : X[t - 1]) + U[t];
}

/// <summary>x′ = growth·x + u with |u| ≤ 1, driven as far as it will go.</summary>
[Objective]
internal sealed partial class FarthestReach(double growth, double start, int horizon)
{
    [Variable] public double[] X { get; } = new double[horizon];
    [Variable(Min = -1, Max = 1)] public double[] U { get; } = new double[horizon];

    private int Steps => X.Length;

    [SumOf] private double Shortfall => -X[^1];
    [Constraint(Over = nameof(Steps))] private bool Dynamics(int t) => X[t] == growth * (t == 0 ? start : X[t - 1]) + U[t];
}

/// <summary>The earliest finish of equal jobs that run one after another within a window.</summary>
[Objective]
internal sealed partial class JobSequence(double opens, double window, int jobs = 3, double duration = 600)
{
    [Variable] public double[] Begin { get; } = new double[jobs];

    private int Handovers => Begin.Length - 1;

    [SumOf] private double Finish => Begin[^1] + duration;
    [Constraint] private bool Window => Begin[0] >= opens && Begin[^1] + duration <= opens + window;
    [Constraint(Over = nameof(Handovers))] private bool Order(int k) => Begin[k + 1] >= Begin[k] + duration;
}

/// <summary>Meets a demand from a cheap and a dear source. A cap may be infinite.</summary>
[Objective]
internal sealed partial class CappedSources(double cheapCap, double dearCap, double demand = 10)
{
    [Variable(Min = 0)] public double Cheap { get; set; }
    [Variable(Min = 0)] public double Dear { get; set; }

    [SumOf] private double Cost => Cheap + 2 * Dear;
    [Constraint] private bool Demand => Cheap + Dear == demand;
    [Constraint] private bool Caps => Cheap <= cheapCap && Dear <= dearCap;
}

/// <summary>The long-only portfolio of least variance.</summary>
[Objective]
internal sealed partial class LeastVariance(double[,] covariance)
{
    [Variable(Min = 0)] public double[] Weights { get; } = new double[covariance.GetLength(0)];

    /// <summary>Assets that move as one, with their covariance stored in few digits, which leaves it slightly indefinite.</summary>
    public static LeastVariance OfRankOne(double[] volatilities, Func<double, double> round)
    {
        double[,] covariance = new double[volatilities.Length, volatilities.Length];
        for (int i = 0; i < volatilities.Length; i++)
        {
            for (int j = 0; j < volatilities.Length; j++)
                covariance[i, j] = round(volatilities[i] * volatilities[j]);
        }

        return new LeastVariance(covariance);
    }

    [SumOf] private double Variance => QuadForm(covariance, Weights);
    [Constraint] private bool FullyInvested => Sum(Weights) == 1;
}

/// <summary>Real taps whose response is nearest to a pure delay, in the largest squared error from frequency 0 to π.</summary>
/// <remarks>The response at π is real, so the error there is at least sin²(π·delay).</remarks>
[Objective]
internal sealed partial class FractionalDelay(int taps = 20, double delay = 8.25, int points = 300)
{
    [Variable] public double[] H { get; } = new double[taps];

    private double[] Frequencies { get; } = ModelData.Table(points, i => Math.PI * i / (points - 1));

    [MaxOf(Over = nameof(Frequencies))]
    private double Error(double w) =>
        Square(Sum(H.Length, k => H[k] * Math.Cos(k * w)) - Math.Cos(delay * w)) + Square(Sum(H.Length, k => H[k] * Math.Sin(k * w)) - Math.Sin(delay * w));
}

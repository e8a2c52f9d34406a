using CsgmDsl;
using static CsgmDsl.Atoms;

namespace Controller;

/// <summary>A cart of unit mass on a rail.</summary>
public readonly record struct Cart(double Position, double Speed);

/// <summary>The forces over the next ticks that bring a cart to its target, within its limits.</summary>
/// <param name="tick">The seconds for which each force acts.</param>
/// <param name="effort">The weight of speed and force against distance from the target.</param>
[Objective]
public sealed partial class CartPlan(int horizon, double tick, double maxSpeed, double effort)
{
    [Variable(Min = -1, Max = 1)] public double[] Force { get; } = new double[horizon];
    [Variable] public double[] Position { get; } = new double[horizon + 1];
    [Variable] public double[] Speed { get; } = new double[horizon + 1];

    public Cart Now { get; set; }
    public double Target { get; set; }

    [SumOf(Over = nameof(horizon))]
    private double Cost(int t) => Square(Position[t + 1] - Target) + effort * (Square(Speed[t + 1]) + Square(Force[t]));

    [Constraint]
    private bool Start => Position[0] == Now.Position && Speed[0] == Now.Speed;

    [Constraint(Over = nameof(horizon))]
    private bool Motion(int t) => Position[t + 1] == Position[t] + tick * Speed[t] + tick * tick / 2 * Force[t] && Speed[t + 1] == Speed[t] + tick * Force[t];

    [Constraint(Over = nameof(horizon))]
    private bool SpeedLimit(int t) => Math.Abs(Speed[t + 1]) <= maxSpeed;
}

namespace CsgmDsl.Tests.Models;

/// <summary>Dual values from every finish, against finite differences of the optimum.</summary>
public sealed partial class DualValueTests
{
    private const double Step = 1e-2;

    /// <summary>What a gap of 1e-8 leaves open in a difference over <see cref="Step"/>, and in a curved model's dual values.</summary>
    private const double Tolerance = 1e-3;

    public enum Finish
    {
        Default,
        InteriorPoint,
        Dilation,
    }

    public static TheoryData<Finish, bool> Cases => new() { { Finish.Default, false }, { Finish.InteriorPoint, false }, { Finish.Dilation, false }, { Finish.Default, true }, { Finish.Dilation, true } };

    // The optimum is convex in each right side, so a dual value lies between the backward and the forward difference, even at a kink.
    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_dual_value_is_the_slope_of_the_optimum(Finish finish, bool curved)
    {
        var options = new SolveOptions { ReportDuals = true, Omit = finish switch { Finish.Default => Omit.Nothing, Finish.InteriorPoint => Omit.Simplex, _ => Finishes.Dilation.Omit } };
        HashSet<string> priced = [];
        for (int seed = 0; seed < 8; seed++)
        {
            SolveResult result = new Priced(seed, curved, "", 0, 0).Solve(options);
            Assert.True(result.Status == SolveStatus.Optimal, $"seed {seed}: {result}");
            foreach ((string member, int count) in Priced.Conditions.Where(each => curved || each.Member != "Ball"))
            {
                double[] duals = [.. result.Duals[member]];
                Assert.Equal(count, duals.Length);
                for (int k = 0; k < count; k++)
                {
                    double Difference(double step) => (new Priced(seed, curved, member, k, step).Solve().Value - result.Value) / step;
                    (double backward, double forward) = (Difference(-Step), Difference(Step));
                    Assert.True(backward - Tolerance <= duals[k] && duals[k] <= forward + Tolerance, $"seed {seed}: {member}[{k}] is {duals[k]}, not from {backward} to {forward}");
                    if (Math.Abs(duals[k]) > 10 * Tolerance)
                        priced.Add(member);
                }
            }
        }

        Assert.Equal(curved ? 6 : 5, priced.Count);
    }

    /// <summary>A random model with each kind of condition. The right side of one is raised by <paramref name="step"/>.</summary>
    [Objective]
    private sealed partial class Priced(int seed, bool curved, string member, int condition, double step)
    {
        private const int Size = 6;

        private readonly double[][] _rows = Draws.Regression(seed, 20, Size).Rows;

        public static (string Member, int Count)[] Conditions { get; } = [("Below", 2), ("Between", 4), ("Balance", 1), ("Caps", Size), ("Spread", 1), ("Ball", 1)];

        [Variable(Min = -2, Max = 2)] public double[] X { get; } = new double[Size];

        private static int Two => 2;
        private int Curves => curved ? 1 : 0;

        [SumOf] private double Cost => 3 * Dot(_rows[0], X) + Math.Abs(Dot(_rows[1], X) - 1) + Pos(Dot(_rows[2], X));
        [SumOf(Over = nameof(Curves))] private double Smooth(int i) => 0.1 * SumSquares(X) + Softplus(Dot(_rows[3 + i], X));

        [Constraint(Over = nameof(Two))] private bool Below(int i) => 3 * Dot(_rows[4 + i], X) <= 1 + Rise("Below", i);
        [Constraint] private bool Balance => Dot(_rows[8], X) == 0.1 + Rise("Balance", 0);
        [Constraint(Over = nameof(X))] private bool Caps(int j) => 2 * X[j] >= -1 + Rise("Caps", j);
        [Constraint] private bool Spread => Norm1(X) <= 3 + Rise("Spread", 0);
        [Constraint(Over = nameof(Curves))] private bool Ball(int i) => Norm2(X) <= 1.5 + Rise("Ball", i);

        [Constraint(Over = nameof(Two))]
        private bool Between(int i) => -0.5 <= Dot(_rows[6 + i], X) + Rise("Between", 2 * i) && Dot(_rows[6 + i], X) <= 0.5 + Rise("Between", 2 * i + 1);

        private double Rise(string name, int k) => name == member && k == condition ? step : 0;
    }
}

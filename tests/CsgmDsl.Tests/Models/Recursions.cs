namespace CsgmDsl.Tests.Models;

/// <summary>The optima of the small control problems, by dynamic programming, which shares nothing with the solver.</summary>
internal static class Recursions
{
    /// <summary>
    /// For <see cref="QuadraticRegulator"/>. With a growth of at most 2, a control that Riccati's gain leaves within its bound is
    /// followed by smaller ones, so clamping that gain's control is optimal.
    /// </summary>
    public static double Quadratic(double growth, double x, int horizon)
    {
        double[] weight = new double[horizon + 1];
        for (int t = horizon - 1; t >= 0; t--)
            weight[t] = 1 + (growth * growth * weight[t + 1] / (1 + weight[t + 1]));
        return Simulate(growth, x, horizon, (t, drift) => -drift * weight[t] / (1 + weight[t]), (state, u) => (state * state) + (u * u));
    }

    /// <summary>For <see cref="AbsoluteRegulator"/>. A unit of control saves a unit of the state and costs half, so it heads for 0 at once.</summary>
    public static double Absolute(double growth, double x, int horizon) => Simulate(growth, x, horizon, (_, drift) => -drift, (state, u) => Math.Abs(state) + (Math.Abs(u) / 2));

    /// <summary>For <see cref="FarthestReach"/>.</summary>
    public static double Reach(double growth, double x, int horizon) => -Enumerable.Range(0, horizon).Aggregate(x, (state, _) => (growth * state) + 1);

    /// <summary>For <see cref="MatrixRegulator.DoubleIntegrator"/> from a start so near 0 that no control meets its bound: Riccati's recursion.</summary>
    public static double DoubleIntegrator(double position, double velocity, int horizon)
    {
        (double pp, double pv, double vv) = (0, 0, 0);
        for (int t = 0; t < horizon; t++)
        {
            (pp, vv) = (pp + 1, vv + 1);
            (double first, double second) = ((pp / 2) + pv, (pp / 2) + (1.5 * pv) + vv);
            double curvature = 1 + (pp / 4) + pv + vv;
            (pp, pv, vv) = (pp - (first * first / curvature), pp + pv - (first * second / curvature), pp + (2 * pv) + vv - (second * second / curvature));
        }

        return (pp * position * position) + (2 * pv * position * velocity) + (vv * velocity * velocity);
    }

    /// <summary>The same from any start, by coordinate descent on the controls alone, which suits short horizons.</summary>
    public static double SaturatedDoubleIntegrator(double position, double velocity, int horizon)
    {
        double[] u = new double[horizon];
        double[] p = ModelData.Table(horizon, t => position + ((t + 1) * velocity)), v = ModelData.Table(horizon, _ => velocity);
        for (double moved = 1; moved > 1e-12;)
        {
            moved = 0;
            for (int k = 0; k < horizon; k++)
            {
                (double slope, double curvature) = (u[k], 1);
                for (int t = k; t < horizon; t++)
                    (slope, curvature) = (slope + ((t - k + 0.5) * p[t]) + v[t], curvature + ((t - k + 0.5) * (t - k + 0.5)) + 1);
                double step = Math.Clamp(u[k] - (slope / curvature), -1, 1) - u[k];
                for (int t = k; t < horizon; t++)
                    (p[t], v[t]) = (p[t] + ((t - k + 0.5) * step), v[t] + step);
                (u[k], moved) = (u[k] + step, Math.Max(moved, Math.Abs(step)));
            }
        }

        return Atoms.SumSquares([.. p, .. v, .. u]);
    }

    private static double Simulate(double growth, double x, int horizon, Func<int, double, double> control, Func<double, double, double> cost)
    {
        double total = 0;
        for (int t = 0; t < horizon; t++)
        {
            double u = Math.Clamp(control(t, growth * x), -1, 1);
            x = (growth * x) + u;
            total += cost(x, u);
        }

        return total;
    }
}

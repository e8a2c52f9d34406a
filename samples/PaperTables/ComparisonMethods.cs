using CsgmDsl;

namespace PaperTables;

/// <summary>One call of an oracle.</summary>
public sealed record Evaluation(Vec Point, double Value, Vec Subgradient);

/// <summary>The methods that the paper compares with. None has a stopping rule, so each yields evaluations for as long as it is asked.</summary>
public static class ComparisonMethods
{
    /// <summary>SGM: the subgradient method with step sizes λ/(k + 1). The paper's figures come out when k starts at 1.</summary>
    public static IEnumerable<Evaluation> Sgm(IOracle f, Vec start, double lambda) => Subgradient(f, start, k => lambda / (k + 2));

    /// <summary>SGMT: the subgradient method with the step sizes that are best in theory.</summary>
    public static IEnumerable<Evaluation> Sgmt(IOracle f, Vec start, double lambda) => Subgradient(f, start, k => lambda / Math.Sqrt(k + 1));

    /// <summary>ASG: simple dual averaging, which steps from the start along the sum of all subgradients.</summary>
    public static IEnumerable<Evaluation> Asg(IOracle f, Vec start, double lambda) => DualAveraging(f, start, lambda, inertia: _ => 0);

    /// <summary>DASG: double averaging, which moves to the running mean of the points that ASG's rule gives.</summary>
    public static IEnumerable<Evaluation> Dasg(IOracle f, Vec start, double lambda) => DualAveraging(f, start, lambda, inertia: k => (k + 1.0) / (k + 2));

    /// <summary>DSGM, reconstructed: moves only on descent, and otherwise shortens the direction with the subgradient that it found.</summary>
    public static IEnumerable<Evaluation> Dsgm(IOracle f, Vec start)
    {
        const double DescentRatio = 0.3, Shrink = 0.6;
        Evaluation current = Evaluate(f, start);
        yield return current;
        Vec direction = current.Subgradient;
        (double stepLength, double normThreshold) = (1, 0.4 * direction.Norm);

        // A zero subgradient marks the minimiser, and gives no direction.
        while (current.Subgradient.Norm > 0)
        {
            while (direction.Norm <= normThreshold)
                (stepLength, normThreshold, direction) = (Shrink * stepLength, Shrink * normThreshold, current.Subgradient);
            Evaluation trial = Evaluate(f, current.Point - stepLength / direction.Norm * direction);
            yield return trial;
            if (trial.Value <= current.Value - DescentRatio * stepLength * direction.Norm)
                (current, direction) = (trial, trial.Subgradient);
            else
                direction = Vec.ShortestBetween(direction, trial.Subgradient);
        }
    }

    /// <summary>NASGM, reconstructed: always steps along the mean subgradient, and restarts when that is short or the path is long.</summary>
    public static IEnumerable<Evaluation> Nasgm(IOracle f, Vec start)
    {
        const double Shrink = 0.9;
        Evaluation current = Evaluate(f, start);
        yield return current;
        double stepSize = 0.02;
        double normThreshold = 0.4 * current.Subgradient.Norm;
        double distanceThreshold = stepSize * current.Subgradient.Norm / 0.7;
        while (true)
        {
            (Vec mean, int count, double pathLength) = (current.Subgradient, 1, 0);
            do
            {
                pathLength += stepSize * mean.Norm;
                current = Evaluate(f, current.Point - stepSize * mean);
                yield return current;
                mean += 1.0 / ++count * (current.Subgradient - mean);
            }
            while (mean.Norm > normThreshold && pathLength <= distanceThreshold);

            (stepSize, normThreshold, distanceThreshold) = (Shrink * stepSize, Shrink * normThreshold, Shrink * distanceThreshold);
        }
    }

    public static Evaluation Evaluate(IOracle f, Vec x)
    {
        double[] subgradient = new double[f.Dimension];
        return new Evaluation(x, f.Evaluate(x.Elements, subgradient), new Vec(subgradient));
    }

    private static IEnumerable<Evaluation> Subgradient(IOracle f, Vec x, Func<int, double> stepSize)
    {
        for (int k = 0; ; k++)
        {
            Evaluation current = Evaluate(f, x);
            yield return current;
            x -= stepSize(k) * current.Subgradient;
        }
    }

    private static IEnumerable<Evaluation> DualAveraging(IOracle f, Vec start, double lambda, Func<int, double> inertia)
    {
        (Vec x, Vec sum) = (start, 0 * start);
        for (int k = 0; ; k++)
        {
            Evaluation current = Evaluate(f, x);
            yield return current;
            sum += current.Subgradient;
            x = inertia(k) * x + (1 - inertia(k)) * (start - lambda / Math.Sqrt(k + 1) * sum);
        }
    }
}

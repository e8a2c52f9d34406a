namespace CsgmDsl.Tests.Support;

/// <summary>Slow, plain ways to the optimum of a quantile fit, which share nothing with the solver.</summary>
internal static class Reference
{
    /// <summary>The least pinball loss of a constant, which the sample quantile attains.</summary>
    public static double Constant(IEnumerable<double> values, double tau)
    {
        double[] sorted = [.. values.Order()];
        double quantile = sorted[(int)(tau * sorted.Length)];
        return sorted.Sum(value => Math.Max(tau * (value - quantile), (tau - 1) * (value - quantile)));
    }

    /// <summary>The least pinball loss of a line, by golden-section search on its slope.</summary>
    public static double Line(double[] x, double[] y, double tau)
    {
        double Loss(double slope) => Constant(x.Zip(y, (a, b) => b - (slope * a)), tau);
        double ratio = (Math.Sqrt(5) - 1) / 2;
        (double low, double high) = (-50, 50);
        (double inner, double innerLoss) = (low + (ratio * (high - low)), Loss(low + (ratio * (high - low))));
        while (Math.Abs(high - low) > 1e-11)
        {
            double other = high - (ratio * (high - low));
            double otherLoss = Loss(other);
            (low, high, inner, innerLoss) = otherLoss < innerLoss ? (low, inner, other, otherLoss) : (high, other, inner, innerLoss);
        }

        return innerLoss;
    }

    /// <summary>The least sum of absolute residuals of a plane over two columns. Some best plane passes through three rows, so all are tried.</summary>
    public static double Plane(double[][] rows, double[] y)
    {
        double best = double.PositiveInfinity;
        for (int i = 0; i < y.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                for (int k = 0; k < j; k++)
                {
                    (double a, double b, double e) = (rows[j][0] - rows[i][0], rows[j][1] - rows[i][1], y[j] - y[i]);
                    (double c, double d, double f) = (rows[k][0] - rows[i][0], rows[k][1] - rows[i][1], y[k] - y[i]);
                    (double first, double second) = (((e * d) - (b * f)) / ((a * d) - (b * c)), ((a * f) - (e * c)) / ((a * d) - (b * c)));
                    double loss = rows.Select((row, r) => Math.Abs(y[i] + (first * (row[0] - rows[i][0])) + (second * (row[1] - rows[i][1])) - y[r])).Sum();
                    best = loss < best ? loss : best;
                }
            }
        }

        return best;
    }
}

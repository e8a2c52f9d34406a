namespace Battery;

public static class Prices
{
    /// <summary>Made-up hourly prices in euros a MWh: peaks at morning and evening, a sunny noon in summer, and drifting weather.</summary>
    public static double[] OfAYear()
    {
        var random = new Random(1);
        double[] prices = new double[365 * 24];
        double weather = 0;
        for (int t = 0; t < prices.Length; t++)
        {
            double summer = Math.Sin(Math.PI * t / prices.Length);
            weather = 0.95 * weather + 12 * (random.NextDouble() - 0.5);
            prices[t] = 70 + 25 * Peak(t, at: 8) + 45 * Peak(t, at: 19) - 45 * summer * Peak(t, at: 13) + weather;
        }

        return prices;
    }

    private static double Peak(int hour, int at) => Math.Exp(-Math.Pow(hour % 24 - at, 2) / 8);
}

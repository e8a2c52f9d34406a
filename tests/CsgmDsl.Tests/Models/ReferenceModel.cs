using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Models;

/// <summary>Builds a fresh objective from arrays that are ready, and solves it from zero.</summary>
internal delegate SolveResult FreshSolver(SolveOptions? options = null);

/// <summary>A sparse, curved or many-variable model whose optimum other methods have found.</summary>
/// <param name="Digits">How many significant digits of the optimum are given.</param>
/// <param name="Prepare">Makes the arrays.</param>
internal sealed record ReferenceModel(string Name, double Optimum, int Digits, Func<FreshSolver> Prepare)
{
    public static ReferenceModel LongTrend { get; } = Of("trend-1000000", 45071.166, 8, () => Zigzag(1_000_000), (y, options) => new TrendFilter(y).Solve(options));

    /// <summary>Every model but <see cref="LongTrend"/>.</summary>
    public static IReadOnlyList<ReferenceModel> All { get; } =
    [
        Of("trend", 88.96983738, 10, () => Zigzag(2000), (y, options) => new TrendFilter(y).Solve(options)),
        Of("image", 2958.550884, 10, Disc, (y, options) => new ImageDenoising(y, ImageSide).Solve(options)),
        Of("isotonic", 4154.774982, 10, () => Ramp(100_000), (y, options) => new IsotonicFit(y).Solve(options)),
        Of("lasso-tall", 432.8934163, 10, () => Regression(2000, 400), (data, options) => new LassoModel(data.Rows, data.Targets).Solve(options)),
        Of("lasso-wide", 42.64327809, 10, () => Regression(200, 5000), (data, options) => new LassoModel(data.Rows, data.Targets).Solve(options)),
        Of("group-lasso", 28.83950075, 10, () => Regression(300, 200), (data, options) => new GroupLassoModel(data.Rows, data.Targets).Solve(options)),
        Of("svm", 3413.887351, 10, () => Classification(5000, 300), (data, options) => new SvmModel(data.Rows, data.Labels).Solve(options)),
        Of("logistic", 29972.65396, 10, () => Classification(50_000, 50), (data, options) => new LogisticModel(data.Rows, data.Labels).Solve(options)),
        Of("portfolio", -0.0978960885, 9, () => Assets(5000), (data, options) => new FactorPortfolio(data.Factors, data.Variances, data.Returns).Solve(options)),
        Of("control", 403.8286109, 10, Plant, (data, options) => new PlantControl(data.Dynamics, data.Inputs, data.Start).Solve(options)),
        Of("battery", -107752.8457, 10, () => Prices(8760), (prices, options) => new BatteryDispatch(prices).Solve(options)),
        Of("transport", 1362.226363, 10, Freight, (costs, options) => new TransportPlan(costs).Solve(options)),
    ];

    /// <summary>How far the optimum as written may be from the true one: a unit of its last digit.</summary>
    public double Uncertainty => Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(Optimum))) + 1 - Digits);

    public static ReferenceModel? Find(string name) => All.Append(LongTrend).FirstOrDefault(model => model.Name == name);

    public Verdict Judge(SolveResult result) => Verdict.OnOptimum(result, Optimum, Uncertainty);

    private static ReferenceModel Of<TData>(string name, double optimum, int digits, Func<TData> make, Func<TData, SolveOptions?, SolveResult> solve) =>
        new(name, optimum, digits, () =>
        {
            TData data = make();
            return options => solve(data, options);
        });
}

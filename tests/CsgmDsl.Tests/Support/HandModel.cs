using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;

namespace CsgmDsl.Tests.Support;

/// <summary>Writes a <see cref="PiecewiseModel"/> by hand.</summary>
internal static class HandModel
{
    public static PiecewiseModel Around(double[] centre, params double[] cost)
    {
        var model = new PiecewiseModel();
        model.Reset(centre);
        for (int j = 0; j < cost.Length; j++)
            model.AddCost(j, cost[j]);
        return model;
    }

    /// <summary>Adds |a·Δ + offset|.</summary>
    public static PiecewiseModel Abs(this PiecewiseModel model, double[] a, double offset) => model.Add(a, offset, -1, 1);

    /// <summary>Adds a·Δ ≤ limit.</summary>
    public static PiecewiseModel AtMost(this PiecewiseModel model, double[] a, double limit) => model.Add(a, -limit, 0, double.PositiveInfinity);

    private static PiecewiseModel Add(this PiecewiseModel model, double[] a, double offset, double left, double right)
    {
        model.AddRow(new Form(Draws.Table(a.Length, j => j), a), new PiecewiseRow(offset, Math.Abs(offset), left, right, default));
        return model;
    }
}

using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;
using static CsgmDsl.Benchmarks.Peers.ProgramBuilder;
using static CsgmDsl.Tests.Models.ModelData;
using Stencil = (int[] Indices, double[] Values);

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A reference model as a quadratic program. Products such as AᵀA are formed here, which costs a peer no time.</summary>
/// <param name="IsDual">Whether it is the Lagrange dual, written as a minimisation.</param>
internal sealed record Formulation(string Name, Action<ProgramBuilder> Write, bool IsDual = false)
{
    /// <summary>The forms that an expert would try, the likeliest to be fastest first. There are none for a model with cones.</summary>
    public static Formulation[] Of(string model) => model switch
    {
        "trend" => Denoising(Zigzag(2000), Table(1998, i => new Stencil([i, i + 1, i + 2], [1, -2, 1])), TrendFilter.BendWeight),
        "image" => Denoising(Disc(), Neighbours(ImageSide), ImageDenoising.EdgeWeight),
        "isotonic" => Isotonic(Ramp(100_000)),
        "lasso-tall" => [new("Gram matrix", p => GramLasso(p, Regression(2000, 400)))],
        "lasso-wide" => [new("dual", p => DualLasso(p, Regression(200, 5000)), IsDual: true), new("residuals", p => ResidualLasso(p, Regression(200, 5000)))],
        "svm" => [new("dual", p => DualSvm(p, Classification(5000, 300)), IsDual: true), new("primal", p => Svm(p, Classification(5000, 300)))],
        "portfolio" => [new("factors", Portfolio)],
        "control" => [new("stages", Control)],
        "battery" => [new("stages", Battery)],
        "transport" => [new("primal", Transport)],
        _ => [],
    };

    public QuadraticProgram Build()
    {
        var builder = new ProgramBuilder();
        Write(builder);
        return builder.Build();
    }

    private static Stencil[] Neighbours(int side) =>
    [
        .. Enumerable.Range(0, side * side).Where(k => k % side < side - 1).Select(k => new Stencil([k, k + 1], [-1, 1])),
        .. Enumerable.Range(0, side * (side - 1)).Select(k => new Stencil([k, k + side], [-1, 1])),
    ];

    private static Formulation[] Denoising(double[] y, Stencil[] differences, double weight) =>
    [
        new("dual", p => DualProjection(p, y, differences, -weight, weight), IsDual: true),
        new("split differences", p =>
        {
            Distance(p, y);
            foreach ((int[] indices, double[] values) in differences)
                p.Row([.. indices, p.Variable(weight, lower: 0), p.Variable(weight, lower: 0)], [.. values, -1, 1], 0, 0);
        }),
    ];

    private static Formulation[] Isotonic(double[] y)
    {
        Stencil[] falls = Table(y.Length - 1, i => new Stencil([i, i + 1], [1, -1]));
        return
        [
            new("dual", p => DualProjection(p, y, falls, 0, Infinity), IsDual: true),
            new("primal", p =>
            {
                Distance(p, y);
                foreach ((int[] indices, double[] values) in falls)
                    p.Row(indices, values, -Infinity, 0);
            }),
        ];
    }

    // ½‖x − y‖².
    private static void Distance(ProgramBuilder p, double[] y)
    {
        foreach (double value in y)
            p.Variable(-value, curvature: 1);
        p.Constant = Atoms.SumSquares(y) / 2;
    }

    // min ½‖Dᵀz‖² − z·Dy over a box.
    private static void DualProjection(ProgramBuilder p, double[] y, Stencil[] rows, double lower, double upper)
    {
        foreach ((int[] indices, double[] values) in rows)
            p.Variable(-Atoms.Dot(indices, values, y), lower, upper);
        foreach (IGrouping<int, MatrixEntry> column in rows.SelectMany((row, i) => row.Indices.Zip(row.Values, (j, a) => new MatrixEntry(i, j, a))).GroupBy(e => e.Column))
        {
            foreach ((MatrixEntry a, MatrixEntry b) in column.SelectMany(_ => column, (a, b) => (a, b)))
                p.AddToHessian(a.Row, b.Row, a.Value * b.Value);
        }
    }

    private static double[][] Transposed(double[][] rows) => Table(rows[0].Length, j => Table(rows.Length, i => rows[i][j]));

    // min ½xᵀAᵀAx − bᵀAx + λΣt with −t ≤ x ≤ t.
    private static void GramLasso(ProgramBuilder p, (double[][] Rows, double[] Targets) data)
    {
        double[][] columns = Transposed(data.Rows);
        int[] x = [.. columns.Select(column => p.Variable(-Atoms.Dot(column, data.Targets)))];
        p.Constant = Atoms.SumSquares(data.Targets) / 2;
        foreach (int j in x)
        {
            for (int i = 0; i <= j; i++)
                p.AddToHessian(i, j, Atoms.Dot(columns[i], columns[j]));
            int size = p.Variable(LassoModel.PenaltyPerRow * data.Rows.Length);
            p.Row([j, size], [1, -1], -Infinity, 0);
            p.Row([j, size], [1, 1], 0, Infinity);
        }
    }

    // min ½‖r‖² + λΣ(u + v) with A(u − v) − r = b and u, v ≥ 0.
    private static void ResidualLasso(ProgramBuilder p, (double[][] Rows, double[] Targets) data)
    {
        int[] parts = Table(2 * data.Rows[0].Length, _ => p.Variable(LassoModel.PenaltyPerRow * data.Rows.Length, lower: 0));
        foreach ((double[] row, double target) in data.Rows.Zip(data.Targets))
            p.Row([.. parts, p.Variable(curvature: 1)], [.. row, .. row.Select(a => -a), -1], target, target);
    }

    // min ½‖z‖² + b·z with −λ ≤ Aᵀz ≤ λ.
    private static void DualLasso(ProgramBuilder p, (double[][] Rows, double[] Targets) data)
    {
        int[] z = [.. data.Targets.Select(target => p.Variable(target, curvature: 1))];
        foreach (double[] column in Transposed(data.Rows))
            p.Row(z, column, -LassoModel.PenaltyPerRow * z.Length, LassoModel.PenaltyPerRow * z.Length);
    }

    // min ½‖x‖² + Σs with ℓ·Ax + s ≥ 1 and s ≥ 0.
    private static void Svm(ProgramBuilder p, (double[][] Rows, double[] Labels) data)
    {
        int[] x = Table(data.Rows[0].Length, _ => p.Variable(curvature: 1));
        foreach ((double[] row, double label) in data.Rows.Zip(data.Labels))
            p.Row([.. x, p.Variable(1, lower: 0)], [.. row.Select(a => label * a), 1], 1, Infinity);
    }

    // min ½‖x‖² − Σα with x = Aᵀ(ℓ·α) and 0 ≤ α ≤ 1.
    private static void DualSvm(ProgramBuilder p, (double[][] Rows, double[] Labels) data)
    {
        int[] alpha = Table(data.Rows.Length, _ => p.Variable(-1, 0, 1));
        foreach (double[] column in Transposed(data.Rows))
            p.Row([.. alpha, p.Variable(curvature: 1)], [.. column.Zip(data.Labels, (a, label) => a * label), -1], 0, 0);
    }

    // The exposure to each factor is a variable.
    private static void Portfolio(ProgramBuilder p)
    {
        (double[][] factors, double[] variances, double[] returns) = Assets(5000);
        int[] x = Table(returns.Length, j => p.Variable(-returns[j], 0, FactorPortfolio.Cap, 2 * variances[j]));
        foreach (double[] loadings in factors)
            p.Row([.. x, p.Variable(curvature: 2 * FactorPortfolio.FactorWeight)], [.. loadings, -1], 0, 0);
        p.Row(x, Table(x.Length, _ => 1.0), 1, 1);
    }

    // The variables come stage by stage, which a back end for optimal control needs.
    private static void Control(ProgramBuilder p)
    {
        (double[][] dynamics, double[][] inputs, double[] start) = Plant();
        int[] state = Table(start.Length, _ => p.Variable(curvature: 2));
        foreach ((int j, double value) in state.Zip(start))
            p.Row([j], [1], value, value);
        for (int t = 0; t < PlantControl.Horizon; t++)
        {
            int[] control = Table(inputs[0].Length, _ => p.Variable(0, -PlantControl.Limit, PlantControl.Limit, 2 * PlantControl.EffortWeight));
            int[] next = Table(start.Length, _ => p.Variable(curvature: 2));
            for (int i = 0; i < next.Length; i++)
                p.Row([.. state, .. control, next[i]], [.. dynamics[i], .. inputs[i], -1], 0, 0);
            state = next;
        }
    }

    private static void Battery(ProgramBuilder p)
    {
        int[] before = [];
        foreach (double price in Prices(8760))
        {
            int[] hour = [p.Variable(price + 1, 0, BatteryDispatch.Power), p.Variable(1 - price, 0, BatteryDispatch.Power), p.Variable(0, 0, BatteryDispatch.Capacity)];
            p.Row([.. before, .. hour], [.. before.Select(_ => 1.0), BatteryDispatch.Efficiency, -1, -1], 0, 0);
            before = hour[2..];
        }
    }

    private static void Transport(ProgramBuilder p)
    {
        int[][] x = [.. Freight().Select(costs => Array.ConvertAll(costs, cost => p.Variable(cost, lower: 0)))];
        foreach (int[] sent in x)
            p.Row(sent, Table(sent.Length, _ => 1.0), -Infinity, TransportPlan.Supply);
        for (int j = 0; j < x[0].Length; j++)
            p.Row(Table(x.Length, i => x[i][j]), Table(x.Length, _ => 1.0), TransportPlan.Demand, TransportPlan.Demand);
    }
}

using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Planted;

/// <summary>A planted problem, solved and judged. Seeds that end in 8 are infeasible, and those that end in 9 are unbounded.</summary>
internal sealed record PlantedTrial(int Seed, string Description, SolveStatus Expected, double Optimum, SolveResult Result, Verdict Verdict)
{
    /// <summary>How far a point that is called optimal may miss a constraint, as a share of its terms measured from the planted origin.</summary>
    private const double Feasibility = 1e-8;

    /// <summary>The rounding that is forgiven, as a share of the sizes of the numbers that are added up.</summary>
    private const double Rounding = 32 * 2.3e-16;

    public static PlantedTrial Run(int seed, SolveOptions? options = null)
    {
        var planted = new Planter(seed);
        var objective = new PlantedSum(planted.Data);
        SolveResult result = planted.IsMaximised ? new PlantedProfit(planted.Data).Solve(options) : objective.Solve(options);
        Claim claim = planted.IsMaximised ? Claim.Negating(result) : result;
        Verdict verdict = planted.Expected == SolveStatus.Optimal ? Judge(planted, objective, claim) : Verdict.OnStatus(claim, planted.Expected);
        return new(seed, planted.ToString(), planted.Expected, planted.Optimum, result, verdict);
    }

    public override string ToString() => FormattableString.Invariant($"seed {Seed} ({Description}; {Optimum:R}) {Verdict}. {Result}");

    /// <summary>The terms of a quadratic form cancel along its null space, where its slopes do not show their size.</summary>
    private static double FormSize(Piece p, PlantedSum at)
    {
        double[] v = [.. p.Arguments.Take(p.Matrix.GetLength(0)).Select(at.At)];
        return p.Weight * Atoms.Sum(v.Length, i => Atoms.Sum(v.Length, j => Math.Abs(v[i] * p.Matrix[i, j] * v[j])));
    }

    /// <summary>Checks the claim, and the returned point in plain C#.</summary>
    private static Verdict Judge(Planter planted, PlantedSum objective, Claim result)
    {
        if (result.Status != SolveStatus.Optimal)
            return Verdict.OnOptimum(result, planted.Optimum, planted.Uncertainty);

        (PlantedData data, Layout layout) = (planted.Data, planted.Layout);
        PlantedData point = layout.Starting(layout.Point), origin = layout.Starting(layout.Origin);
        double[] free = [.. data.Free.Zip(origin.Free, (x, o) => x - o)];
        static double Size(Piece p, Func<AffineRow, double> size) => size(p.Limit) + p.Arguments.Zip(p.Slopes, (row, slope) => slope * size(row)).Sum();
        double Noise(Piece p, PlantedData at) => Rounding * (p.Unit + Size(p, row => row.Size(at.Free, at.Positive)) + FormSize(p, new PlantedSum(at)));
        bool IsWithin(double x, int j) => Math.Max(data.Lower[j] - x, x - data.Upper[j]) <= (Feasibility * ((1 / layout.Units[j]) + Math.Abs(free[j]))) + (Rounding * Math.Abs(x));

        if (!data.Positive.All(x => x >= 0) || data.Free.Select(IsWithin).Contains(false))
            return Verdict.False($"the point is outside its bounds");

        // The rounding floor is that of the planted point, so a point that has strayed along a flat direction gains nothing by it.
        double slack = data.Terms.Sum(p => Noise(p, point));
        IEnumerable<(Piece, double)> misses = data.Inequalities.Select(p => (p, objective.ValueOf(p) - objective.At(p.Limit)))
            .Concat(data.Equalities.Select(p => (p, Math.Abs(objective.ValueOf(p)))));
        foreach ((Piece p, double miss) in misses)
        {
            double allowed = (Feasibility * (p.Unit + Size(p, row => (row with { Offset = 0 }).Size(free, data.Positive)))) + Noise(p, data);
            if (!(miss <= allowed))
                return Verdict.False($"the point misses a constraint on {p.Function} by {miss:G3}, where {allowed:G3} is allowed");
            slack += p.Multiplier * (Math.Max(miss, 0) + Noise(p, point));
        }

        double value = data.Terms.Sum(objective.ValueOf);
        return Math.Abs(value - result.Value) <= planted.Uncertainty + data.Terms.Sum(p => Noise(p, data))
            ? Verdict.OnOptimum(result, planted.Optimum, planted.Uncertainty, slack)
            : Verdict.False($"the point's value is {value:R}");
    }
}

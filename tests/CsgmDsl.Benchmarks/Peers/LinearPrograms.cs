using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Tests.Suites;
using Google.OrTools.LinearSolver;
using Lp = Google.OrTools.LinearSolver.Solver;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>Each problem as a linear program and as its dual. Both have the problem's optimum as their own.</summary>
internal static class LinearPrograms
{
    private const double Infinity = double.PositiveInfinity;

    public static void Build(Lp lp, Problem problem, bool dual)
    {
        Action<Lp, Problem> build = problem.Kind switch
        {
            ProblemKind.Median => dual ? MedianDual : MedianPrimal,
            ProblemKind.Minimax => dual ? MinimaxDual : MinimaxPrimal,
            ProblemKind.Denoising => dual ? DenoisingDual : DenoisingPrimal,
            _ => dual ? CvarDual : CvarPrimal,
        };
        build(lp, problem);
        lp.Objective().SetOptimizationDirection(maximize: dual);
    }

    public static void Build(Lp lp, QuadraticProgram program)
    {
        Variable[] x = [.. program.Cost.Select((cost, j) => Variable(lp, program.Lower[j], program.Upper[j], cost))];
        lp.Objective().SetOffset(program.Constant);
        foreach (SparseRow row in program.Rows)
        {
            Constraint constraint = lp.MakeConstraint(row.Lower, row.Upper);
            foreach ((int j, double value) in row.Indices.Zip(row.Values))
                constraint.SetCoefficient(x[j], value);
        }
    }

    // min Σ(u + v) with Xβ + u − v = y and u, v ≥ 0.
    private static void MedianPrimal(Lp lp, Problem problem)
    {
        Variable[] beta = Variables(lp, problem.Columns + 1, -Infinity);
        foreach ((double[] row, double target) in problem.Rows.Zip(problem.Targets))
            ChargeForError(lp, RowConstraint(lp, row, beta, target, target), 1);
    }

    // max y·d with Xᵀd = 0 and −1 ≤ d ≤ 1.
    private static void MedianDual(Lp lp, Problem problem)
    {
        Constraint[] columns = Constraints(lp, problem.Columns + 1, 0, 0);
        foreach ((double[] row, double target) in problem.Rows.Zip(problem.Targets))
            AddColumn(columns, Variable(lp, -1, 1, cost: target), row, 1);
    }

    // min t with y − t ≤ Xβ ≤ y + t.
    private static void MinimaxPrimal(Lp lp, Problem problem)
    {
        Variable[] beta = Variables(lp, problem.Columns + 1, -Infinity);
        Variable largest = Variable(lp, 0, Infinity, cost: 1);
        foreach ((double[] row, double target) in problem.Rows.Zip(problem.Targets))
        {
            RowConstraint(lp, row, beta, -Infinity, target).SetCoefficient(largest, -1);
            RowConstraint(lp, row, beta, target, Infinity).SetCoefficient(largest, 1);
        }
    }

    // max y·(u − v) with Xᵀ(u − v) = 0, Σ(u + v) = 1 and u, v ≥ 0.
    private static void MinimaxDual(Lp lp, Problem problem)
    {
        Constraint[] columns = Constraints(lp, problem.Columns + 1, 0, 0);
        Constraint total = lp.MakeConstraint(1, 1);
        foreach ((double[] row, double target) in problem.Rows.Zip(problem.Targets))
        {
            for (int sign = -1; sign <= 1; sign += 2)
            {
                Variable weight = Variable(lp, 0, Infinity, cost: sign * target);
                AddColumn(columns, weight, row, sign);
                total.SetCoefficient(weight, 1);
            }
        }
    }

    // min t + Σu/(αm) with Rw + t + u ≥ 0, Σw = 1 and w, u ≥ 0.
    private static void CvarPrimal(Lp lp, Problem problem)
    {
        Variable[] weights = Variables(lp, problem.Columns, 0);
        Variable[] weightsAndThreshold = [.. weights, Variable(lp, -Infinity, Infinity, cost: 1)];
        foreach (double[] day in problem.Rows)
            RowConstraint(lp, day, weightsAndThreshold, 0, Infinity).SetCoefficient(Variable(lp, 0, Infinity, TailWeight(problem)), 1);
        Constraint invested = lp.MakeConstraint(1, 1);
        foreach (Variable weight in weights)
            invested.SetCoefficient(weight, 1);
    }

    // max z with Rᵀq + z ≤ 0, Σq = 1 and 0 ≤ q ≤ 1/(αm).
    private static void CvarDual(Lp lp, Problem problem)
    {
        Constraint[] assets = Constraints(lp, problem.Columns, -Infinity, 0);
        Constraint[] assetsAndTotal = [.. assets, lp.MakeConstraint(1, 1)];
        foreach (double[] day in problem.Rows)
            AddColumn(assetsAndTotal, Variable(lp, 0, TailWeight(problem), cost: 0), day, 1);
        Variable least = Variable(lp, -Infinity, Infinity, cost: 1);
        foreach (Constraint asset in assets)
            asset.SetCoefficient(least, 1);
    }

    // min Σ(u + v) + λΣ(p + q) with x + u − v = y, Dx + p − q = 0 and u, v, p, q ≥ 0, where D takes differences.
    private static void DenoisingPrimal(Lp lp, Problem problem)
    {
        Variable[] levels = Variables(lp, problem.Targets.Length, -Infinity);
        foreach ((Variable level, double target) in levels.Zip(problem.Targets))
            ChargeForError(lp, RowConstraint(lp, [], [level], target, target), 1);
        foreach ((Variable before, Variable after) in levels.Zip(levels.Skip(1)))
            ChargeForError(lp, RowConstraint(lp, [-1], [before, after], 0, 0), TotalVariation.JumpWeight);
    }

    // max y·d with d + Dᵀe = 0, −1 ≤ d ≤ 1 and −λ ≤ e ≤ λ.
    private static void DenoisingDual(Lp lp, Problem problem)
    {
        Constraint[] levels = Constraints(lp, problem.Targets.Length, 0, 0);
        foreach ((Constraint level, double target) in levels.Zip(problem.Targets))
            level.SetCoefficient(Variable(lp, -1, 1, cost: target), 1);
        foreach ((Constraint before, Constraint after) in levels.Zip(levels.Skip(1)))
            AddColumn([before, after], Variable(lp, -TotalVariation.JumpWeight, TotalVariation.JumpWeight, cost: 0), [-1], 1);
    }

    /// <summary>Lets an equation be missed on either side, at a cost for each unit.</summary>
    private static void ChargeForError(Lp lp, Constraint equation, double cost)
    {
        equation.SetCoefficient(Variable(lp, 0, Infinity, cost), 1);
        equation.SetCoefficient(Variable(lp, 0, Infinity, cost), -1);
    }

    private static double TailWeight(Problem problem) => 1 / (CvarPortfolio.Tail * problem.Rows.Length);

    private static Variable Variable(Lp lp, double min, double max, double cost)
    {
        Variable variable = lp.MakeNumVar(min, max, "");
        lp.Objective().SetCoefficient(variable, cost);
        return variable;
    }

    private static Variable[] Variables(Lp lp, int count, double min) => lp.MakeNumVarArray(count, min, Infinity);

    private static Constraint[] Constraints(Lp lp, int count, double min, double max) => [.. Enumerable.Range(0, count).Select(_ => lp.MakeConstraint(min, max))];

    /// <summary>A constraint whose coefficients are <paramref name="row"/> and then 1.</summary>
    private static Constraint RowConstraint(Lp lp, double[] row, Variable[] variables, double min, double max)
    {
        Constraint constraint = lp.MakeConstraint(min, max);
        for (int j = 0; j < row.Length; j++)
            constraint.SetCoefficient(variables[j], row[j]);
        constraint.SetCoefficient(variables[^1], 1);
        return constraint;
    }

    /// <summary>Gives a variable the coefficients <paramref name="row"/> and then 1, all times <paramref name="sign"/>.</summary>
    private static void AddColumn(Constraint[] constraints, Variable variable, double[] row, int sign)
    {
        for (int j = 0; j < row.Length; j++)
            constraints[j].SetCoefficient(variable, sign * row[j]);
        constraints[^1].SetCoefficient(variable, sign);
    }
}

using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;

namespace CsgmDsl.Vertices;

/// <summary>Minimises a piecewise linear model and checks the proof. The vertex finish feeds it rows, and the proof stage cuts.</summary>
internal sealed class ModelSolver
{
    private readonly Problem _problem;

    public ModelSolver(Problem problem)
    {
        _problem = problem;
        Walk = new EdgeWalk(Table);
        Certificate = new Certificate(problem, Model, Table, Walk);
    }

    public KinkModel Model { get; } = new();

    public KinkTable Table { get; } = new();

    public EdgeWalk Walk { get; }

    public Certificate Certificate { get; }

    public WalkOutcome Minimise(Metric metric, WalkPlan plan)
    {
        Table.Load(Model, metric);
        return Walk.Run(Model, plan, _problem.Budget);
    }

    /// <summary>Whether the slopes of an infeasible model prove a violation beyond what a constraint is allowed.</summary>
    public bool ProvesInfeasible(Metric scaling) =>
        Certificate.Check(scaling, withCost: false) && Certificate.Bound > ConstraintSet.LooseTolerance / 4 * Certificate.Magnitude;

    /// <summary>Ends the solve as infeasible, naming the members and the bounds that the proof rests on.</summary>
    public void ReportInfeasible()
    {
        Oracles.DeclaredOracle oracle = _problem.Declared!;
        HashSet<string> names = [];
        double speck = 1e-11 * Numerics.Vectors.MaxAbs(Walk.Slopes);
        double[] gradient = new double[Model.Dimension];
        for (int k = 0; k < Model.RowCount; k++)
        {
            if (!(Walk.Slopes[k] > speck))
                continue;
            (SourceKind kind, int index) = Model.Rows[k].Source;
            if (kind == SourceKind.Constraint)
                names.Add(oracle.Parts[index].Term.Name);
            if (kind == SourceKind.Bound)
                names.Add(oracle.Point.Variables[oracle.Point.VariableAt(index)].Name);
            if (kind == SourceKind.ViolationCut)
            {
                oracle.Point.Set(_problem.Cuts.Point(index));
                _problem.Constraints.Evaluate(gradient);
                _problem.Constraints.NameViolated(names);
            }

            foreach (int key in kind == SourceKind.Objective ? [] : Model.Form(k).Keys)
            {
                if (key < Model.Dimension && _problem.Box.IsFixed(key))
                    names.Add(oracle.Point.Variables[oracle.Point.VariableAt(key)].Name);
            }
        }

        _problem.Best.Conflicts =
            [.. oracle.Members.Select(member => member.Name).Concat(oracle.Point.Variables.Select(variable => variable.Name)).Where(names.Contains).Distinct()];
        _problem.Budget.Stop(SolveStatus.Infeasible);
    }
}

using System.Diagnostics;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>A generated <c>Solve</c>: reads the objective, runs the stages, and writes the best point back.</summary>
internal sealed class ObjectiveSolve
{
    private readonly SolveRun _run = new();
    private double[] _start = [];

    public static SolveResult Run<TModel>(object owner, Func<TModel> create, SolveOptions options, CancellationToken cancellation)
        where TModel : ObjectiveModel
    {
        long started = Stopwatch.GetTimestamp();
        options.Validate();
        BusyOwners.Enter(owner);
        try
        {
            TModel model = Reuse<TModel>.Take() is { IsCurrent: true } kept ? kept : create();
            ObjectiveSolve solve = model.Workspace ??= new ObjectiveSolve();
            SolveResult result = solve.Run(model, owner, options, started, cancellation);
            model.Oracle.Release();
            long matrices = model.Oracle.Point.Matrices.BytesHeld;
            (long held, long needed) = (solve._run.BytesHeld + matrices, solve._run.BytesNeeded + matrices);
            foreach (Part part in model.Oracle.Parts)
                (held, needed) = (held + part.Rows.BytesHeld, needed + (8 * part.Rows.Size));
            Reuse<TModel>.Return(model, held, needed);
            return SolveMetrics.Record(result, started);
        }
        finally
        {
            BusyOwners.Leave(owner);
        }
    }

    public static void RequireFinite(Point point, ReadOnlySpan<double> start)
    {
        int bad = Vectors.FirstNonFinite(start);
        if (bad < 0)
            return;
        int variable = point.VariableAt(bad);
        int? element = point.IsVector[variable] ? bad - point.Offsets[variable] : null;
        throw ObjectiveDataException.BadStart(point.Variables[variable].Name, element, start[bad]);
    }

    private SolveResult Run(ObjectiveModel model, object owner, SolveOptions options, long started, CancellationToken cancellation)
    {
        DeclaredOracle oracle = model.Oracle;
        model.TakeVariables(owner);
        Span<double> start = Arrays.Reserve(ref _start, oracle.Dimension);
        oracle.Variables.CopyTo(start);
        RequireFinite(oracle.Point, start);
        model.TakeData(owner, withConstraints: true);

        SolveResult result;
        try
        {
            result = _run.Solve(oracle, start, constrained: true, options, started, cancellation);
        }
        finally
        {
            if (_run.HasBestPoint)
                model.GiveVariables(owner, _run.BestPoint);
        }

        try
        {
            if (_run.HasBestPoint)
                model.CheckMembers(owner, start, _run.BestPoint);
        }
        catch
        {
            model.GiveVariables(owner, start);
            throw;
        }

        return result;
    }
}

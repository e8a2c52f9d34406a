using CsgmDsl.Solving;

namespace CsgmDsl.CompilerServices;

// The entry from generated code to the solver, kept here so that the model depends on nothing above it.
public abstract partial class ObjectiveModel
{
    /// <summary>The work memory of the solves that this instance serves.</summary>
    internal ObjectiveSolve? Workspace { get; set; }

    /// <summary>The body of a generated <c>Solve</c>.</summary>
    public static SolveResult Solve<TModel>(object owner, Func<TModel> create, SolveOptions? options, CancellationToken cancellationToken)
        where TModel : ObjectiveModel => ObjectiveSolve.Run(owner, create, options ?? SolveOptions.Default, cancellationToken);
}

using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>Every class marked <see cref="ObjectiveAttribute"/> implements this, so that other solvers can read it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IObjective
{
    /// <summary>Makes the link between the objective and the runtime.</summary>
    ObjectiveModel CreateModel();
}

/// <summary>
/// The name by which generated code implements <see cref="IObjective"/>. A runtime from before <see cref="ObjectiveModel.RequireContract"/>
/// cannot load an objective's type at all, so this name, in the loader's error, is the only message that it can give.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IUpdateTheCsgmDslPackageIfThisIsMissing : IObjective;

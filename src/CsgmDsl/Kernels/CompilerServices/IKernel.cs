using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>The generated loops of one <see cref="Part"/>. Each covers the rows of the <see cref="Pass"/> that it is given.</summary>
/// <remarks>
/// A row's arithmetic must not depend on its lane or on the range asked for: the solver takes rows out of a sum by
/// evaluating them alone, and needs them to fall on the same side of a kink both times.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IKernel
{
    /// <summary>
    /// Returns the sum of the pieces, lane by lane, and adds its subgradient to the pass.
    /// In a constraint, each piece and its subgradient are first multiplied by <see cref="Pass.Weights{TLanes}"/>.
    /// </summary>
    static abstract TLanes Accumulate<TLanes>(in Pass pass)
        where TLanes : struct, ILanes<TLanes>;

    /// <summary>Finds the largest piece. Only the parts of a maximum implement this.</summary>
    static virtual Leader<TLanes> Largest<TLanes>(in Pass pass)
        where TLanes : struct, ILanes<TLanes> => throw new NotSupportedException("Only a maximum has a largest piece.");

    /// <summary>
    /// Writes one number a row with <see cref="Pass.Write{TLanes}"/>. For a maximum or a constraint it is the piece.
    /// For a piecewise linear sum it is the argument of the piece's kink, several being joined by <see cref="Pass.Nearer{TLanes}"/>,
    /// or infinity if there is none. Other sums do not implement this.
    /// </summary>
    static virtual void Scan<TLanes>(in Pass pass)
        where TLanes : struct, ILanes<TLanes> => throw new NotSupportedException("A curved sum has no kinks to scan for.");

    /// <summary>Replays the piece of row <see cref="Pass.First"/> on <paramref name="shape"/>, leaving one form on its stack.</summary>
    static abstract void Describe(in Pass pass, RowShape shape);
}

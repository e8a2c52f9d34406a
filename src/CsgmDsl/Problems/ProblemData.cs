using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Problems;

/// <summary>
/// What is to be minimised: the objective, and the bounds and constraints that apply. It holds nothing of a solve's progress.
/// </summary>
internal sealed class ProblemData
{
    /// <summary>Up to this many variables, a method may use O(n²) memory.</summary>
    public const int DenseLimit = 1000;

    public IOracle Objective { get; private set; } = null!;

    /// <summary>The objective if it is generated, which lets a method see its rows.</summary>
    public DeclaredOracle? Declared { get; private set; }

    public int Dimension { get; private set; }

    /// <summary>Whether this is a generated <c>Solve</c>, in which the bounds, the constraints and the user's sign apply.</summary>
    public bool IsConstrained { get; private set; }

    /// <summary>−1 if the user maximises, so that the objective is the negation of theirs, and otherwise 1.</summary>
    public double Sign => IsConstrained && Declared!.Maximizes ? -1 : 1;

    public bool AllowsDense => Dimension <= DenseLimit;

    public Box Box { get; } = new();

    public ConstraintSet Constraints { get; } = new();

    public SingletonBounds Singletons => field ??= new SingletonBounds(Box, Constraints);

    /// <summary>Whether the objective is declared, and every term and constraint that has rows is piecewise linear.</summary>
    public bool IsPiecewiseLinear
    {
        get
        {
            if (Declared is null)
                return false;
            foreach (Part part in Declared.Parts)
            {
                if (!part.Has(PartTraits.PiecewiseLinear) && part.Rows.Count > 0)
                    return false;
            }

            return true;
        }
    }

    /// <summary>Whether the objective is declared, and every row tells all its atoms.</summary>
    public bool HasConicForm
    {
        get
        {
            foreach (Part part in Declared?.Parts ?? [])
            {
                if (part.IsOpaque && part.Rows.Count > 0)
                    return false;
            }

            return Declared is not null;
        }
    }

    /// <param name="objective">The objective.</param>
    /// <param name="dimension">Its number of variables.</param>
    /// <param name="constrained">Whether a declared objective's bounds and constraints apply.</param>
    public void Load(IOracle objective, int dimension, bool constrained)
    {
        (Objective, Declared, Dimension, IsConstrained) = (objective, objective as DeclaredOracle, dimension, constrained);
        Box.Load(constrained ? Declared!.Point : null);
        Constraints.Load(constrained ? Declared : null);
        Singletons.Forget();
    }

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release()
    {
        (Objective, Declared) = (null!, null);
        Constraints.Load(null);
    }
}

using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>The feasibility test: whether the point at which the constraints were last evaluated meets them.</summary>
internal sealed class Feasibility(ConstraintSet constraints)
{
    /// <summary>The share of its scale by which a constraint may be missed while the solve can do better.</summary>
    public const double StrictTolerance = 1e-11;

    /// <summary>The share by which it may be missed in the end. A tracked magnitude can be twice the sum of the sizes of a row's terms.</summary>
    public const double LooseTolerance = 4e-10;

    /// <summary>The share that rounding alone accounts for.</summary>
    public const double RoundingTolerance = 64 * Rounding.Epsilon;

    /// <summary>Whether every test takes the loose tolerance, because the constraints themselves clash by more than the strict one.</summary>
    public bool IsLoose { get; set; }

    /// <summary>Whether each violation is a negligible share of the numbers in its row.</summary>
    public bool Holds(double tolerance = StrictTolerance)
    {
        int start = 0;
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (IsMissed(part, row, constraints.Violations[start + row], tolerance))
                    return false;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return true;
    }

    public bool IsMissed(Part part, int row, double violation, double tolerance) =>
        violation != 0 && !(violation <= (IsLoose ? LooseTolerance : tolerance) * constraints.Magnitude(part, row));
}

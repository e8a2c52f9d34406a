namespace CsgmDsl.Programs.Cones;

/// <summary>What the proof needs to know of one kind of cone. Below, s is a block's slack and y its multipliers.</summary>
internal abstract class ConeGeometry
{
    /// <summary>The multipliers of a row whose slack is zero, at least zero, or at most zero.</summary>
    protected static readonly (double, double)
        Zero = (double.NegativeInfinity, double.PositiveInfinity),
        NonNegative = (0, double.PositiveInfinity),
        NonPositive = (double.NegativeInfinity, 0);

    /// <summary>The two rows of which either, if its slack is zero, confines the slack to a face that linear rows describe.</summary>
    public abstract (int First, int Second) BoundingRows { get; }

    /// <summary>The interval of a row's multiplier on that face.</summary>
    public abstract (double Lower, double Upper) FaceMultipliers(int row);

    /// <summary>An element of a direction that points into the cone's interior.</summary>
    public abstract double Interior(int row);

    /// <summary>
    /// Puts multipliers into the dual cone, by the change that is least beside their own sizes. Those inside stay as they are.
    /// </summary>
    public abstract void MoveIntoDual(Cone cone, Span<double> y);

    /// <summary>How many roundings of each y·s cover those of <see cref="MoveIntoDual"/> and of the cone's own parameter.</summary>
    public virtual double Roundings(ReadOnlySpan<double> y) => 2;

    /// <summary>Whether a slack lies in the cone once each element is moved, by at most its uncertainty, in the way that helps.</summary>
    /// <param name="cone">The cone.</param>
    /// <param name="slack">The slack, which is spoilt.</param>
    /// <param name="uncertainty">How far each element may move.</param>
    public abstract bool Contains(Cone cone, Span<double> slack, ReadOnlySpan<double> uncertainty);
}

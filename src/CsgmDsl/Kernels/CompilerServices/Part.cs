using System.ComponentModel;
using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>Pieces of one shape: a table of rows and the kernel that runs over them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Part
{
    private readonly PartTraits _declared;

    private protected Part(PartTraits traits, int uniformCount)
    {
        Traits = _declared = traits;
        Rows = new PackedRows(uniformCount);
    }

    /// <summary>What the generator declared, less what the data has withdrawn.</summary>
    internal PartTraits Traits { get; private set; }

    internal PackedRows Rows { get; }

    /// <summary>Set by the term that takes this part.</summary>
    internal Term Term { get; set; } = null!;

    /// <summary>The collection that the rows came from, kept during a solve so that it is enumerated once.</summary>
    internal object? Source { get; set; }

    /// <summary>The collection that stands in for <see cref="Source"/> while the member's parts are read again.</summary>
    internal object? RereadSource { get; set; }

    /// <summary>The memory for a <see cref="Source"/> that is not a list.</summary>
    internal ListCopy Copy { get; } = new();

    /// <summary>The memory for a <see cref="RereadSource"/> that is not a list.</summary>
    internal ListCopy RereadCopy { get; } = new();

    /// <summary>The rows of the member, which are its own unless it is looped.</summary>
    internal int MemberRows { get; set; }

    /// <summary>Whether its data was read with the second set of signs.</summary>
    internal bool IsSecondReading { get; set; }

    /// <summary>Whether its loop has read the same data with turns skipped, which shows that no turn changes the next.</summary>
    internal bool SurvivesSkipping { get; set; }

    /// <summary>How many matrices had been read before its data was.</summary>
    internal int FirstMatrix { get; set; }

    /// <summary>Whether its rows may describe an atom only as <see cref="NodeKind.Curved"/>.</summary>
    internal bool IsOpaque => IsFirstContract && !Has(PartTraits.PiecewiseLinear);

    /// <summary>
    /// Whether its generator predates contract versions. It then names no curved atom, and says nothing of its conditions.
    /// </summary>
    internal bool IsFirstContract { get; set; }

    /// <summary>The cells that are the member's rows, if it has two indices.</summary>
    internal Grid Cells => field ??= new Grid();

    internal ConditionLog Conditions { get; } = new();

    /// <summary>The share of a piece's magnitude by which the stored data may differ from the user's.</summary>
    internal double DataError { get; set; }

    /// <summary>Makes a part that runs <typeparamref name="TKernel"/>.</summary>
    /// <param name="traits">What is known about its pieces.</param>
    /// <param name="uniformCount">How many values its reader stores once for all rows.</param>
    public static Part Of<TKernel>(PartTraits traits, int uniformCount = 0)
        where TKernel : struct, IKernel => new KernelPart<TKernel>(traits, uniformCount);

    internal bool Has(PartTraits trait) => (Traits & trait) != 0;

    /// <summary>
    /// The condition that a row of a constraint stands for: the member's row, or the position in its list, and the comparison's
    /// position in that row as written. The position is −1 for a filler that stands for no condition.
    /// </summary>
    internal (int Row, int Position) ConditionOf(int row) =>
        IsFirstContract ? (row, Array.IndexOf(Term.Parts, this)) : (Conditions[row].Row, Conditions[row].Position);

    /// <summary>
    /// 1 if a constraint's piece is its left side less its right side, and −1 if it is the reverse. The first contract does not tell, and
    /// gives 1.
    /// </summary>
    internal int RightSideSign(int row) => IsFirstContract ? 1 : Conditions[row].Sign;

    /// <summary>Forgets the data.</summary>
    internal void Reset()
    {
        (Traits, DataError) = (_declared, 0);
        SurvivesSkipping = false;
        Rows.Reset();
        Conditions.Clear();
    }

    /// <summary>Drops every reference to the user's objects.</summary>
    internal void Release()
    {
        Source = null;
        Copy.Clear();
        RereadCopy.Clear();
    }

    internal void Withdraw(PartTraits trait) => Traits &= ~trait;

    internal abstract double Accumulate(in Pass pass);

    internal abstract RoundingLane Track(in Pass pass);

    internal abstract (double Value, int Row) Largest(in Pass pass);

    internal abstract void Scan(in Pass pass);

    internal abstract void Describe(in Pass pass, RowShape shape);

    /// <summary>Picks the kernel's instantiation for the width that the rows were packed in.</summary>
    private sealed class KernelPart<TKernel>(PartTraits traits, int uniformCount) : Part(traits, uniformCount)
        where TKernel : struct, IKernel
    {
        internal override double Accumulate(in Pass pass) => Rows.Width switch
        {
            16 => Accumulate<Lanes512>(pass),
            8 => Accumulate<Lanes256>(pass),
            4 => Accumulate<Lanes128>(pass),
            _ => Accumulate<ScalarLane>(pass),
        };

        internal override RoundingLane Track(in Pass pass) => TKernel.Accumulate<RoundingLane>(pass);

        internal override (double Value, int Row) Largest(in Pass pass) => Rows.Width switch
        {
            16 => Largest<Lanes512>(pass),
            8 => Largest<Lanes256>(pass),
            4 => Largest<Lanes128>(pass),
            _ => Largest<ScalarLane>(pass),
        };

        internal override void Scan(in Pass pass)
        {
            switch (Rows.Width)
            {
                case 16: TKernel.Scan<Lanes512>(pass); break;
                case 8: TKernel.Scan<Lanes256>(pass); break;
                case 4: TKernel.Scan<Lanes128>(pass); break;
                default: TKernel.Scan<ScalarLane>(pass); break;
            }
        }

        internal override void Describe(in Pass pass, RowShape shape) => TKernel.Describe(pass, shape);

        // Kept out of line, so that only the width in use is ever compiled.
        [MethodImpl(MethodImplOptions.NoInlining | Jit.Hot)]
        private static double Accumulate<TLanes>(in Pass pass)
            where TLanes : struct, ILanes<TLanes> => TLanes.Sum(TKernel.Accumulate<TLanes>(pass));

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static (double Value, int Row) Largest<TLanes>(in Pass pass)
            where TLanes : struct, ILanes<TLanes> => TKernel.Largest<TLanes>(pass).Resolve();
    }
}

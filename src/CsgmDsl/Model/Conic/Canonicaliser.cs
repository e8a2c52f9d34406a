using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Conic;

/// <summary>Replays a declared objective, row by row, into a <see cref="ConicProgram"/>.</summary>
/// <remarks>Conditions are numbered through the rows of the constraints' parts, in the order of <see cref="DeclaredOracle.Parts"/>, and terms' pieces likewise.</remarks>
internal sealed class Canonicaliser
{
    /// <summary>The entries that may be written between two looks at the interrupt.</summary>
    private const int PollInterval = 1 << 16;

    /// <summary>A part of more rows than this is taken to go on as it began, and its memory is taken at once.</summary>
    private const int SampleRows = 256;

    public Canonicaliser() => Pieces = new PieceLowering(Program);

    public ConicProgram Program { get; } = new();

    /// <summary>Adds further pieces to <see cref="Program"/>.</summary>
    public PieceLowering Pieces { get; }

    /// <summary>The part and the row that a row of the program was written for, unless that is a term without a domain.</summary>
    public static (Part Part, int Row) Locate(DeclaredOracle oracle, RowOrigin origin)
    {
        bool isConstraint = origin.Condition >= 0;
        int number = isConstraint ? origin.Condition : RowOrigin.Domain(origin.Condition);
        foreach (Part part in oracle.Parts)
        {
            int count = part.Term.Kind == TermKind.Constraint == isConstraint ? part.Rows.Count : 0;
            if (number < count)
                return (part, number);
            number -= count;
        }

        throw new ArgumentOutOfRangeException(nameof(origin));
    }

    /// <summary>Returns false if it was interrupted, or if the program would take more than <paramref name="maxBytes"/>.</summary>
    /// <param name="oracle">The objective.</param>
    /// <param name="constrained">Whether its bounds and constraints apply.</param>
    /// <param name="maxBytes">The most memory for the program.</param>
    /// <param name="interrupt">What can cut the work short.</param>
    public bool TryBuild(DeclaredOracle oracle, bool constrained, long maxBytes, IInterrupt? interrupt)
    {
        Program.Reset(oracle.Dimension);
        Point point = oracle.Point;
        for (int v = 0; constrained && v < point.Variables.Length; v++)
            Program.Variables[point.Offsets[v]..point.Offsets[v + 1]].Fill(new Variable(point.Variables[v].Min, point.Variables[v].Max));

        Pieces.Interrupt = interrupt;
        (int conditions, int pieces, bool fits) = (0, 0, true);
        foreach (Term term in oracle.Members)
        {
            int epigraph = term.Kind == TermKind.Max && term.Parts is not [{ Rows.Count: 1 }] ? Program.AddVariable() : -1;
            if (epigraph >= 0)
                Program.AddCost(epigraph, 1);
            foreach (Part part in term.Parts)
            {
                if (term.Kind == TermKind.Constraint && !constrained)
                    continue;
                ref int number = ref term.Kind == TermKind.Constraint ? ref conditions : ref pieces;
                fits = fits && TryAdd(oracle.Runner, part, epigraph, number, maxBytes, interrupt);
                number += part.Rows.Count;
            }
        }

        Pieces.Interrupt = null;
        return fits && interrupt?.IsRequested() != true;
    }

    [MethodImpl(Jit.Hot)]
    private bool TryAdd(PartRunner runner, Part part, int epigraph, int firstNumber, long maxBytes, IInterrupt? interrupt)
    {
        (int firstRow, int firstEntry, long nextPoll) = (Program.Rows.Length, Program.EntryCount, PollInterval);
        (bool isConstraint, bool equality) = (part.Term.Kind == TermKind.Constraint, part.Has(PartTraits.Equality));
        for (int row = 0; row < part.Rows.Count; row++)
        {
            RowShape shape = runner.Describe(part, row);
            if (isConstraint)
                Pieces.AddCondition(shape, equality, firstNumber + row);
            else if (epigraph >= 0)
                Pieces.AddPieceOfMaximum(shape, epigraph, firstNumber + row);
            else
                Pieces.AddTerm(shape, firstNumber + row);

            long entries = Program.EntryCount - firstEntry;
            if (row == SampleRows - 1)
            {
                double left = (part.Rows.Count - SampleRows + 1.0) / SampleRows;
                (double moreRows, double moreEntries) = (left * (Program.Rows.Length - firstRow), left * entries);
                if (Program.BytesHeld + (ConicProgram.BytesPerRow * moreRows) + (ConicProgram.BytesPerEntry * moreEntries) > maxBytes)
                    return false;
                Program.Reserve((int)moreRows, (int)moreEntries);
            }

            if (entries + row < nextPoll)
                continue;
            nextPoll = entries + row + PollInterval;
            if (Program.BytesHeld > maxBytes || interrupt?.IsRequested() == true)
                return false;
        }

        return true;
    }
}

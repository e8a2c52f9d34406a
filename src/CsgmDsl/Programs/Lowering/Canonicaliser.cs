using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Programs.Lowering;

/// <summary>
/// Replays declared objectives, row by row, into a <see cref="ConicProgram"/>. It is the one way in which rows reach any method.
/// </summary>
/// <remarks>
/// Conditions are numbered through the rows of the constraints' parts, in the order of <see cref="DeclaredOracle.Parts"/>, and terms'
/// pieces likewise. The numbers go on from one objective to the next.
/// </remarks>
internal sealed class Canonicaliser
{
    /// <summary>The entries that may be written between two looks at the interrupt.</summary>
    private const int PollInterval = 1 << 16;

    /// <summary>A part of more rows than this is taken to go on as it began, and its memory is taken at once.</summary>
    private const int SampleRows = 256;

    private readonly Func<int, bool> _isZero;
    private ProblemData _problem = null!;
    private int _conditions;
    private int _pieces;

    public Canonicaliser()
    {
        Pieces = new PieceLowering(Program);
        _isZero = IsZero;
    }

    public ConicProgram Program { get; } = new();

    /// <summary>Adds further pieces to <see cref="Program"/>.</summary>
    public PieceLowering Pieces { get; }

    public ProgramWriter Writer => Pieces.Writer;

    /// <summary>The part and the row that a row of the program was written for, unless that is a term without a domain.</summary>
    /// <param name="parts">The parts of the objectives, in the order in which they were added.</param>
    /// <param name="origin">The row's origin.</param>
    public static (Part Part, int Row) Locate(IEnumerable<Part> parts, RowOrigin origin)
    {
        bool isConstraint = origin.Condition >= 0;
        int number = isConstraint ? origin.Condition : RowOrigin.Domain(origin.Condition);
        foreach (Part part in parts)
        {
            int count = part.Term.Kind == TermKind.Constraint == isConstraint ? part.Rows.Count : 0;
            if (number < count)
                return (part, number);
            number -= count;
        }

        throw new ArgumentOutOfRangeException(nameof(origin));
    }

    /// <summary>Empties the program, and gives it the problem's variables and their bounds.</summary>
    public void Begin(ProblemData problem)
    {
        _problem = problem;
        (_conditions, _pieces) = (0, 0);
        Program.Reset(problem.Dimension);
        for (int j = 0; problem.Box.Exists && j < problem.Dimension; j++)
            Program.Variables[j] = new Variable(problem.Box.Lower(j), problem.Box.Upper(j));
    }

    /// <summary>Returns false if it was interrupted, or if the program would take more than <paramref name="maxBytes"/>.</summary>
    /// <param name="oracle">The objective.</param>
    /// <param name="kept">For each part, the rows to write; or empty for all.</param>
    /// <param name="maxBytes">The most memory for the program.</param>
    /// <param name="interrupt">What can cut the work short.</param>
    public bool TryAdd(DeclaredOracle oracle, ReadOnlySpan<ReadOnlyMemory<int>> kept, long maxBytes, IInterrupt? interrupt)
    {
        Pieces.Interrupt = interrupt;
        (int index, bool fits) = (0, true);
        foreach (Term term in oracle.Members)
        {
            int epigraph = term is { Kind: TermKind.Max, HasRows: true, Parts: not [{ Rows.Count: 1 }] } ? Program.AddVariable() : -1;
            if (epigraph >= 0)
                Program.AddCost(epigraph, 1);
            foreach (Part part in term.Parts)
            {
                bool isConstraint = term.Kind == TermKind.Constraint;
                ReadOnlySpan<int> rows = kept.IsEmpty ? default : kept[index++].Span;
                int count = isConstraint && !_problem.IsConstrained ? 0 : kept.IsEmpty ? part.Rows.Count : rows.Length;
                fits = fits && TryAdd(oracle.Runner, part, rows, count, epigraph, maxBytes, interrupt);
                (isConstraint ? ref _conditions : ref _pieces) += part.Rows.Count;
            }
        }

        Pieces.Interrupt = null;
        return fits && interrupt?.IsRequested() != true;
    }

    /// <summary>
    /// Puts the fixed variables into the cones. One that is then confined to a face, as that of a root held at zero is, has no interior and
    /// no finite multipliers, so it becomes the linear rows of that face.
    /// </summary>
    public void SubstituteFixedVariables()
    {
        if (!Program.Cones.IsEmpty)
            Program.ReduceToFaces(_isZero);
    }

    private bool IsZero(int row)
    {
        var slack = new CompensatedSum(Program.Rows[row].Offset, Program.Rows[row].OffsetTail);
        ReadOnlySpan<int> columns = Program.Columns(row);
        for (int e = 0; e < columns.Length; e++)
        {
            if (columns[e] >= Program.Dimension || !_problem.Singletons.IsFixed(columns[e]))
                return false;
            slack.AddProduct(-Program.Values(row)[e], _problem.Singletons[columns[e]].Lower);
        }

        return slack.Value == 0;
    }

    [MethodImpl(Jit.Hot)]
    private bool TryAdd(PartRunner runner, Part part, ReadOnlySpan<int> rows, int count, int epigraph, long maxBytes, IInterrupt? interrupt)
    {
        (int firstRow, int firstEntry) = (Program.Rows.Length, Program.EntryCount);
        long nextPoll = PollInterval;
        (bool isConstraint, bool equality) = (part.Term.Kind == TermKind.Constraint, part.Has(PartTraits.Equality));
        for (int k = 0; k < count; k++)
        {
            int row = rows.IsEmpty ? k : rows[k];
            RowShape shape = runner.Describe(part, row);
            if (isConstraint)
                Pieces.AddCondition(shape, equality, _conditions + row);
            else if (epigraph >= 0)
                Pieces.AddPieceOfMaximum(shape, epigraph, _pieces + row);
            else
                Pieces.AddTerm(shape, _pieces + row);

            long entries = Program.EntryCount - firstEntry;
            if (k == SampleRows - 1)
            {
                double left = (count - SampleRows + 1.0) / SampleRows;
                (double moreRows, double moreEntries) = (left * (Program.Rows.Length - firstRow), left * entries);
                if (Program.BytesHeld + (ConicProgram.BytesPerRow * moreRows) + (ConicProgram.BytesPerEntry * moreEntries) > maxBytes)
                    return false;
                Program.Reserve((int)moreRows, (int)moreEntries);
            }

            if (entries + k < nextPoll)
                continue;
            nextPoll = entries + k + PollInterval;
            if (Program.BytesHeld > maxBytes || interrupt?.IsRequested() == true)
                return false;
        }

        return true;
    }
}

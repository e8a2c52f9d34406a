using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs.Lowering;

namespace CsgmDsl.Programs.Folded;

/// <summary>Builds a small model of a large piecewise linear objective, after Portnoy and Koenker.</summary>
/// <remarks>
/// Near the minimum most rows of a sum cannot change side, and most rows of a maximum or a constraint cannot bind. The first are
/// replaced by their tangent at the centre, and the second are left out. Both can only lower the function, so the model's minimum is
/// a lower bound whichever rows are chosen. A poor choice costs another round, never the answer.
/// </remarks>
internal sealed class Folding(ProblemData problem, Canonicaliser lowering)
{
    /// <summary>The factor on a sum's quota after a model that failed, which bounds the rounds by a logarithm.</summary>
    private const double SumGrowth = 2;

    /// <summary>The same for a maximum or a constraint, where the rows that were violated are usually enough.</summary>
    private const double ActiveGrowth = 1.25;

    /// <summary>Numbers in the dense matrix, at most.</summary>
    private const long MaxMatrixSize = 1 << 25;

    private readonly List<WorkingSet> _kept = [];
    private ReadOnlyMemory<int>[] _rows = [];

    private DeclaredOracle Oracle => problem.Declared!;

    public bool AnyFolded => KeptShare < 1;

    /// <summary>The share of all rows that are kept.</summary>
    public double KeptShare
    {
        get
        {
            (double kept, double all) = (0, 0);
            for (int p = 0; p < Oracle.Parts.Length; p++)
                (kept, all) = (kept + _kept[p].Rows.Length, all + Oracle.Parts[p].Rows.Count);
            return all == 0 ? 1 : kept / all;
        }
    }

    /// <summary>The rows of a sum that are kept at first. A hundredth costs about as much as one pass over them all.</summary>
    public static int Quota(int rows, int rank) => (10 * rank) + 16 + (rows / 100);

    /// <summary>The rows of a maximum or a constraint that are kept at first. About as many as there are variables can be active.</summary>
    private static int ActiveQuota(int rank) => (4 * rank) + 16;

    /// <summary>The most columns of a model. With more epigraph variables, a dense basis is no longer the quicker way.</summary>
    private static int MaxWidth(int dimension) => (3 * dimension) + 100;

    public void Start(Sample centre, int rank, bool fold)
    {
        for (int p = 0; p < Oracle.Parts.Length; p++)
        {
            if (p == _kept.Count)
                _kept.Add(new WorkingSet());
            Part part = Oracle.Parts[p];
            _kept[p].Reset(part, !fold ? int.MaxValue : part.Term.Kind == TermKind.Sum ? Quota(part.Rows.Count, rank) : ActiveQuota(rank));
            _kept[p].AddNearest(Oracle, centre.Point);
        }
    }

    /// <summary>Keeps more rows, after the model turned out to lie below the objective at <paramref name="trial"/>.</summary>
    public void Grow(ReadOnlySpan<double> centre, ReadOnlySpan<double> trial)
    {
        for (int p = 0; p < Oracle.Parts.Length; p++)
        {
            WorkingSet kept = _kept[p];
            if (!kept.IsFolded)
                continue;
            if (kept.Part.Term.Kind == TermKind.Sum)
            {
                kept.AddCrossed(Oracle, centre, trial);
                kept.Widen(SumGrowth);
            }
            else
            {
                kept.AddNearest(Oracle, trial);
                kept.Widen(ActiveGrowth);
            }
        }
    }

    /// <summary>Keeps the rows of sums that are near a new centre.</summary>
    public void Recentre(ReadOnlySpan<double> centre)
    {
        for (int p = 0; p < Oracle.Parts.Length; p++)
        {
            if (_kept[p].Part.Term.Kind == TermKind.Sum)
                _kept[p].AddNearest(Oracle, centre);
        }
    }

    /// <summary>Writes the model into the program. Returns false if it is too large to be the quicker way.</summary>
    /// <param name="centre">Where the tangents are taken.</param>
    /// <param name="tolerance">The gap that is wanted. Rounding far below it need not be measured closely.</param>
    public bool TryBuild(Sample centre, double tolerance)
    {
        ConicProgram program = lowering.Program;
        Span<ReadOnlyMemory<int>> rows = Arrays.Reserve(ref _rows, Oracle.Parts.Length);
        for (int p = 0; p < rows.Length; p++)
            rows[p] = _kept[p].Rows;
        lowering.Begin(problem);
        if (!lowering.TryAdd(Oracle, rows, ConicProgram.BytesPerEntry * MaxMatrixSize, interrupt: null))
            return false;
        int width = program.Variables.Length;
        if (width > MaxWidth(program.Dimension) || (long)width * program.Rows.Length > MaxMatrixSize)
            return false;

        Oracle.Point.Set(centre.Point);
        bool anyTangent = false;
        for (int p = 0; p < rows.Length; p++)
        {
            if (Oracle.Parts[p].Term.Kind != TermKind.Sum || !_kept[p].IsFolded)
                continue;
            AddTangent(_kept[p], centre);
            anyTangent = true;
        }

        if (anyTangent)
            program.ConstantError += RoundingEstimate.Against(Oracle, centre.Point, tolerance);
        return true;
    }

    /// <summary>
    /// The tangent of the folded rows is that of all rows less that of the kept ones, from the same kernel, so that ties cancel.
    /// </summary>
    private void AddTangent(WorkingSet kept, Sample centre)
    {
        PartRunner runner = Oracle.Runner;
        if (Oracle.Terms is [{ Parts.Length: 1 }])
        {
            AddCost(1, centre.Value, centre.Gradient, centre);
        }
        else
        {
            runner.Gradient.Clear();
            AddCost(1, runner.Sum(kept.Part), runner.Gradient, centre);
        }

        runner.Gradient.Clear();
        AddCost(-1, runner.Sum(kept.Part, kept.Rows.Span), runner.Gradient, centre);
    }

    private void AddCost(double sign, double value, ReadOnlySpan<double> gradient, Sample centre)
    {
        lowering.Writer.BeginPiece(RowOrigin.Objective);
        lowering.Writer.AddCost(sign, lowering.Writer.Tangent(value, gradient, centre.Point));
    }
}

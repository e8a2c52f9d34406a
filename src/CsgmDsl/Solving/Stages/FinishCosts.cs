using CsgmDsl.CompilerServices;
using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// Predicts which finish is quicker on a piecewise linear objective, from the number of its rows and the length of a few.
/// </summary>
internal static class FinishCosts
{
    /// <summary>Up to this many variables the simplex method wins whatever the rows, and they are not looked at.</summary>
    private const int FewVariables = 16;

    private const int SampledRows = 4;

    public static bool FavourSimplex(ProblemData problem)
    {
        double n = problem.Dimension;
        if (n <= FewVariables)
            return true;
        (double rows, double entries, double squares) = (0, 0, 0);
        foreach (Part part in problem.Declared!.Parts)
        {
            int count = Math.Min(SampledRows, part.Rows.Count);
            for (int sample = 0; sample < count; sample++)
            {
                RowShape shape = problem.Declared.Runner.Describe(part, (int)((long)sample * part.Rows.Count / count));
                double share = (double)part.Rows.Count / count;
                for (int form = part.Term.Kind == TermKind.Sum ? 0 : -1; form < shape.Operands.Count; form++)
                {
                    double length = Math.Min(n, form < 0 ? shape.Piece.Keys.Length : shape.Operands[form].Keys.Length);
                    (rows, entries, squares) = (rows + share, entries + (share * length), squares + (share * length * length));
                }
            }
        }

        // In nanoseconds. The simplex method makes a few pivots for each variable, over dense rows of which folding keeps a few times the
        // root of all. An interior-point iteration costs a fixed amount for each row and each entry, and a rank-one update for each row.
        double kept = Math.Min(rows, 4 * Math.Sqrt(rows * n));
        double simplex = (n * n * (kept + n)) + (3 * entries);
        double interior = 20_000 + (1500 * (rows + n)) + (80 * entries) + (0.4 * squares);
        return simplex < interior;
    }
}

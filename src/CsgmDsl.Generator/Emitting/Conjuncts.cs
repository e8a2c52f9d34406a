using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>One comparison of a constraint, with the locals, helpers and branches that lead to it.</summary>
internal sealed record Conjunct(Node Piece, bool IsEquality);

internal static class Conjuncts
{
    public static List<Conjunct> Of(Node condition) => condition switch
    {
        Piece piece => [new Conjunct(piece, piece.Affine)],
        Wrapper wrapper => Of(wrapper.Body).ConvertAll(inner => inner with { Piece = wrapper with { Body = inner.Piece } }),
        Branch branch => OfBranch(branch),
        _ => [.. condition.Children().SelectMany(Of)],
    };

    /// <summary>Pairs the arms' comparisons off. An arm that runs out gives one that always holds.</summary>
    private static List<Conjunct> OfBranch(Branch branch)
    {
        List<List<Conjunct>> arms = [.. branch.Arms.Select(arm => Of(arm.Value))];
        List<Conjunct> paired = [];
        foreach (bool equality in new[] { false, true })
        {
            List<List<Conjunct>> columns = arms.ConvertAll(arm => arm.FindAll(conjunct => conjunct.IsEquality == equality));
            for (int k = 0; k < columns.Max(column => column.Count); k++)
            {
                Arm Pick(Arm arm, int a) =>
                    arm with { Value = k < columns[a].Count ? columns[a][k].Piece : Ending(arm.Value, new Data(Datum.Of(equality ? 0 : -1))) };
                paired.Add(new Conjunct(branch with { Arms = branch.Arms.Select(Pick).ToEquatable() }, equality));
            }
        }

        return paired;
    }

    /// <summary>The arm's statements stay, since one of them may throw.</summary>
    private static Node Ending(Node arm, Node value) => arm is Block block ? block with { Body = Ending(block.Body, value) } : value;
}

using System.Security.Cryptography;
using System.Text;

namespace CsgmDsl.Tests.Sweep;

/// <summary>One problem of the sweep. The two names and the seed determine it.</summary>
internal sealed record SweepCase(Family Family, Variation Variation, long Seed)
{
    public bool IsOrdinary => Family.IsOrdinary && Variation.IsOrdinary;

    /// <summary>Cases with consecutive seeds, which take each pair of a family and a variation in turn.</summary>
    public static IEnumerable<SweepCase> Range(long seed, int count, IReadOnlyList<Family> families, IReadOnlyList<Variation> variations) =>
        Enumerable.Range(0, count).Select(k =>
            new SweepCase(families[k / variations.Count % families.Count], variations[k % variations.Count], seed + k));

    /// <summary>Draws until every number of the problem is exact.</summary>
    public Problem Draw()
    {
        // The streams of Random for neighbouring seeds are correlated, so the seed is hashed.
        var random = new Random(BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(ToString()))));
        while (true)
        {
            if (Family.Draw(random) is { IsExact: true } plain && Variation.Apply(plain, random) is { IsExact: true } varied)
                return varied;
        }
    }

    public Finding Run()
    {
        Problem problem = Draw();
        Solution solution;
        try
        {
            solution = Solution.Of(problem, Solution.Options);
        }
        catch (Exception thrown)
        {
            return new(Kind.Exception, $"{thrown.GetType().Name}: {thrown.Message}");
        }

        return Audit.Of(problem, solution.Result, solution.Point);
    }

    public override string ToString() => FormattableString.Invariant($"{Family.Name} {Variation.Name} {Seed}");
}

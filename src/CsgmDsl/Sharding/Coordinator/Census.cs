using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>What the first round learns of the shards: how many rows they hold, and of what kind and scale.</summary>
internal sealed class Census
{
    private readonly DeclaredOracle _common;

    public Census(DeclaredOracle common, ShardSummary[] shards)
    {
        (_common, Shards) = (common, shards);
        Rows = [.. common.Parts.Select((_, p) => shards.Sum(shard => (double)shard.Rows[p]))];
        SumGrowth = 2 + Math.Sqrt(shards.Length) + (Math.Sqrt(shards.Max(shard => shard.Rows.DefaultIfEmpty().Max())) / 4);
        foreach (Term term in common.Terms)
        {
            if (term.Kind == TermKind.Max && !term.HasRows && !Any(part => part.Term == term))
            {
                throw new ObjectiveDataException(
                    term.Name, null, 0, "no shard gives it any rows, and the maximum of no pieces is not defined.");
            }
        }
    }

    public ShardSummary[] Shards { get; }

    public Part[] Parts => _common.Parts;

    public int Dimension => _common.Dimension;

    /// <summary>The rows of each part, over all shards.</summary>
    public double[] Rows { get; }

    /// <summary>The roundings that a sum over all rows gathers. Errors in a long sum grow like the root of its length.</summary>
    public double SumGrowth { get; }

    public bool AreTermsNonNegative => Array.TrueForAll(Shards, shard => shard.IsNonNegative);

    /// <summary>The share of the rows of piecewise linear sums that the coordinator asks for at first.</summary>
    public double KeptShare
    {
        get
        {
            // Sampling noise alone moves about √(m·n) of m rows across their kinks, so a smooth model of the sum locates the minimum no
            // better.
            double rows = Count(Terms.IsKinkedSum);
            double wanted = (2 * Math.Sqrt(rows * Dimension)) + (10 * Dimension) + 64;
            return rows <= 2 * wanted ? 1 : wanted / rows;
        }
    }

    public double Count(Func<Part, bool> belongs) => Rows.Where((_, p) => belongs(Parts[p])).Sum();

    public bool Any(Func<Part, bool> belongs) => Count(belongs) > 0;

    public bool All(Func<Part, bool> belongs) => !Any(part => !belongs(part));

    /// <summary>Above the dense limit, scales each unknown by the norm of its column.</summary>
    public Metric DiagonalMetric(Box box)
    {
        var metric = new Metric();
        metric.Reset(Dimension);
        for (int j = 0; j < Dimension; j++)
        {
            double norm = Shards
                .Where(shard => shard.Factor.Length > 0)
                .Aggregate(0.0, (sum, shard) => double.Hypot(sum, shard.Factor[0][j]));
            metric.Units[j] = box.IsFixed(j) ? 0 : norm > 0 && double.IsFinite(norm) ? 1 / norm : 1;
        }

        return metric;
    }
}

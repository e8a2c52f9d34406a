using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>How many rows each shard may send in a round. A shard's quota starts in proportion to its rows, and doubles whenever it was too small.</summary>
internal sealed class Quotas
{
    /// <summary>The numbers in the kept rows of sums, at most, unless the rows are so long that this would be fewer than <see cref="LeastRowsPerUnknown"/>.</summary>
    private const double MaxSize = 1 << 23;

    private const int LeastRowsPerUnknown = 16;

    private readonly Census _census;
    private readonly double[,] _quotas;
    private readonly double _rowLength;

    public Quotas(Census census)
    {
        _census = census;
        _quotas = new double[census.Shards.Length, census.Parts.Length];
        _rowLength = census.Shards.Sum(shard => shard.Sizes.Sum()) / Math.Max(census.Rows.Sum(), 1);
        Capacity = Math.Max(MaxSize, LeastRowsPerUnknown * census.Dimension * _rowLength);
        Reset();
    }

    /// <summary>The numbers in the kept rows of sums beyond which they are all folded again.</summary>
    public double Capacity { get; }

    /// <summary>Whether the curved sums are so short that all their rows are kept. Each costs the coordinator a cone.</summary>
    public bool KeepsAllCurved => _census.Count(Terms.IsCurvedSum) <= FewRows;

    private double FewRows => (8 * _census.Dimension) + 32;

    public int this[int shard, int part] => (int)Math.Min(_quotas[shard, part], _census.Shards[shard].Rows[part]);

    public void Reset()
    {
        for (int p = 0; p < _census.Parts.Length; p++)
        {
            double share = Terms.IsKinkedSum(_census.Parts[p]) ? _census.KeptShare : FewRows / Math.Max(_census.Rows[p], 1);

            // Even a small shard may hold all the rows that decide an unknown.
            for (int shard = 0; shard < _census.Shards.Length; shard++)
                _quotas[shard, p] = Math.Max(Math.Ceiling(share * _census.Shards[shard].Rows[p]), _census.Dimension + 2);
        }

        Limit();
    }

    /// <summary>Takes the replies to a round that asked for the kinks along a step.</summary>
    public void Grow(ShardReply[] replies)
    {
        for (int shard = 0; shard < replies.Length; shard++)
        {
            for (int p = 0; p < _census.Parts.Length; p++)
                _quotas[shard, p] *= Terms.IsKinkedSum(_census.Parts[p]) && replies[shard].Rows[p].IsCutShort ? 2 : 1;
        }

        Limit();
    }

    /// <summary>One round may fill half of the capacity.</summary>
    private void Limit()
    {
        (int Shard, int Part)[] sums =
            [.. from shard in Enumerable.Range(0, _census.Shards.Length)
                from part in Enumerable.Range(0, _census.Parts.Length)
                where _census.Parts[part].Term.Kind == TermKind.Sum
                select (shard, part)];
        double excess = sums.Sum(sum => (double)this[sum.Shard, sum.Part]) * _rowLength / (Capacity / 2);
        foreach ((int shard, int part) in excess > 1 ? sums : [])
            _quotas[shard, part] = Math.Ceiling(this[shard, part] / excess);
    }
}

using System.Numerics;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Problems;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>The rows that the shards have sent, as an objective of their own that runs the same kernels.</summary>
internal sealed class KeptRows(IObjective owner, DeclaredOracle common, int shardCount)
{
    private readonly int[]?[,] _known = new int[shardCount, common.Parts.Length][];
    private readonly List<(int Number, Part Part)> _parts = [];
    private ProblemData? _problem;

    /// <summary>It has the members of the objective, each with one part for each batch of rows.</summary>
    public ProblemData Problem => _problem ??= Assemble();

    public long Count => _parts.Sum(kept => (long)kept.Part.Rows.Count);

    /// <summary>The numbers in the rows of sums.</summary>
    public long SumSize => _parts.Where(kept => IsSum(kept.Number)).Sum(kept => kept.Part.Rows.Size);

    public int[] Known(int shard, int part) => _known[shard, part] ?? [];

    public void Add(ShardReply[] replies)
    {
        for (int shard = 0; shard < replies.Length; shard++)
        {
            IEnumerable<(RowBatch Batch, int Part)> batches = replies[shard].Rows.Select((batch, p) => (batch, p));
            foreach ((RowBatch batch, int p) in batches.Where(sent => sent.Batch.Rows.Length > 0))
            {
                _known[shard, p] = [.. Known(shard, p), .. batch.Rows];

                // The rows of a part are padded to one length, so only those of about the same length share one.
                foreach (IEnumerable<double[]> rows in batch.Slots.GroupBy(slots => BitOperations.Log2((uint)slots.Length)))
                    _parts.Add((p, Pack(p, [.. rows], batch.Uniforms)));
                _problem = null;
            }
        }
    }

    /// <summary>Folds all the rows of sums again. Every cut must then be made afresh.</summary>
    public void ForgetSums()
    {
        _parts.RemoveAll(kept => IsSum(kept.Number));
        _problem = null;
        for (int shard = 0; shard < shardCount; shard++)
        {
            foreach (int p in Enumerable.Range(0, common.Parts.Length).Where(IsSum))
                _known[shard, p] = null;
        }
    }

    private Term Owner(int part) => common.Parts[part].Term;

    private bool IsSum(int part) => Owner(part).Kind == TermKind.Sum;

    /// <summary>Packs one row at a time, so that a kernel takes each row's counts and branches from that row.</summary>
    private Part Pack(int number, double[][] rows, double[] uniforms)
    {
        Part part = owner.CreateModel().Oracle.Parts[number];
        PackedRows packed = part.Rows;
        int length = rows.Max(row => row.Length);
        packed.Reset();
        uniforms.CopyTo(packed.Uniforms, 0);
        packed.Begin(rows.Length, 1, part.Term.Name);
        while (packed.NextRow())
        {
            double[] row = rows[packed.Row];
            for (int slot = 0; slot < length; slot++)
                packed.Put(slot < row.Length ? row[slot] : 0);
        }

        return part;
    }

    private ProblemData Assemble()
    {
        // Each batch of conditions is a member of its own, in the order received, so that a condition keeps its number as more arrive.
        IEnumerable<Term> terms = common.Terms.Select(
            term => new Term(term.Name, term.Kind, [.. _parts.Where(kept => Owner(kept.Number) == term).Select(kept => kept.Part)]));
        IEnumerable<Term> constraints = _parts.Where(kept => Owner(kept.Number).Kind == TermKind.Constraint)
            .Select(kept => new Term(Owner(kept.Number).Name, TermKind.Constraint, [kept.Part]));
        Term[] members = [.. terms, .. constraints];
        var oracle = new DeclaredOracle(common.Point.Variables, members);
        common.Point.Offsets.CopyTo(oracle.Point.Offsets, 0);
        oracle.Prepare();
        oracle.Runner.MaxThreads = 1;
        var problem = new ProblemData();
        problem.Load(oracle, oracle.Dimension, constrained: true);
        return problem;
    }
}

using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>What a round asks beyond the value at its trial point.</summary>
/// <param name="Quota">The most rows to send, by shard and part.</param>
/// <param name="From">The point from which the trial point is a step, or empty to ask for the nearest kinks.</param>
/// <param name="Earlier">Evaluations whose cuts are to be made again, because the rows that are kept may change.</param>
/// <param name="Probes">Points at which to cut the curved rows.</param>
/// <param name="Needed">The fit at which the trial point counts as feasible.</param>
internal sealed record RoundPlan(Func<int, int, int> Quota, double[] From, Evaluation[] Earlier, double[][] Probes, Fit Needed = Fit.Feasible)
{
    public static RoundPlan ValueOnly { get; } = new((_, _) => 0, [], [], []);
}

/// <summary>Asks all the shards at once, and adds their answers in shard order, so that neither placement nor timing changes a bit.</summary>
internal sealed class Rounds(
    IShardSession session, Outline outline, ProblemData common, KeptRows kept, Incumbent best, Budget budget, TimeSpan? timeLimit, CancellationToken cancellation)
{
    private ulong[][]? _fingerprints;

    /// <summary>It is known once <see cref="Begin"/> has returned an evaluation.</summary>
    public Census Census { get; private set; } = null!;

    public KeptRows Kept => kept;

    /// <summary>The shards' last replies.</summary>
    public ShardReply[] Replies { get; private set; } = [];

    private DeclaredOracle Common => common.Declared!;

    /// <summary>The first round, which loads the shards. No time limit cuts it short. Returns null if it was cancelled.</summary>
    public Evaluation? Begin(double[] start)
    {
        if (!TryAsk(start, RoundPlan.ValueOnly, isFirst: true))
            return null;
        Census = new Census(Common, Array.ConvertAll(Replies, reply => reply.Summary!));
        if (Common.IsNonNegative && Census.AreTermsNonNegative)
            best.Raise(0);
        return Combine(start, RoundPlan.ValueOnly);
    }

    /// <summary>One round. Returns null if the solve has stopped.</summary>
    public Evaluation? Visit(double[] x, RoundPlan? plan = null)
    {
        plan ??= RoundPlan.ValueOnly;
        return !budget.Stopped && !budget.IsRequested() && TryAsk(x, plan, isFirst: false) ? Combine(x, plan) : null;
    }

    public double[] Clamped(double[] x)
    {
        common.Box.Clamp(x);
        return x;
    }

    private bool TryAsk(double[] x, RoundPlan plan, bool isFirst)
    {
        double[][] points = [x, .. plan.Earlier.Select(earlier => earlier.Point)];
        ShardRequest[] requests = [.. Enumerable.Range(0, session.Count).Select(shard => new ShardRequest(
            outline, points, plan.Probes, plan.From, [.. Common.Parts.Select((_, p) => new RowQuery(kept.Known(shard, p), plan.Quota(shard, p)))], isFirst))];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (!isFirst && timeLimit is { Ticks: >= 0 } limit)
            stop.CancelAfter((int)Math.Clamp((limit - budget.Elapsed).TotalMilliseconds, 0, int.MaxValue));
        try
        {
            Task<ShardReply[]> asked = session.AskAsync(requests, stop.Token);
            Replies = asked.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            budget.Stop(cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit);
            return false;
        }

        RequireSameData();
        kept.Add(Replies);
        return true;
    }

    private void RequireSameData()
    {
        _fingerprints ??= Array.ConvertAll(Replies, reply => reply.Fingerprints);
        for (int shard = 0; shard < Replies.Length; shard++)
        {
            int part = _fingerprints[shard].AsSpan().CommonPrefixLength(Replies[shard].Fingerprints);
            if (part == Common.Parts.Length)
                continue;
            string member = Common.Parts[part].Term.Name;
            throw new ObjectiveDataException(
                shard, member, null, null, $"{member}: its data changed between two loads. The factory must give the same rows, in the same order, each time that a solve calls it.");
        }
    }

    private Evaluation Combine(double[] x, RoundPlan plan)
    {
        (Cut? kinked, Cut? curved) = (Sum(reply => reply.Kinked[0]), Sum(reply => reply.Curved[0]));
        (double[] terms, double[] gradient) = SumTerms(x);
        foreach (Cut cut in new[] { kinked, curved }.OfType<Cut>())
            Vectors.AddScaled(gradient, 1, cut.Slope);

        (Fit fit, double violation) = Terms.Judge(common, x);
        (double noise, double[] sizes) = (0, new double[x.Length]);
        foreach (TrialValues trial in Replies.Select(reply => reply.Trial))
        {
            (fit, violation, noise) = (trial.Fit < fit ? trial.Fit : fit, Math.Max(violation, trial.Violation), noise + trial.Noise);
            Vectors.AddScaled(sizes, 1, trial.SlopeSizes);
        }

        for (int k = 0; k < plan.Earlier.Length; k++)
            (plan.Earlier[k].Kinked, plan.Earlier[k].Curved) = (Sum(reply => reply.Kinked[1 + k]), Sum(reply => reply.Curved[1 + k]));
        double value = terms.Sum();
        var found = new Evaluation
        {
            Point = x,
            Value = double.IsFinite(value) ? value : double.PositiveInfinity,
            Gradient = gradient,
            Fit = fit,
            Noise = noise + (Rounding.Epsilon * Census.SumGrowth * terms.Sum(Math.Abs)),
            SlopeSizes = sizes,
            Kinked = kinked,
            Curved = curved,
            Probes = [.. plan.Probes.Select((probe, k) => (probe, Sum(reply => reply.Curved[1 + plan.Earlier.Length + k])))],
        };
        Offer(found, terms, fit >= plan.Needed, violation);
        budget.Count();
        return found;
    }

    /// <summary>Each term's value, and the subgradient of all but the shards' sums. A maximum is taken over all shards, not in each.</summary>
    private (double[] Terms, double[] Gradient) SumTerms(double[] x)
    {
        Terms.Evaluate(Common, x);
        (double[] terms, double[] gradient) = ([.. Common.TermValues], Common.Runner.Gradient.ToArray());
        for (int t = 0; t < terms.Length; t++)
        {
            if (Common.Terms[t].Kind == TermKind.Sum)
            {
                terms[t] += Replies.Sum(reply => reply.Trial.Terms[t]);
            }
            else if (!Terms.HasRows(Common.Terms[t]))
            {
                TrialValues largest = Replies.Select(reply => reply.Trial)
                    .Aggregate((leader, next) => next.Terms[t] > leader.Terms[t] || double.IsNaN(next.Terms[t]) ? next : leader);
                terms[t] = largest.Terms[t];
                Vectors.AddScaled(gradient, 1, largest.Slopes[t]);
            }
        }

        return (terms, gradient);
    }

    /// <summary>A shard with no such rows sends a cut without a slope.</summary>
    private Cut? Sum(Func<ShardReply, Cut> pick)
    {
        (double value, double[]? slope) = (0, null);
        foreach (Cut cut in Replies.Select(pick).Where(cut => cut.Slope.Length > 0 || cut.Value != 0))
        {
            value += cut.Value;
            Vectors.AddScaled(slope ??= new double[cut.Slope.Length], 1, cut.Slope);
        }

        return slope is null ? null : new Cut(value, slope);
    }

    private void Offer(Evaluation found, double[] terms, bool feasible, double violation)
    {
        bool isBetter = feasible ? !best.IsFeasible || found.Value < best.Value : !best.IsFeasible && violation <= best.Infeasibility;
        if (!isBetter || !double.IsFinite(found.Value))
            return;
        var sample = new Sample();
        sample.Prepare(found.Point.Length, constrained: false);
        found.Point.CopyTo(sample.Point);
        sample.Value = found.Value;
        best.Replace(sample, terms, feasible, new Violation(violation, violation));
    }
}

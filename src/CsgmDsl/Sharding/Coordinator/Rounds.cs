using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>What a round asks beyond the value at its trial point.</summary>
/// <param name="Quota">The most rows to send, by shard and part.</param>
/// <param name="From">The point from which the trial point is a step, or empty to ask for the nearest kinks.</param>
/// <param name="Earlier">Evaluations whose cuts are to be made again, because the rows that are kept may change.</param>
/// <param name="Probes">Points at which to cut the curved rows.</param>
internal sealed record RoundPlan(Func<int, int, int> Quota, double[] From, Evaluation[] Earlier, double[][] Probes)
{
    public static RoundPlan ValueOnly { get; } = new((_, _) => 0, [], [], []);
}

/// <summary>
/// Asks all the shards at once, and adds their answers in shard order, so that neither placement nor timing changes a bit.
/// </summary>
internal sealed class Rounds(
    IShardSession session,
    Outline outline,
    ProblemData common,
    KeptRows kept,
    Judge judge,
    Budget budget,
    TimeSpan? timeLimit,
    CancellationToken cancellation)
{
    private ulong[][]? _fingerprints;

    /// <summary>It is known once <see cref="Begin"/> has returned an evaluation.</summary>
    public Census Census { get; private set; } = null!;

    public KeptRows Kept => kept;

    public ShardedFunctions Functions { get; } = new(common, kept);

    /// <summary>The shards' last replies.</summary>
    public ShardReply[] Replies { get; private set; } = [];

    private DeclaredOracle Common => common.Declared!;

    /// <summary>The first round, which loads the shards. No time limit cuts it short. Returns null if it was cancelled.</summary>
    public Evaluation? Begin(double[] start)
    {
        judge.Start(Functions, new ProblemOutline(Common.Terms.Length, IsNonNegative: false), start, budget.Tolerance);
        if (!TryAsk(start, RoundPlan.ValueOnly, isFirst: true))
            return null;
        Census = new Census(Common, Array.ConvertAll(Replies, reply => reply.Summary!));
        if (Common.IsNonNegative && Census.AreTermsNonNegative)
            judge.Start(Functions, new ProblemOutline(Common.Terms.Length, IsNonNegative: true), start, budget.Tolerance);
        return Combine(start, RoundPlan.ValueOnly);
    }

    /// <summary>One round. Returns null if the solve has stopped.</summary>
    public Evaluation? Visit(double[] x, RoundPlan? plan = null)
    {
        plan ??= RoundPlan.ValueOnly;
        return !budget.Stopped && !budget.IsRequested() && TryAsk(x, plan, isFirst: false) ? Combine(x, plan) : null;
    }

    /// <summary>Offers an evaluation as the end of a fall without limit.</summary>
    public void OfferDivergence(Evaluation far)
    {
        Functions.Last = far;
        if (budget.AcceptsProof)
            judge.OfferDivergence(far.Reading);
    }

    public double[] Clamped(double[] x)
    {
        common.Box.Clamp(x);
        return x;
    }

    private bool TryAsk(double[] x, RoundPlan plan, bool isFirst)
    {
        double[][] points = [x, .. plan.Earlier.Select(earlier => earlier.Point)];
        RowQuery[] Queries(int shard) => [.. Common.Parts.Select((_, p) => new RowQuery(kept.Known(shard, p), plan.Quota(shard, p)))];
        ShardRequest[] requests = [.. Enumerable.Range(0, session.Count).Select(
            shard => new ShardRequest(outline, points, plan.Probes, plan.From, Queries(shard), Functions.FixedVariables, isFirst))];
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
            budget.Stop(cancellation.IsCancellationRequested ? SolveStatus.Cancelled : SolveStatus.TimeLimit);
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
            const string Remedy = "The factory must give the same rows, in the same order, each time that a solve calls it.";
            throw new ObjectiveDataException(shard, member, null, null, $"{member}: its data changed between two loads. {Remedy}");
        }
    }

    private Evaluation Combine(double[] x, RoundPlan plan)
    {
        (Cut? kinked, Cut? curved) = (Sum(reply => reply.Kinked[0]), Sum(reply => reply.Curved[0]));
        (double[] terms, double[] gradient) = SumTerms(x);
        foreach (Cut cut in new[] { kinked, curved }.OfType<Cut>())
            Vectors.AddScaled(gradient, 1, cut.Slope);

        Grade grade = new Feasibility(common.Constraints, Functions.IsFixed).GradeOf(x);
        double violation = common.Constraints.MaxViolationAt(x);
        (double noise, double[] sizes) = (0, new double[x.Length]);
        foreach (TrialValues trial in Replies.Select(reply => reply.Trial))
        {
            grade = trial.Grade < grade ? trial.Grade : grade;
            violation = Math.Max(violation, trial.Violation);
            noise += trial.Noise;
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
            Grade = grade,
            Noise = noise + (Rounding.Epsilon * Census.SumGrowth * terms.Sum(Math.Abs)),
            SlopeSizes = sizes,
            Kinked = kinked,
            Curved = curved,
            Probes = [.. plan.Probes.Select((probe, k) => (probe, Sum(reply => reply.Curved[1 + plan.Earlier.Length + k])))],
        };
        Functions.Last = found;
        found.Reading.Set(x, found.Value, terms, violation);
        judge.OfferPoint(found.Reading);
        budget.Count();
        if (budget.AcceptsProof)
            judge.TryClose(Standard.Strict);
        return found;
    }

    /// <summary>
    /// Each term's value, and the subgradient of all but the shards' sums. A maximum is taken over all shards, not in each.
    /// </summary>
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
            else if (!Common.Terms[t].HasRows)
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
}

using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Worker;

/// <summary>
/// One shard's packed rows, without the user's objects and without what is counted once. It answers one request at a time.
/// </summary>
internal sealed class LoadedShard
{
    /// <summary>The rows of a part that are examined for the size of their rounding: this many, and one in this many beyond that.</summary>
    private const int NoiseSample = 1024;

    private readonly ObjectiveModel _model;
    private readonly ulong[] _fingerprints;
    private readonly ProblemData _problem = new();

    private LoadedShard(ObjectiveModel model, ulong[] fingerprints)
    {
        (_model, _fingerprints) = (model, fingerprints);
        _problem.Load(Oracle, Oracle.Dimension, constrained: true);
        BytesHeld = Oracle.Parts.Sum(part => part.Rows.BytesHeld) + (40L * _problem.Constraints.RowCount);
        BytesNeeded = Oracle.Parts.Sum(part => 8 * part.Rows.Size);
    }

    public long BytesHeld { get; }

    public long BytesNeeded { get; }

    private DeclaredOracle Oracle => _model.Oracle;

    /// <param name="number">The shard's number.</param>
    /// <param name="load">The user's factory.</param>
    /// <param name="outline">What the shard must agree with.</param>
    /// <param name="spare">A shard of the same solve that is no longer needed, and whose memory is taken over.</param>
    /// <param name="cancellation">Passed to the factory.</param>
    public static async Task<LoadedShard> LoadAsync(
        int number, Func<int, CancellationToken, Task<object?>> load, Outline outline, LoadedShard? spare, CancellationToken cancellation)
    {
        object? made;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            made = await load(number, cancellation).ConfigureAwait(false);
        }
        catch (Exception thrown) when (thrown is not OperationCanceledException || !cancellation.IsCancellationRequested)
        {
            throw new ShardException(
                number, $"could not be loaded, because its factory threw {thrown.GetType().Name}: {thrown.Message}", thrown);
        }

        cancellation.ThrowIfCancellationRequested();
        if (made is not IObjective owner || owner.GetType().ToString() != outline.Class)
        {
            string found = made is null ? "null" : $"a {made.GetType()}";
            throw new ShardException(number, $"is {found}, but the objective being solved is a {outline.Class}.");
        }

        ObjectiveModel model = spare?._model ?? owner.CreateModel();
        if (model.DeclaredAs != outline.Code)
        {
            throw new ShardException(
                number, $"runs another version of {outline.Class} than the objective being solved. Deploy the same code everywhere.");
        }

        try
        {
            return new LoadedShard(model, ShardReader.Read(model, owner, outline));
        }
        catch (ObjectiveDataException fault)
        {
            throw new ObjectiveDataException(number, fault.Member, fault.Row, fault.Value, fault.Message, fault.InnerException);
        }
    }

    public ShardReply Answer(ShardRequest request, int threads, CancellationToken cancellation)
    {
        RequireInRange(request);
        Oracle.Runner.MaxThreads = threads;
        double[] trial = request.Points[0];
        RowBatch[] batches = new RowBatch[Oracle.Parts.Length];
        int[][] kept = new int[batches.Length][];
        for (int p = 0; p < batches.Length; p++)
        {
            cancellation.ThrowIfCancellationRequested();
            batches[p] = RowSelection.Select(Oracle, Oracle.Parts[p], request.Rows[p], request.From, trial);
            kept[p] = [.. request.Rows[p].Known, .. batches[p].Rows];
        }

        double[] terms = new double[Oracle.Terms.Length];
        Cut[] kinked = [.. request.Points.Select((x, k) => Tangent(Terms.IsKinkedSum, x, kept, k == 0 ? terms : null, cancellation))];
        IEnumerable<double[]> withProbes = request.Points.Concat(request.Probes);
        Cut[] curved = [.. withProbes.Select((x, k) => Tangent(Terms.IsCurvedSum, x, kept, k == 0 ? terms : null, cancellation))];
        ShardSummary? summary = request.WantsSummary ? Summarise(trial, cancellation) : null;
        return new ShardReply(_fingerprints, summary, Examine(trial, terms, request.Fixed), batches, kinked, curved);
    }

    /// <summary>Kernels check no index, and a request may have come over a network.</summary>
    private void RequireInRange(ShardRequest request)
    {
        bool fits = request.Points.Length > 0 && request.Points.Concat(request.Probes).All(x => x.Length == Oracle.Dimension)
            && (request.From.Length == 0 || request.From.Length == Oracle.Dimension) && request.Rows.Length == Oracle.Parts.Length;
        if (!fits)
            throw new InvalidDataException("The request does not fit the shard's variables.");

        // Rows that are out of range were sent before the data changed. The coordinator will see that in the fingerprints.
        for (int p = 0; p < Oracle.Parts.Length; p++)
        {
            int count = Oracle.Parts[p].Rows.Count;
            if (request.Rows[p].Known.AsSpan().ContainsAnyExceptInRange(0, Math.Max(count - 1, 0)) || count == 0)
                request.Rows[p] = request.Rows[p] with { Known = [] };
        }
    }

    /// <summary>
    /// The tangent of the other rows is that of all rows less that of the kept ones, from the same kernel, so that ties cancel.
    /// </summary>
    private Cut Tangent(Func<Part, bool> belongs, double[] x, int[][] kept, double[]? terms, CancellationToken cancellation)
    {
        PartRunner runner = Oracle.Runner;
        (double value, double[] slope) = (0, []);
        Oracle.Point.Set(x);
        for (int p = 0; p < kept.Length; p++)
        {
            Part part = Oracle.Parts[p];
            bool isAllKept = kept[p].Length >= part.Rows.Count;
            if (part.Rows.Count == 0 || !belongs(part) || (isAllKept && terms is null))
                continue;
            cancellation.ThrowIfCancellationRequested();
            runner.Gradient.Clear();
            double all = runner.Sum(part);
            terms?[Array.IndexOf(Oracle.Terms, part.Term)] += all;
            if (isAllKept)
                continue;
            slope = slope.Length > 0 ? slope : new double[x.Length];
            Vectors.AddScaled(slope, 1, runner.Gradient);
            runner.Gradient.Clear();
            value += all - runner.Sum(part, kept[p]);
            Vectors.AddScaled(slope, -1, runner.Gradient);
        }

        return new Cut(value, slope);
    }

    /// <summary>Adds the maxima to the sums in <paramref name="terms"/>, and judges the constraints and the rounding.</summary>
    private TrialValues Examine(double[] x, double[] terms, int[] fixedVariables)
    {
        PartRunner runner = Oracle.Runner;
        double[][] slopes = new double[terms.Length][];
        Oracle.Point.Set(x);
        for (int t = 0; t < terms.Length; t++)
        {
            Term term = Oracle.Terms[t];
            runner.Gradient.Clear();
            if (term.Kind == TermKind.Max)
                terms[t] = term.HasRows ? Oracle.ValueOf(term) : double.NegativeInfinity;
            slopes[t] = term.Kind == TermKind.Max ? runner.Gradient.ToArray() : [];
        }

        (double magnitude, double[] sizes) = (0, new double[x.Length]);
        foreach (Part part in Oracle.Parts.Where(part => part.Term.Kind == TermKind.Sum && part.Rows.Count > 0))
        {
            int rows = part.Rows.Count;
            int count = Math.Min(rows, NoiseSample + (rows / NoiseSample));
            double weight = (double)rows / count;
            runner.TrackedSizes.Clear();
            for (int s = 0; s < count; s++)
                magnitude += weight * runner.Track(part, Scatter.Row(s, count, rows)).Magnitude;
            Vectors.AddScaled(sizes, weight, runner.TrackedSizes);
        }

        var test = new Feasibility(_problem.Constraints, j => Array.BinarySearch(fixedVariables, j) >= 0 || _problem.Singletons.IsFixed(j));
        return new TrialValues(terms, slopes, Rounding.Epsilon * magnitude, sizes, _problem.Constraints.MaxViolationAt(x), test.GradeOf(x));
    }

    private ShardSummary Summarise(double[] start, CancellationToken cancellation)
    {
        var free = new ProblemData();
        free.Load(Oracle, start.Length, constrained: false);
        var scaler = new Scaler(free);
        scaler.UseRows(start, new TokenInterrupt(cancellation));
        cancellation.ThrowIfCancellationRequested();
        scaler.Factor.Flush();
        double[][] factor = BytesNeeded == 0 ? []
            : free.AllowsDense
                ? [.. Enumerable.Range(0, start.Length + 1).Select(j => scaler.Factor.Column(j)[..Math.Min(j + 1, start.Length)].ToArray())]
                : [[.. scaler.Metric.Units.ToArray().Select(unit => 1 / unit)]];
        return new ShardSummary(
            Array.ConvertAll(Oracle.Parts, part => part.Rows.Count),
            Array.ConvertAll(Oracle.Parts, part => (double)part.Rows.Size),
            Array.TrueForAll(
                Oracle.Parts, part => part.Term.Kind == TermKind.Constraint || part.Rows.Count == 0 || part.Has(PartTraits.NonNegative)),
            factor);
    }

    private sealed class TokenInterrupt(CancellationToken cancellation) : IInterrupt
    {
        public bool IsRequested() => cancellation.IsCancellationRequested;
    }
}

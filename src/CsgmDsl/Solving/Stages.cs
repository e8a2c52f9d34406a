using CsgmDsl.Finishing;
using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Vertices;

namespace CsgmDsl.Solving;

/// <summary>Parts of the default solve that can be left out, to measure what each is worth.</summary>
[Flags]
internal enum Omit
{
    Nothing = 0,
    Scaling = 1,
    Csgi = 2,
    VertexFinish = 4,
    AnyFinish = 8,
    Folding = 16,
}

/// <summary>One solve from start to status, and all the memory that it works in. An instance is reused, by one solve at a time.</summary>
internal sealed class Stages
{
    [ThreadStatic]
    private static Omit t_omitted;

    private readonly Problem _problem = new();
    private readonly ConjugateSubgradient _method = new();
    private readonly Scaler _scaler;
    private readonly PenaltyControl _penalty;
    private readonly ModelSolver _models;
    private readonly CsgiStage _csgi;
    private readonly VertexFinish _vertices;
    private DilationFinish? _dilation;
    private LargeFinish? _large;
    private MultiplierFinish? _multiplied;
    private double[] _shrunk = [];

    public Stages()
    {
        _scaler = new Scaler(_problem);
        _penalty = new PenaltyControl(_problem, _scaler.Metric);
        _models = new ModelSolver(_problem);
        _csgi = new CsgiStage(_problem, _scaler, _method);
        _vertices = new VertexFinish(_problem, _scaler.Metric, _models);
    }

    /// <summary>What this thread's solves leave out. Tests and the ablation benchmark set it.</summary>
    public static Omit Omitted
    {
        get => t_omitted;
        set => t_omitted = value;
    }

    /// <summary>The best point so far, also after an exception.</summary>
    public ReadOnlySpan<double> BestPoint => _problem.Best.Point;

    /// <summary>Whether any evaluation has been finite, and so whether <see cref="BestPoint"/> means anything.</summary>
    public bool HasBestPoint { get => field && !double.IsNaN(_problem.Best.Value); private set; }

    /// <summary>About how much memory the last solve needed: some vectors, some square matrices, and the vertex finish's table.</summary>
    public long BytesNeeded { get; private set; }

    /// <summary>The most that any solve has needed.</summary>
    public long BytesHeld { get; private set; }

    /// <param name="oracle">The objective.</param>
    /// <param name="start">A finite point.</param>
    /// <param name="constrained">Whether the bounds and constraints of a declared objective apply.</param>
    /// <param name="options">Options that have been validated.</param>
    /// <param name="started">The timestamp at which the solve began.</param>
    /// <param name="cancellation">The caller's token.</param>
    public SolveResult Solve(IOracle oracle, ReadOnlySpan<double> start, bool constrained, SolveOptions options, long started, CancellationToken cancellation)
    {
        HasBestPoint = false;
        try
        {
            _problem.Load(oracle, start, constrained);
            HasBestPoint = true;
            if (options.Method is not null && (_problem.Box.Exists || _problem.Constraints.Exists))
                throw new ArgumentException("The paper's methods take no constraints or bounds. Leave Method unset to solve this objective.", nameof(options));
            _problem.Declared?.Runner.MaxThreads = options.MaxThreads ?? Environment.ProcessorCount;
            bool dense = options.Method is null && start.Length <= Problem.DenseLimit;
            _problem.Budget.Start(options, dense ? 1_000_000 : 100_000, started, cancellation);
            _method.ClearRestarts();
            if (options.Method is null)
                RunDefault();
            else
                RunAlone(options.Method);
            return Result();
        }
        finally
        {
            long n = start.Length;
            BytesNeeded = (200 * n) + (n > Problem.DenseLimit ? 0 : 100 * n * n) + (32L * _models.Model.RowCount * _models.Model.Width);
            BytesHeld = Math.Max(BytesHeld, BytesNeeded);
            _models.Model.Reset([]);
            _problem.Release();
            _method.Release();
        }
    }

    private void RunDefault()
    {
        Budget budget = _problem.Budget;
        Omit omitted = Omitted;
        if (!TryStart())
            return;

        if (_problem.Declared is { } declared && (omitted & Omit.Scaling) == 0)
            _scaler.UseRows(declared);
        else
            _scaler.UseIdentity();
        if (budget.Stopped)
            return;
        _penalty.Start();
        double startValue = _problem.AnchorValue;
        _scaler.VisitLeastSquares();

        bool finishes = _problem.Dimension <= Problem.DenseLimit && (omitted & Omit.AnyFinish) == 0;
        bool walks = finishes && _vertices.Applies && (omitted & Omit.VertexFinish) == 0;
        bool warm = walks && _problem.AnchorValue == startValue && _problem.Anchor.Point.ContainsAnyExcept(0) && _csgi.IsNearEnoughForVertices();
        if (finishes)
            _problem.Hidden.SetHome();
        if (!warm)
            _csgi.FindFirstStep(walks);
        if (!warm && finishes && (omitted & Omit.Csgi) == 0)
            _csgi.Run(walks);

        if (walks && !budget.Stopped && !_problem.HasDiverged)
            _vertices.Run(fold: (omitted & Omit.Folding) == 0, warm);
        if (budget.Stopped)
            return;
        if (walks)
            _csgi.FindFirstStep(beforeVertices: false);
        if (_problem.Declared is null && finishes)
            _scaler.UseSlopes(_problem.Slopes.All);
        if (finishes)
            (_dilation ??= new DilationFinish(_problem, _scaler, _penalty, _models)).Run(_csgi.StepLength);
        else if (_problem.Constraints.Exists)
            (_multiplied ??= new MultiplierFinish(_problem, _scaler, _method)).Run(_csgi.StepSize);
        else
            (_large ??= new LargeFinish(_problem, _scaler, _method)).Run(_csgi.StepSize);
    }

    private void RunAlone(SolveMethod method)
    {
        _problem.Budget.Stage = SolveStage.Csgi;
        if (!TryStart())
            return;
        Sample start = _problem.Anchor;
        _method.Start(_problem, method, start.Point, start.Value, start.Gradient);
        while (!_problem.Budget.Stopped && !_method.IsStationary && !_problem.HasDiverged)
            _method.Iterate();
        if (_problem.HasDiverged)
            _problem.Budget.Stop(SolveStatus.Unbounded);
        else if (!_problem.Budget.Stopped)
            OwnCut.Conclude(_problem, _problem.Last);
    }

    /// <summary>Evaluates the start. If that overflows, draws it towards the origin until it does not.</summary>
    private bool TryStart()
    {
        Span<double> x = Arrays.Reserve(ref _shrunk, _problem.Dimension);
        _problem.Anchor.Point.CopyTo(x);
        while (!double.IsFinite(_problem.Visit(x)) && !_problem.Budget.Stopped)
        {
            if (!x.ContainsAnyExcept(0))
                _problem.Budget.Stop(SolveStatus.NumericalFailure);
            Vectors.Scale(x, Vectors.MaxAbs(x) > 1e-20 ? 1.0 / 16 : 0);
        }

        return !_problem.Budget.Stopped;
    }

    private SolveResult Result()
    {
        Incumbent best = _problem.Best;
        SolveStatus status = _problem.Budget.Status ?? SolveStatus.Stalled;
        bool bounded = status is not (SolveStatus.NumericalFailure or SolveStatus.Unbounded or SolveStatus.Infeasible);
        return new SolveResult
        {
            Status = status,
            Value = best.Value,
            LowerBound = bounded ? best.ReportedBound : double.NegativeInfinity,
            MaxViolation = best.MaxViolation,
            StageEvaluations = _problem.Budget.ByStage,
            Restarts = _method.Restarts,
            Terms = _problem.Declared is { } declared ? new TermValues(declared.TermNames, best.Terms) : default,
            Conflicts = status == SolveStatus.Infeasible ? best.Conflicts! : Array.Empty<string>(),
        };
    }
}

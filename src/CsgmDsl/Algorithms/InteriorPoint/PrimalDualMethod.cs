using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using static CsgmDsl.Algorithms.InteriorPoint.InteriorPointSettings.Stopping;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Runs the interior-point iterations on one program, and offers a judge the points and multipliers that they lead to.</summary>
internal sealed class PrimalDualMethod
{
    /// <summary>About the memory that each variable and each row takes, apart from the matrix and its factor.</summary>
    private const int BytesPerElement = 200;

    private readonly Presolve _presolve = new();
    private readonly Equilibration _equilibration = new();
    private readonly Sides _sides = new();
    private readonly FormAssembly _assembly;
    private readonly SmoothRows _smooth;
    private readonly ConeSet _cones;
    private readonly KktSystem _system;
    private readonly StartingPoint _start;
    private readonly PathFollower _path;
    private readonly ActiveSet _active;
    private readonly Polish _polish;
    private Correction? _correction;
    private ConicProgram _program = null!;
    private double[] _copy = [];
    private double[] _x = [];
    private double[] _y = [];
    private double[] _units = [];
    private int _largestSize;
    private double _startSize;

    /// <summary>Whether the candidates come from iterations that have converged, and not merely ended.</summary>
    private bool _hasConverged;

    public PrimalDualMethod()
    {
        _assembly = new FormAssembly(_presolve);
        _smooth = new SmoothRows(Form);
        _cones = new ConeSet(Form);
        _system = new KktSystem(Form, _cones);
        _start = new StartingPoint(Form, _sides, _cones, _system);
        _path = new PathFollower(Form, _sides, _cones, _system);
        _active = new ActiveSet(Form, _system, _path);
        _polish = new Polish(Form, _sides, _system, _path, _active);
    }

    /// <summary>Whether the presolve found a row that seems impossible to meet. It has left that row out.</summary>
    public bool FoundClash => _presolve.FoundClash;

    /// <summary>The size of each of the program's variables that the equilibration found.</summary>
    public ReadOnlySpan<double> Units => _units.AsSpan(0, _program.Variables.Length);

    public SparseLdl Factorisation => _system.Factorisation;

    /// <summary>About the memory that it holds.</summary>
    public long BytesHeld => Factorisation.BytesHeld + Form.Matrix.BytesHeld + (BytesPerElement * (long)_largestSize);

    private StandardForm Form => _presolve.Form;

    private Span<double> X => _x.AsSpan(0, _program.Variables.Length);

    private Span<double> Y => _y.AsSpan(0, _program.Rows.Length);

    /// <summary>Presolves, scales and analyses a program.</summary>
    public AnalysisOutcome Load(ConicProgram program, long maxBytes, IInterrupt interrupt)
    {
        _program = program;
        maxBytes -= (BytesPerElement * ((long)program.Variables.Length + program.Rows.Length)) + (ConicProgram.BytesPerEntry * (long)program.EntryCount);
        if (maxBytes < 0)
            return AnalysisOutcome.TooLarge;
        _presolve.Reduce(program);
        if (interrupt.IsRequested())
            return AnalysisOutcome.Interrupted;
        Assemble(interrupt);
        if (interrupt.IsRequested())
            return AnalysisOutcome.Interrupted;
        AnalysisOutcome outcome = _system.Analyse(maxBytes, interrupt);
        if (outcome != AnalysisOutcome.Ready)
            return outcome;
        Arrays.Reserve(ref _x, program.Variables.Length);
        Arrays.Reserve(ref _y, program.Rows.Length);
        return outcome;
    }

    /// <summary>Offers what the active-set method finds by itself, if it suits the problem.</summary>
    public void TryActiveSet(ReadOnlySpan<double> warmStart, ICandidateJudge judge)
    {
        if (_smooth.Exist || !_active.SuitsForm())
            return;
        _system.Begin(extended: false);
        Span<double> w = _path.Gradient;
        _presolve.ReducePoint(warmStart, w);
        if (!_active.TrySolveAlone(w, !warmStart.IsEmpty, judge))
            return;
        _startSize = Math.Max(1, Vectors.MaxAbs(w[..Form.Variables]));
        _hasConverged = true;
        Offer(w, judge, corrects: true, polished: true);
    }

    /// <summary>Iterates until the judge is settled or interrupts, or until there is no more progress.</summary>
    public void Run(InteriorPointSettings settings, ICandidateJudge judge)
    {
        if (!TryStart(settings, judge))
            return;
        var progress = new Convergence(settings, _path);
        while (double.IsFinite(_path.EstimatedGap))
        {
            progress.Observe(judge.Tolerance(_path.Value), _cones.Count > 0 ? FirstConicProof : FirstPolish, isBarrierFree: _sides.Count + _cones.Count == 0, _smooth.Exist);
            _hasConverged = progress.HasConverged;
            if (progress.IsProofDue)
            {
                if (OfferCandidates(judge, unpolishedToo: progress.Proofs > 0 || _cones.Count > 0) || !progress.NoteProof())
                    return;
                _path.Measure();
            }

            if (progress.HasDiverged)
                return;
            if (progress.HasStalled || !TryIterate(settings, judge))
                break;
        }

        if (judge.IsRequested())
            Show(judge);
        else if (progress.HasFallen)
            OfferCandidates(judge, unpolishedToo: true);
    }

    /// <summary>How many times further out than the data explains a point lies, or 1. The rounding there is that many times the data's own.</summary>
    public double Excursion(ReadOnlySpan<double> x)
    {
        double times = 1;
        for (int j = 0; j < _program.Dimension; j++)
            times = Math.Max(times, Math.Abs(x[j]) / ((2 * Math.Abs(_presolve.Origin[j])) + (OrdinaryGrowth * _startSize * _units[j])));
        return times;
    }

    private bool TryStart(InteriorPointSettings settings, IInterrupt interrupt)
    {
        _system.Begin(settings.Extended);
        if (!TryPlaceOrigin(settings.MovesOrigin, interrupt))
            return false;
        double mu = _start.Find(_path.Point, _path.Gradient, settings.StartShift);

        // The embedding's equations would not hold across a change of the smooth rows' models.
        _path.Begin(settings.Homogeneous || (_cones.Count > 0 && !settings.Persistent && !_smooth.Exist) ? mu : 0);
        Measure();
        return true;
    }

    private bool TryIterate(InteriorPointSettings settings, ICandidateJudge judge)
    {
        _system.Adapt(_path.WasInaccurate);
        if (!_path.TryStep(settings, judge))
            return false;
        Measure();
        judge.CountIteration(_path.EstimatedGap);
        if (judge.WatchesIterates)
            Show(judge);
        return !judge.IsRequested();
    }

    private void Measure()
    {
        if (_smooth.Exist)
            _smooth.Follow(_path.Point.W);
        _path.Measure();
    }

    /// <summary>Factors for the start, after moving the origin to the data or back. Returns false if it was interrupted.</summary>
    private bool TryPlaceOrigin(bool moves, IInterrupt interrupt)
    {
        if (!moves && _presolve.IsShifted)
            MoveOrigin(default, interrupt);
        if (interrupt.IsRequested() || !_start.TryFactor(_path.Point, interrupt))
            return false;
        bool isFar = _start.LiesFarFromOrigin(_path.Point, _path.Gradient);
        _startSize = Math.Max(1, Vectors.MaxAbs(_path.Point.W[..Form.Variables]));
        if (!isFar || !moves || _presolve.IsShifted || (_sides.Count + _cones.Count == 0 && !_smooth.Exist))
            return true;
        _presolve.RestorePoint(_path.Point.W, X);
        MoveOrigin(X, interrupt);
        return TryPlaceOrigin(moves, interrupt);
    }

    private void MoveOrigin(ReadOnlySpan<double> x, IInterrupt interrupt)
    {
        _presolve.MoveOrigin(x);
        Assemble(interrupt);
        _system.Analyse(long.MaxValue, interrupt);
    }

    private void Assemble(IInterrupt interrupt)
    {
        _largestSize = Math.Max(_largestSize, Form.Size);
        _assembly.Run(_program);
        _smooth.Find(_program, _presolve.RowPlaces);
        _sides.Find(Form);
        _path.Reserve();
        _equilibration.Run(Form, _path.Spare[..Form.Variables], _path.SpareGradient[..Form.Variables], interrupt);
        _cones.Reset();
        ReadOnlySpan<int> places = _presolve.VariablePlaces;
        Span<double> units = Arrays.Reserve(ref _units, places.Length);
        for (int j = 0; j < units.Length; j++)
            units[j] = places[j] < 0 ? _equilibration.TypicalUnit : Form.Scales[places[j]];
    }

    private void Show(ICandidateJudge judge)
    {
        _presolve.RestorePoint(_path.Point.W, X);
        if (judge.WatchesIterates)
            _presolve.RestoreMultipliers(_path.Point.W, X, Y);
        judge.Observe(X, judge.WatchesIterates ? Y : default);
    }

    /// <summary>Offers the polished point, and then the iterate itself. Returns whether the run is over.</summary>
    private bool OfferCandidates(ICandidateJudge judge, bool unpolishedToo)
    {
        // The gradient is measured again before the next step, so its memory can hold the candidate.
        Span<double> w = _path.Gradient;
        if (_polish.TryRun(w, thorough: false, judge) && (_polish.IsConsistent || unpolishedToo))
            Offer(w, judge, corrects: _polish.IsConsistent, polished: true);
        if (unpolishedToo && _cones.Count == 0 && _polish.IsConsistent && !judge.IsSettled && _polish.TryRun(w, thorough: true, judge))
            Offer(w, judge, corrects: false, polished: true);
        if (unpolishedToo && !judge.IsSettled && !judge.IsRequested())
        {
            _path.Point.W.CopyTo(w);
            Offer(w, judge, corrects: true, polished: false);
        }

        return judge.IsSettled || judge.IsRequested();
    }

    private void Offer(Span<double> w, ICandidateJudge judge, bool corrects, bool polished)
    {
        bool balanced = OfferMultipliers(w, judge);
        bool feasible = judge.IsSettled || OfferPoint(w, judge);
        if (!corrects || judge.IsSettled)
            return;
        _correction ??= new Correction(Form, _cones, _system, _path);
        _correction.Begin(polished);
        Form.Gradient(w, _path.SpareGradient);
        double negligible = Math.Max(polished ? 0 : _path.Mu * InteriorPointSettings.Steps.CentralityRange, judge.Tolerance(Form.Lagrangian(w, _path.SpareGradient)) / Form.ObjectiveScale / (InteriorPointSettings.Steps.CentralityRange * Form.Size));
        Span<double> copy = feasible || balanced ? w : Arrays.Reserve(ref _copy, Form.Size);
        w.CopyTo(copy);
        for (int round = 0; !feasible && round < InteriorPointSettings.MaxRounds && _correction.TryRun(w, primal: true, negligible, judge); round++)
            feasible = OfferPoint(w, judge);
        for (int round = 0; !balanced && !judge.IsSettled && round < InteriorPointSettings.MaxRounds && _correction.TryRun(copy, primal: false, negligible, judge); round++)
            balanced = OfferMultipliers(copy, judge);
        if (_hasConverged)
            judge.Concede();
    }

    private bool OfferPoint(ReadOnlySpan<double> w, ICandidateJudge judge)
    {
        _presolve.RestorePoint(w, X);
        return judge.OfferPoint(X);
    }

    private bool OfferMultipliers(ReadOnlySpan<double> w, ICandidateJudge judge)
    {
        _presolve.RestorePoint(w, X);
        _presolve.RestoreMultipliers(w, X, Y);
        return judge.OfferMultipliers(X, Y);
    }
}

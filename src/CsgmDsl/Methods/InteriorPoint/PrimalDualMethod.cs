using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Preparation;
using CsgmDsl.Programs;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Stopping;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Runs the interior-point iterations on one program, and offers a sink the points and multipliers that they lead to.</summary>
internal sealed partial class PrimalDualMethod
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
    private IterateScaling? _rescaling;
    private ConicProgram _program = null!;
    private double[] _copy = [];
    private double[] _x = [];
    private double[] _y = [];
    private double[] _units = [];
    private int _largestSize;
    private bool _isReady;
    private bool _hasDiverged;
    private bool _isRescaled;
    private bool _isRecentred;

    private long _maxBytes;

    /// <summary>The part of the objective that no variable changes.</summary>
    private double _constant;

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

    /// <summary>Whether the last run's iterations converged, and did not merely end.</summary>
    public bool HasConverged { get; private set; }

    public bool HasFarLimits => _presolve.HasFarLimits;

    public bool HasOuterLimits => _isReady && _presolve.HasOuterLimits;

    /// <summary>Whether limits have been left out, and the last run diverged or ended beyond one of them.</summary>
    /// <remarks>
    /// With cones, iterates also seem to diverge when the solution is merely far beyond the scales, which a rescaled run finds out.
    /// </remarks>
    public bool NeedsFarLimits =>
        HasFarLimits && _isReady && ((_hasDiverged && (_cones.Count == 0 || _isRescaled)) || _presolve.BreaksFarLimit(_path.Point.W, X));

    /// <summary>The size of each of the program's variables that the scaling found, or zero for one that is fixed.</summary>
    public ReadOnlySpan<double> Units => _units.AsSpan(0, _program.Variables.Length);

    public DataRange Range { get; } = new();

    public SparseLdl Factorisation => _system.Factorisation;

    /// <summary>About the memory that it holds.</summary>
    public long BytesHeld => Factorisation.BytesHeld + Form.Matrix.BytesHeld + (BytesPerElement * (long)_largestSize);

    private StandardForm Form => _presolve.Form;

    private Span<double> X => _x.AsSpan(0, _program.Variables.Length);

    private Span<double> Y => _y.AsSpan(0, _program.Rows.Length);

    /// <summary>Presolves, scales and analyses a program, without the limits that lie far from <paramref name="start"/>.</summary>
    public AnalysisOutcome Load(ConicProgram program, ReadOnlySpan<double> start, long maxBytes, IInterrupt interrupt)
    {
        _program = program;
        long elements = (long)program.Variables.Length + program.Rows.Length;
        _maxBytes = maxBytes - (BytesPerElement * elements) - (ConicProgram.BytesPerEntry * (long)program.EntryCount);
        if (_maxBytes < 0)
            return AnalysisOutcome.TooLarge;
        _presolve.Reduce(program, start);
        return Analyse(interrupt);
    }

    /// <summary>
    /// Leaves out even the limits that lie only somewhat beyond the rest of the data. Returns whether the method is ready to run.
    /// </summary>
    public bool TryOmitOuterLimits(IInterrupt interrupt)
    {
        _presolve.OmitOuterLimits();
        return Analyse(interrupt) == AnalysisOutcome.Ready;
    }

    /// <summary>Puts the nearest of the far limits back. Returns whether the method is ready to run again.</summary>
    public bool TryAdmitFarLimits(IInterrupt interrupt)
    {
        _presolve.AdmitFarLimits();
        return Analyse(interrupt) == AnalysisOutcome.Ready;
    }

    /// <summary>Puts the origin at an earlier run's point, in all the program's variables, and scales what is left.</summary>
    public void Recentre(ReadOnlySpan<double> x, IInterrupt interrupt)
    {
        MoveOrigin(x, interrupt);
        _isRecentred = true;
    }

    /// <summary>Offers what the active-set method finds by itself, if it suits the problem.</summary>
    public void TryActiveSet(ReadOnlySpan<double> warmStart, ICandidateSink sink)
    {
        if (_smooth.Exist || !_active.SuitsForm())
            return;
        _system.Begin(extended: false);
        Span<double> w = _path.Gradient;
        _presolve.ReducePoint(warmStart, w);
        if (!_active.TrySolveAlone(w, !warmStart.IsEmpty, sink))
            return;
        Range.Measure(_program, _presolve, w[..Form.Variables], followsIterates: false);
        HasConverged = true;
        Offer(w, sink, corrects: true, polished: true);
    }

    /// <summary>Iterates until the judge is settled or interrupts, or until there is no more progress.</summary>
    public void Run(InteriorPointSettings settings, ICandidateSink sink)
    {
        (HasConverged, _hasDiverged) = (false, false);
        for (int k = 0; _isReady && settings.Rescales && k < InteriorPointSettings.MaxRescalings && TryRescale(settings, sink); k++)
            _isRescaled = true;
        if (!_isReady || !TryStart(settings, sink))
            return;
        var progress = new Convergence(settings, _path);
        while (double.IsFinite(_path.EstimatedGap))
        {
            double tolerance = sink.Tolerance(Math.Min(Math.Abs(_path.Value), Math.Abs(_path.Value - _constant)));
            double lead = _cones.Count > 0 ? FirstConicProof : FirstPolish;
            progress.Observe(tolerance, lead, isBarrierFree: _sides.Count + _cones.Count == 0, _smooth.Exist);
            HasConverged = progress.HasConverged;
            if (progress.IsProofDue)
            {
                if (OfferCandidates(sink, unpolishedToo: progress.Proofs > 0 || _cones.Count > 0) || !progress.NoteProof())
                    return;
                _path.Measure();
            }

            _hasDiverged = progress.HasDiverged;
            if (_hasDiverged)
                return;
            if (progress.HasStalled || !TryIterate(settings, sink))
                break;
        }

        if (sink.IsRequested())
            Show(sink);
        else if (progress.HasFallen)
            OfferCandidates(sink, unpolishedToo: true);
    }

    /// <summary>Whether a row has only fixed variables, whose values meet it.</summary>
    public bool HoldsAtFixedValues(int row)
    {
        foreach (int j in _program.Columns(row))
        {
            if (_presolve.VariablePlaces[j] >= 0)
                return false;
        }

        (double residual, double size) = _program.Residual(row, _presolve.Origin);
        return _program.Rows[row].Violation(residual) <= (_program.Columns(row).Length == 1 ? Rounding.Epsilon * size : 0);
    }

    /// <summary>Forgets the program.</summary>
    public void Unload()
    {
        _isReady = false;
        Range.Reset(0);
    }

    private AnalysisOutcome Analyse(IInterrupt interrupt)
    {
        (_isReady, _isRecentred) = (false, false);
        Range.Reset(_program.Dimension);
        if (interrupt.IsRequested())
            return AnalysisOutcome.Interrupted;
        Assemble(interrupt);
        _constant = Form.Constant;
        AnalysisOutcome outcome = interrupt.IsRequested() ? AnalysisOutcome.Interrupted : _system.Analyse(_maxBytes, interrupt);
        _isReady = outcome == AnalysisOutcome.Ready;
        Arrays.Reserve(ref _x, _program.Variables.Length);
        Arrays.Reserve(ref _y, _program.Rows.Length);
        return outcome;
    }

    /// <summary>Makes a coarse run, and takes the scales from where it ends. Returns whether they differ enough for another.</summary>
    private bool TryRescale(InteriorPointSettings settings, ICandidateSink sink)
    {
        _rescaling ??= new IterateScaling(Form);
        if (!TryStart(settings, sink))
            return false;
        var progress = new Convergence(settings, _path);
        do
            progress.Observe(tolerance: 0, lead: 0, isBarrierFree: false, isSmooth: false);
        while (!IsCoarselySolved() && !progress.HasDiverged && !progress.HasStalled && !progress.IsNear && TryIterate(settings, sink));
        if (sink.IsRequested() || !_rescaling.TryRescale(_path.Point.W, _path.Point.ConeSlacks))
            return false;
        TakeScales();
        _system.Analyse(long.MaxValue, sink);
        return true;

        bool IsCoarselySolved() => !(_path.EstimatedGap
            > InteriorPointSettings.CoarseGap * Form.ObjectiveScale * _rescaling.ObjectiveSize(_path.Point.W, _path.Point.ConeSlacks));
    }

    private bool TryStart(InteriorPointSettings settings, IInterrupt interrupt)
    {
        _system.Begin(settings.Extended);
        if (_isRescaled && !settings.Rescales)
            MoveOrigin(default, interrupt);
        if (!TryPlaceOrigin(settings, interrupt))
            return false;
        double mu = _start.Find(_path.Point, _path.Gradient, settings.StartShift);

        // The embedding's equations would not hold across a change of the smooth rows' models.
        _path.Begin(settings.Homogeneous || (_cones.Count > 0 && !settings.Persistent && !_smooth.Exist) ? mu : 0);
        Measure();
        return true;
    }

    private bool TryIterate(InteriorPointSettings settings, ICandidateSink sink)
    {
        _system.Adapt(_path.WasInaccurate);
        if (!_path.TryStep(settings, sink))
            return false;
        Measure();
        sink.CountIteration(_path.EstimatedGap);
        if (sink.WatchesIterates)
            Show(sink);
        return !sink.IsRequested();
    }

    private void Measure()
    {
        if (_smooth.Exist)
            _smooth.Follow(_path.Point.W);
        _path.Measure();
    }

    /// <summary>Factors for the start, after moving the origin to the data or back. Returns false if it was interrupted.</summary>
    private bool TryPlaceOrigin(InteriorPointSettings settings, IInterrupt interrupt)
    {
        bool moves = settings.MovesOrigin && !_isRescaled;
        if (!settings.MovesOrigin && _presolve.IsShifted)
            MoveOrigin(default, interrupt);
        if (interrupt.IsRequested() || !_start.TryFactor(_path.Point, interrupt))
            return false;
        bool isFar = _start.LiesFarFromOrigin(_path.Point, _path.Gradient);
        if (!isFar || !moves || _presolve.IsShifted || (_sides.Count + _cones.Count == 0 && !_smooth.Exist))
        {
            Range.Measure(_program, _presolve, _path.Point.W[..Form.Variables], _isRescaled || _isRecentred);
            return true;
        }

        _presolve.RestorePoint(_path.Point.W, X);
        MoveOrigin(X, interrupt);
        return TryPlaceOrigin(settings, interrupt);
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
        _isRescaled = false;
        TakeScales();
    }

    private void TakeScales()
    {
        _cones.Reset();
        ReadOnlySpan<int> places = _presolve.VariablePlaces;
        Span<double> units = Arrays.Reserve(ref _units, places.Length);
        for (int j = 0; j < units.Length; j++)
            units[j] = places[j] < 0 ? 0 : Form.Scales[places[j]];
    }
}

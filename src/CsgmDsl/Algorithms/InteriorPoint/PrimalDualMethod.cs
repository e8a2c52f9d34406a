using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using static CsgmDsl.Algorithms.InteriorPoint.InteriorPointSettings;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Runs the interior-point iterations on one program, and offers a judge the points and multipliers that they lead to.</summary>
internal sealed class PrimalDualMethod
{
    /// <summary>Where the value gives no scale, as at an optimum of zero, candidates are due once the error has fallen by this factor.</summary>
    private const double DeepFall = 1e-12;

    /// <summary>A run that ends before its error has fallen by this factor has no candidates worth checking.</summary>
    private const double ShallowFall = 1e-3;

    /// <summary>Iterates that grow by this factor while the residual stays are taken to diverge.</summary>
    private const double Divergence = 1e7;

    /// <summary>A solution may well be this many times larger than the least-squares start.</summary>
    private const double OrdinaryGrowth = 4;

    /// <summary>Beyond this <see cref="Excursion"/>, a violation that matters could pass for rounding.</summary>
    public const double FarOut = 1000;

    /// <summary>Attempts at a proof within one run.</summary>
    private const int MaxProofs = 6;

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

    /// <summary>About the memory that each variable and each row takes, apart from the matrix and its factor.</summary>
    public static int BytesPerElement => 200;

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
        (_system.IsExtended, _system.Balance, _system.Relief) = (false, 1, 1);
        Span<double> w = _path.Gradient;
        _presolve.ReducePoint(warmStart, w);
        if (!_active.TrySolveAlone(w, !warmStart.IsEmpty, judge))
            return;
        _startSize = Math.Max(1, Vectors.MaxAbs(w[..Form.Variables]));
        Offer(w, judge, corrects: true, polished: true);
    }

    /// <summary>Iterates until the judge is settled or interrupts, or until there is no more progress.</summary>
    public void Run(InteriorPointSettings settings, ICandidateJudge judge)
    {
        (_system.IsExtended, _system.Balance, _system.Relief) = (settings.Extended, 1, 1);
        if (!TryPlaceOrigin(settings.MovesOrigin, judge))
            return;
        double mu = _start.Find(_path.Point, _path.Gradient, settings.StartShift);
        _path.Begin(settings.Homogeneous || (_cones.Count > 0 && !settings.Persistent && !_smooth.Exist && ConesHomogeneous) ? mu : 0);
        Measure();
        (double firstError, double firstNorm, double firstResidual, double firstMu) = (Error, Math.Max(1, _path.PointNorm), _path.ResidualNorm, _path.Mu);
        (double nextProof, double leastMerit, double leastResidual) = (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        (int idle, int residualIdle, int inaccurate, int proofs) = (0, 0, 0, 0);
        for (int iteration = 0; iteration < settings.MaxIterations; iteration++)
        {
            if (Trace)
                Console.WriteLine($"{iteration,3} val {_path.Value:e10} err {Error:e1} mu {_path.Mu:e1} res {_path.ResidualNorm:e1} x {_path.PrimalSize:e1} y {_path.DualSize:e1} relief {_system.Relief:e0} step {_path.LastStep:f3} k {_path.Point.Kappa:e1} {(_path.WasInaccurate ? "inacc" : "")} {(_system.IsExtended ? "X" : "")} rep {Factorisation.RepairedPivots}");
            if (!double.IsFinite(Error))
                return;
            double tolerance = judge.Tolerance(_path.Value);
            bool isDue = Error <= Math.Max((_cones.Count > 0 ? ConeProof : FirstPolish) * tolerance, DeepFall * firstError) || (_sides.Count + _cones.Count == 0 && (!_smooth.Exist || Error * Error <= tolerance * Math.Abs(_path.Value)));
            isDue |= idle > 0 && Form.ObjectiveScale * _path.Complementarity <= Math.Min(tolerance, Error / ProofInterval) && Error <= ShallowFall * firstError;
            if (isDue && Error <= nextProof)
            {
                if (OfferCandidates(judge, unpolishedToo: proofs > 0 || _cones.Count > 0) || ++proofs == MaxProofs)
                    return;
                nextProof = Error / ProofInterval;
                _path.Measure();
            }

            double merit = Math.Max(firstMu > 0 ? _path.Mu / firstMu : 0, Error / firstError);
            (leastMerit, idle) = merit < 0.5 * leastMerit ? (merit, 0) : (leastMerit, idle + 1);
            (leastResidual, residualIdle) = _path.ResidualNorm < 0.5 * leastResidual ? (_path.ResidualNorm, 0) : (leastResidual, residualIdle + 1);
            if (!settings.Persistent && _path.PointNorm > Divergence * firstNorm && residualIdle >= 2)
                return;
            if (Math.Min(idle, isDue ? idle : residualIdle) > (proofs > 0 ? 4 : settings.Patience))
                break;

            inaccurate = _path.WasInaccurate ? inaccurate + 1 : 0;
            if (_path.WasInaccurate && Factorisation.RepairedPivots == 0 && _system.Relief > MinReg)
                (_system.Relief, inaccurate) = (_system.Relief * Relief, 0);
            _system.IsExtended |= inaccurate >= MaxInaccurate;
            if (!_path.TryStep(settings, centresOnly: false, judge))
                break;
            Measure();
            judge.CountIteration(Error);
            if (judge.WatchesIterates || judge.IsRequested())
                Show(judge);
            if (judge.IsRequested())
                return;
        }

        if (judge.IsRequested())
            Show(judge);
        else if (Error <= ShallowFall * firstError)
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

    /// <summary>An estimate of the gap, in the program's units.</summary>
    private double Error => Form.ObjectiveScale * (_path.Complementarity + _path.ResidualEffect);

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
        if (Trace)
            Console.WriteLine("moved origin");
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
        double negligible = Math.Max(polished ? 0 : _path.Mu * CentralityRange, judge.Tolerance(Form.Lagrangian(w, _path.SpareGradient)) / Form.ObjectiveScale / (CentralityRange * Form.Size));
        Span<double> copy = feasible || balanced ? w : Arrays.Reserve(ref _copy, Form.Size);
        w.CopyTo(copy);
        for (int round = 0; !feasible && round < MaxRounds && _correction.TryRun(w, primal: true, negligible, judge); round++)
            feasible = OfferPoint(w, judge);
        for (int round = 0; !balanced && !judge.IsSettled && round < MaxRounds && _correction.TryRun(copy, primal: false, negligible, judge); round++)
            balanced = OfferMultipliers(copy, judge);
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

using CsgmDsl.Algorithms.Dilation;
using CsgmDsl.Algorithms.Scaling;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>The finish for any oracle: runs the r-algorithm from the centre, and seeks a cutting-plane bound once the values have closed up.</summary>
internal sealed class DilationStage(
    ProblemData problem, Evaluator evaluator, Budget budget, OptimalityGap gap, Scaler scaler, PenaltyControl penalty, CertifiedSimplex solver)
{
    /// <summary>Fresh runs that may gain nothing before the solve has stalled.</summary>
    private const int MaxIdleRuns = 3;

    /// <summary>Up to this many variables, an attempt at the proof takes a fraction of a second.</summary>
    private const int QuickProofLimit = 200;

    private readonly SpaceDilation _dilation = new();
    private readonly ConvergenceMonitor _monitor = new();
    private readonly Epoch _epoch = new(evaluator);
    private readonly CuttingPlaneBound _proof = new(problem, evaluator, budget, gap, solver);
    private double[] _gradient = [];
    private double[] _scaled = [];
    private double[] _snapped = [];
    private Finding _finding;
    private double _firstSpread;
    private bool _soughtFeasibility;
    private double _reach;
    private double _noise;

    /// <summary>Whether an attempt at the proof costs as much as many epochs, so that it pays to prepare each one well.</summary>
    private bool IsProofCostly => problem.Dimension > 100;

    /// <summary>The gap to aim for.</summary>
    private double Wanted => Math.Max(Math.Max(budget.ToleranceAt(evaluator.CentreValue), 4 * _noise), Vanishing);

    private double Vanishing => evaluator.CentreValue == 0 ? gap.Vanishing : 0;

    private Incumbent Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    private bool IsOver => budget.Stopped || _finding.Exists;

    /// <param name="stepLength">About how far there is to go, in the scaled variables.</param>
    public Finding Run(double stepLength)
    {
        if (budget.Stopped)
            return Finding.None;
        Begin(stepLength);
        Search(stepLength);
        if (!IsOver && double.IsInfinity(Best.Gap) && Best.Value < -1e10 * evaluator.ValueScale && Merit.Proximal.IsFarOut(Best.Point, 1e6))
            return Finding.Divergence;

        // The cuts may give some bound for no further evaluations, which is worth having where it is quick.
        if (!_finding.Exists && budget.Reason == StopReason.EvaluationLimit && _proof.Cuts.Count > problem.Dimension && problem.Dimension <= QuickProofLimit)
            AttemptProof(double.PositiveInfinity);
        return _finding;
    }

    private void Begin(double stepLength)
    {
        if (problem.Declared is null)
        {
            scaler.UseSlopes(evaluator.Slopes.WithOvershoots);
            Merit.OracleRounding.SetReference(evaluator.Centre.Point);
        }

        _proof.Cuts.Start(problem.Dimension, problem.Constraints.Exists);
        evaluator.RecordCuts(_proof.Cuts);
        (_firstSpread, _noise, _soughtFeasibility, _finding) = (0, 0, false, Finding.None);
        Arrays.Reserve(ref _scaled, problem.Dimension);
        Arrays.Reserve(ref _snapped, problem.Dimension);
        Merit.Proximal.Start(scaler.Metric.Units, evaluator.Start);
        WidenProximalTerm(10 * (stepLength + Merit.Proximal.Distance(evaluator.Centre.Point)), evaluator.Centre.Gradient);
        _proof.Reset();
    }

    /// <summary>Restarts the r-algorithm until several runs have gained nothing.</summary>
    private void Search(double stepLength)
    {
        for (int idleRuns = 0; idleRuns < MaxIdleRuns && !IsOver;)
        {
            double before = evaluator.CentreValue;
            Descend(stepLength, mayPause: !_soughtFeasibility);
            if (_finding.Exists)
                return;
            bool ranAway = evaluator.HasDiverged || HasFallenIntoRounding(1e6);
            if (problem.Constraints.Exists && !_soughtFeasibility && (ranAway || !Best.IsFeasible))
            {
                if (ranAway)
                    evaluator.RestartFrom(evaluator.Start.Point);
                _soughtFeasibility = true;
                if (!TryPhaseOne(stepLength))
                    return;
                continue;
            }

            if (evaluator.HasDiverged)
            {
                if (penalty.IsExhausted)
                    return;
                if (!penalty.Raise(Math.Min(1e3, 10 * Math.Pow(3, penalty.Raises)), goBack: true))
                    _finding = Finding.Divergence;
                continue;
            }

            if (!penalty.IsExhausted && evaluator.Centre.Violation * Merit.Penalty > Wanted && penalty.Raise(10, goBack: false))
                continue;
            Conclude();
            WidenProximalTerm(2 * Merit.Proximal.Distance(evaluator.Centre.Point), _epoch.Slopes);
            idleRuns += before - evaluator.CentreValue > Wanted ? 0 : 1;
            if (problem.Declared is null || (idleRuns == 2 && scaler.Metric.Rank == problem.Dimension))
                scaler.UseSlopes(_epoch.Slopes);
            stepLength = StepThatChanges(1e3 * Math.Pow(1e3, idleRuns) * Wanted, stepLength);
        }
    }

    /// <summary>Lets the proximal term's radius out around the centre, which is then charged nothing.</summary>
    private void WidenProximalTerm(double radius, ReadOnlySpan<double> slopes)
    {
        // The start's slopes tell how large the terms are that cancel here, unless it was so far away that they were others altogether.
        ProximalTerm proximal = Merit.Proximal;
        double slope = proximal.Steepest(slopes);
        proximal.Adjust(radius, Math.Max(Math.Clamp(proximal.Steepest(evaluator.Start.Gradient), slope, 1e4 * slope), proximal.Steepest(evaluator.Slopes.Costs)));
        evaluator.UpdateRegularisation();
    }

    private void AttemptProof(double widest) => _finding = _proof.Attempt(scaler.Metric, widest);

    private void VisitSnapped()
    {
        Span<double> snapped = _snapped.AsSpan(0, problem.Dimension);
        if (_epoch.TrySnap(problem.Box, snapped))
            evaluator.Visit(snapped);
    }

    /// <summary>One run of the r-algorithm, until it has nothing more to give.</summary>
    /// <param name="stepLength">The first step.</param>
    /// <param name="mayPause">Whether to return if the constraints look as if they cannot be met.</param>
    private void Descend(double stepLength, bool mayPause)
    {
        StartFromCentre(stepLength);
        _monitor.Reset(evaluator.CentreValue);
        for (int wait = 0, attempts = 0; !_monitor.IsExhausted && RunEpoch();)
        {
            double spread = _epoch.Spread;
            _firstSpread = _firstSpread > 0 ? _firstSpread : spread;
            _noise = _epoch.Noise + (problem.Declared is { } oracle && !Merit.IsPhaseOne ? RoundingEstimate.At(oracle, evaluator.Centre.Point, spread / 1e3) : 0);
            _monitor.Observe(evaluator.CentreValue, spread, Math.Max(4 * _noise, Vanishing));
            if (spread <= 1e-6 * _firstSpread && (problem.Constraints.Exists || Math.Abs(evaluator.CentreValue) <= 1e3 * spread))
                VisitSnapped();
            if (IsReadyForProof(spread) && wait-- <= 0)
            {
                if (!Merit.IsPhaseOne && (IsProofCostly || (attempts + (problem.Dimension > 50 ? 1 : 0)) % 3 == 1))
                {
                    budget.Stage = SolveStage.Prove;
                    _proof.Surround(_dilation.Metric, _dilation.Step, Wanted);
                }

                AttemptProof(Merit.IsPhaseOne ? double.PositiveInfinity : 1e4 * Wanted);
                if (_finding.Exists)
                    return;
                wait = (attempts++ / 2) + (IsProofCostly ? 3 : 0);
            }

            Merit.BoxPenalty.Relax(_epoch.ObjectiveSlopes);
            if (Merit.IsPhaseOne || !AdjustPenalty(stepLength))
                continue;
            if (mayPause && !Best.IsFeasible && penalty.Raises >= 3)
                return;
            _monitor.Reset(evaluator.CentreValue);
        }
    }

    private void StartFromCentre(double stepLength)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        evaluator.GradientOf(evaluator.Centre, gradient);
        _dilation.Start(evaluator, scaler.Metric, evaluator.Centre.Point, evaluator.CentreValue, gradient, stepLength);
        _reach = stepLength + Merit.Proximal.Distance(evaluator.Centre.Point);
    }

    /// <summary>Makes about n evaluations. Returns whether the run can go on.</summary>
    private bool RunEpoch()
    {
        budget.Stage = SolveStage.Finish;
        _epoch.Begin();
        for (int steps = 0; steps < 6 + (2 * scaler.Metric.Rank / 3); steps++)
        {
            _dilation.Iterate(evaluator.DivergenceLevel);
            _epoch.Observe(_dilation.Gradient);
            if (budget.Stopped || _dilation.IsStuck || evaluator.HasDiverged || (Merit.IsPhaseOne && Best.IsFeasible))
                return false;
        }

        return true;
    }

    /// <summary>Whether the cuts are close enough to prove the gap, and it is the bound that is lacking rather than a feasible point.</summary>
    private bool IsReadyForProof(double spread) => Merit.IsPhaseOne
        ? spread <= 0.01 * evaluator.CentreValue
        : spread <= Wanted / (IsProofCostly ? 10 : 1) && evaluator.CentreValue - Best.LowerBound > 0.75 * Wanted;

    /// <summary>Raises the penalty if the steps settle outside the feasible set, and lowers it if they creep along its edge. Returns whether it did either.</summary>
    private bool AdjustPenalty(double stepLength)
    {
        if (Merit.Proximal.Distance(evaluator.Centre.Point) > 100 * (_reach + Merit.Proximal.Distance(Best.Point)) && penalty.Raise(10, goBack: true))
        {
            // Out there a stiffer penalty would only settle on some far part of the feasible set, where rounding is coarse.
            StartFromCentre(stepLength);
            return true;
        }

        penalty.Track(_epoch.ObjectiveSlopes);
        if (penalty.IsExhausted)
            return false;
        if (Merit.Penalty * evaluator.Centre.Violation > Math.Max(_epoch.Spread, 0.1 * Wanted) && _epoch.LeastViolation > 0.5 * evaluator.Centre.Violation)
            return penalty.Raise(4, goBack: false);
        return _monitor.IsCreeping && penalty.Relax();
    }

    /// <summary>Minimises the violation alone, until a point is feasible or the cuts prove that none is. Returns whether one is.</summary>
    private bool TryPhaseOne(double stepLength)
    {
        Merit.UsePhaseOne();
        for (int run = 0; run < MaxIdleRuns && !budget.Stopped && !Best.IsFeasible; run++)
        {
            evaluator.Recentre(Best.Point);
            Descend(StepThatChanges(evaluator.CentreValue, stepLength), mayPause: false);
            if (IsOver || Best.IsFeasible)
                break;
            VisitSnapped();
            AttemptProof(double.PositiveInfinity);
            if (_finding.Exists)
                break;
            evaluator.VisitAsLastResort(evaluator.Centre.Point);
            evaluator.Feasibility.IsLoose = Best.IsFeasible;
        }

        if (_finding.Exists)
            return false;
        Merit.UseExactPenalty(Merit.Penalty);
        evaluator.Recentre(Best.Point);
        return Best.IsFeasible;
    }

    /// <summary>When steps have stopped helping: takes the last chances to prove the gap, and accepts it if it is down to rounding.</summary>
    private void Conclude()
    {
        if (budget.Stopped)
            return;
        budget.Stage = SolveStage.Prove;
        VisitSnapped();
        if (evaluator.Centre.Violation > 0 && (evaluator.Feasibility.IsLoose || Merit.Penalty * evaluator.Centre.Violation <= Wanted))
            evaluator.VisitAsLastResort(evaluator.Centre.Point);
        if (HasFallenIntoRounding(1e10) && evaluator.IsSurelyFeasible)
            _finding = Finding.Divergence;
        if (HasFallenIntoRounding(1e6))
            return;
        gap.TakeCut(evaluator.Centre);
        double before = evaluator.CentreValue;
        int probes = problem.Dimension > QuickProofLimit ? 2 : 10 + Math.Min(2 * problem.Dimension, 40);
        for (int probe = 0; !budget.Stopped; probe++)
        {
            _proof.Reset();
            AttemptProof(probe == 0 ? double.PositiveInfinity : 1e4 * Wanted);
            gap.StopAtFloor(_proof.Floor, _proof.Allowance);
            if (_finding.Exists || probe == probes || before - evaluator.CentreValue > Wanted || !_proof.Probe(Wanted))
                break;
        }
    }

    /// <summary>
    /// Whether the value has fallen by this factor and then been stopped by rounding. A curved valley that falls for ever ends
    /// so, long before overflow, and the floor there is no sign of a minimum.
    /// </summary>
    private bool HasFallenIntoRounding(double factor) => evaluator.CentreValue < -factor * evaluator.ValueScale && _noise > 1e-7 * -evaluator.CentreValue;

    /// <summary>The step that changes the value by about <paramref name="change"/>, at the centre's slope.</summary>
    private double StepThatChanges(double change, double otherwise)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        Span<double> scaled = _scaled.AsSpan(0, scaler.Metric.Rank);
        evaluator.GradientOf(evaluator.Centre, gradient);
        scaler.Metric.PullBack(scaled, gradient);
        double step = change / Vectors.Norm(scaled);
        return step is > 0 and < double.PositiveInfinity ? step : otherwise;
    }
}

using CsgmDsl.Methods.Dilation;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using static CsgmDsl.Methods.Dilation.DilationSettings;
using static CsgmDsl.Solving.Stages.CuttingPlaneSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The finish for any oracle: runs the r-algorithm from the centre, and seeks a cutting-plane bound once the values have closed up.
/// </summary>
internal sealed class DilationStage(
    ProblemData problem,
    Evaluator evaluator,
    Judge judge,
    Budget budget,
    SubgradientProof proof,
    Scaler scaler,
    PenaltyControl penalty,
    CuttingPlaneBound cutBound)
{
    private readonly SpaceDilation _dilation = new();
    private readonly ConvergenceMonitor _monitor = new();
    private readonly Epoch _epoch = new(evaluator);
    private double[] _gradient = [];
    private double[] _scaled = [];
    private double[] _snapped = [];
    private double _firstSpread;
    private bool _soughtFeasibility;
    private double _reach;
    private double _noise;

    /// <summary>The gap to aim for.</summary>
    private double Wanted => Math.Max(Math.Max(budget.ToleranceAt(evaluator.CentreValue), NoiseMargin * _noise), evaluator.Vanishing);

    private BestSample Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    /// <param name="stepLength">About how far there is to go, in the scaled variables.</param>
    public void Run(double stepLength)
    {
        Begin(stepLength);
        Search(stepLength);
        bool hasFallen = Best.Value < -EndlessFall * evaluator.ValueScale && Merit.Proximal.IsFarOut(Best.Point, EndlessDistance);
        if (!budget.Stopped && hasFallen)
            proof.OfferDivergence();

        // The cuts may give some bound for no further evaluations, which is worth having where it is quick.
        bool hasCuts = cutBound.Cuts.Count > problem.Dimension && problem.Dimension <= QuickProofLimit;
        if (!judge.HasDecided && budget.Reason == SolveStatus.EvaluationLimit && hasCuts)
            cutBound.Attempt(scaler.Metric, widest: double.PositiveInfinity, credible: double.PositiveInfinity);
    }

    private void Begin(double stepLength)
    {
        if (problem.Declared is null)
        {
            scaler.UseSlopes(evaluator.Slopes.WithOvershoots);
            Merit.OracleRounding.SetReference(evaluator.Centre.Point);
        }

        cutBound.Cuts.Start(problem.Dimension);
        evaluator.Cuts = cutBound.Cuts;
        (_firstSpread, _noise) = (0, 0);
        _soughtFeasibility = false;
        Arrays.Reserve(ref _scaled, problem.Dimension);
        Arrays.Reserve(ref _snapped, problem.Dimension);
        Merit.Proximal.Start(scaler.Metric.Units, evaluator.Start);
        WidenProximalTerm(FirstRadius * (stepLength + Merit.Proximal.Distance(evaluator.Centre.Point)), evaluator.Centre.Gradient);
    }

    /// <summary>Restarts the r-algorithm until several runs have gained nothing.</summary>
    private void Search(double stepLength)
    {
        for (int idleRuns = 0; idleRuns < MaxIdleRuns && !budget.Stopped;)
        {
            double before = evaluator.CentreValue;
            Descend(stepLength, mayPause: !_soughtFeasibility);
            if (judge.HasDecided)
                return;
            bool ranAway = evaluator.HasDiverged || HasFallenIntoRounding(SuspectFall);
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
                if (!penalty.Raise(penalty.FactorAfterDivergence, goBack: true))
                {
                    proof.OfferDivergence();
                    return;
                }

                continue;
            }

            bool isCostly = !penalty.IsExhausted && evaluator.Centre.Violation * Merit.Penalty > Wanted;
            if (isCostly && penalty.Raise(PenaltyControl.LargeRaise, goBack: false))
                continue;
            Conclude();
            WidenProximalTerm(LaterRadius * Merit.Proximal.Distance(evaluator.Centre.Point), _epoch.Slopes);
            idleRuns += before - evaluator.CentreValue > Wanted ? 0 : 1;
            if (problem.Declared is null || (idleRuns == MaxIdleRuns - 1 && scaler.Metric.Rank == problem.Dimension))
                scaler.UseSlopes(_epoch.Slopes);
            stepLength = StepThatChanges(Math.Pow(RestartGrowth, idleRuns + 1) * Wanted, stepLength);
        }
    }

    /// <summary>Lets the proximal term's radius out around the centre, which is then charged nothing.</summary>
    private void WidenProximalTerm(double radius, ReadOnlySpan<double> slopes)
    {
        // The start's slopes tell how large the terms are that cancel here, unless it was so far away that they were others altogether.
        ProximalTerm proximal = Merit.Proximal;
        double slope = proximal.Steepest(slopes);
        double uncancelled = Math.Clamp(proximal.Steepest(evaluator.Start.Gradient), slope, MaxCancellation * slope);
        proximal.Adjust(radius, Math.Max(uncancelled, proximal.Steepest(evaluator.Slopes.Costs)));
        evaluator.UpdateRegularisation();
    }

    /// <summary>
    /// Where no step helps, a bound that leaves much room to fall rests on cuts so steep that their rounding hides a slope.
    /// </summary>
    private void AttemptProof(double widest)
    {
        double floor = HasFallenIntoRounding(SuspectFall) ? 0 : proof.CredibleFloor();
        cutBound.Attempt(scaler.Metric, widest, credible: Math.Max(StalledGap * Math.Abs(evaluator.CentreValue), floor));
    }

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
            double rounding = problem.Declared is { } oracle && !Merit.IsPhaseOne
                ? RoundingEstimate.At(oracle, evaluator.Centre.Point, spread / NegligibleNoise)
                : 0;
            _noise = _epoch.Noise + rounding;
            _monitor.Observe(evaluator.CentreValue, spread, Math.Max(NoiseMargin * _noise, evaluator.Vanishing));
            if (spread <= SnapSpread * _firstSpread
                && (problem.Constraints.Exists || Math.Abs(evaluator.CentreValue) <= SnapValue * spread))
            {
                VisitSnapped();
            }

            if (IsReadyForProof(spread) && wait-- <= 0)
            {
                if (!Merit.IsPhaseOne && SurroundsFirst(attempts, problem.Dimension))
                {
                    budget.Stage = SolveStage.Prove;
                    cutBound.Surround(_dilation.Metric, _dilation.Step, Wanted);
                }

                AttemptProof(Merit.IsPhaseOne ? double.PositiveInfinity : WidestCut * Wanted);
                if (judge.HasDecided)
                    return;
                wait = EpochsAfterAttempt(attempts++, problem.Dimension);
            }

            Merit.BoxPenalty.Relax(_epoch.ObjectiveSlopes);
            if (Merit.IsPhaseOne || !AdjustPenalty(stepLength))
                continue;
            if (mayPause && !Best.IsFeasible && penalty.Raises >= RaisesBeforePhaseOne)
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
        for (int steps = 0; steps < StepsPerEpoch(scaler.Metric.Rank); steps++)
        {
            _dilation.Iterate(evaluator.DivergenceLevel);
            _epoch.Observe(_dilation.Gradient);
            if (budget.Stopped || _dilation.IsStuck || evaluator.HasDiverged || (Merit.IsPhaseOne && Best.IsFeasible))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Whether the cuts are close enough to prove the gap, and it is the bound that is lacking rather than a feasible point.
    /// </summary>
    private bool IsReadyForProof(double spread) => Merit.IsPhaseOne
        ? spread <= PhaseOneSpread * evaluator.CentreValue
        : spread <= Wanted / SpreadsPerGap(problem.Dimension) && evaluator.CentreValue - judge.LowerBound > OpenGap * Wanted;

    /// <summary>
    /// Raises the penalty if the steps settle outside the feasible set, and lowers it if they creep along its edge. Returns whether it did
    /// either.
    /// </summary>
    private bool AdjustPenalty(double stepLength)
    {
        bool ranAway = Merit.Proximal.Distance(evaluator.Centre.Point) > RunawayDistance * (_reach + Merit.Proximal.Distance(Best.Point));
        if (ranAway && penalty.Raise(PenaltyControl.LargeRaise, goBack: true))
        {
            // Out there a stiffer penalty would only settle on some far part of the feasible set, where rounding is coarse.
            StartFromCentre(stepLength);
            return true;
        }

        penalty.Track(_epoch.ObjectiveSlopes);
        if (penalty.IsExhausted)
            return false;
        double violation = evaluator.Centre.Violation;
        if (Merit.Penalty * violation > Math.Max(_epoch.Spread, CostlyViolation * Wanted)
            && _epoch.LeastViolation > SettledViolation * violation)
        {
            return penalty.Raise(PenaltyControl.SmallRaise, goBack: false);
        }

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
            if (budget.Stopped || Best.IsFeasible)
                break;
            VisitSnapped();
            AttemptProof(double.PositiveInfinity);
            // Conditions that clash by less than their leeway are met as well as they can be.
            evaluator.NeededGrade = Grade.Tolerable;
            evaluator.Visit(evaluator.Centre.Point);
            evaluator.NeededGrade = Best.IsFeasible ? Grade.Tolerable : Grade.Rounded;
        }

        if (judge.HasDecided)
            return false;
        Merit.UseExactPenalty(Merit.Penalty);
        evaluator.Recentre(Best.Point);

        // Far enough out, any violation is small beside the numbers in its row.
        if (Best.MaxViolation > 0 && Merit.Proximal.IsFarOut(Best.Point, FeasibleDistance))
            evaluator.RestartFrom(evaluator.Start.Point);
        return Best.IsFeasible;
    }

    /// <summary>
    /// When steps have stopped helping: takes the last chances to prove the gap, and accepts it if it is down to rounding.
    /// </summary>
    private void Conclude()
    {
        if (budget.Stopped)
            return;
        budget.Stage = SolveStage.Prove;
        VisitSnapped();
        if (HasFallenIntoRounding(EndlessFall))
            proof.OfferDivergence();
        if (HasFallenIntoRounding(SuspectFall))
            return;
        proof.OfferCut(evaluator.Centre);
        double before = evaluator.CentreValue;
        int probes = MaxProbes(problem.Dimension);
        for (int probe = 0; !budget.Stopped; probe++)
        {
            AttemptProof(probe == 0 ? double.PositiveInfinity : WidestCut * Wanted);
            proof.CloseAtFloor();
            if (judge.HasDecided || probe == probes || before - evaluator.CentreValue > Wanted || !cutBound.Probe(Wanted))
                break;
        }
    }

    /// <summary>
    /// Whether the value has fallen by this factor and then been stopped by rounding. A curved valley that falls for ever ends
    /// so, long before overflow, and the floor there is no sign of a minimum.
    /// </summary>
    private bool HasFallenIntoRounding(double factor) =>
        evaluator.CentreValue < -factor * evaluator.ValueScale && _noise > LostPrecision * -evaluator.CentreValue;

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

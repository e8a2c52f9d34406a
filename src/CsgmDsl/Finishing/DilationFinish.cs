using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;
using CsgmDsl.Vertices;

namespace CsgmDsl.Finishing;

/// <summary>Stage 3 for any oracle: runs the r-algorithm from the anchor, and calls on the proof once the values have closed up.</summary>
internal sealed class DilationFinish(Problem problem, Scaler scaler, PenaltyControl penalty, ModelSolver solver)
{
    /// <summary>Fresh runs that may gain nothing before the solve has stalled.</summary>
    private const int MaxIdleRuns = 3;

    /// <summary>Up to this many variables, an attempt at the proof takes a fraction of a second.</summary>
    private const int QuickProofLimit = 200;

    private readonly SpaceDilation _dilation = new();
    private readonly Pace _pace = new();
    private readonly Stretch _stretch = new(problem);
    private readonly CutProof _proof = new(problem, scaler.Metric, solver);
    private double[] _gradient = [];
    private double[] _scaled = [];
    private double _firstSpread;
    private bool _soughtFeasibility;
    private double _reach;
    private double _noise;

    private Budget Budget => problem.Budget;

    /// <summary>Whether an attempt at the proof costs as much as many stretches, so that it pays to prepare each one well.</summary>
    private bool IsProofDear => problem.Dimension > 100;

    /// <summary>The gap to aim for.</summary>
    private double Wanted => Math.Max(Math.Max(Budget.ToleranceAt(problem.AnchorValue), 4 * _noise), Vanishing);

    private double Vanishing => problem.AnchorValue == 0 ? problem.Judge.Vanishing : 0;

    /// <summary>Far out, the rounding of a curved constraint can hide any violation, so there it must be met outright.</summary>
    private bool IsSurelyFeasible => problem.Best.IsFeasible && (problem.Best.MaxViolation == 0 || problem.Constraints.ArePiecewiseLinear);

    public void Run(double stepLength)
    {
        problem.Cuts.Start(problem.Dimension, problem.Constraints.Exists);
        (_firstSpread, _noise, _soughtFeasibility) = (0, 0, false);
        Arrays.Reserve(ref _scaled, problem.Dimension);
        problem.Tether.Attach(scaler.Metric.Units, problem.Start);
        problem.Hidden.SetHome();
        problem.Slacken(10 * (stepLength + problem.Tether.Distance(problem.Anchor.Point)), problem.Anchor.Gradient);
        _proof.Reset();
        for (int idleRuns = 0; idleRuns < MaxIdleRuns && !Budget.Stopped;)
        {
            double before = problem.AnchorValue;
            Descend(stepLength, mayPause: !_soughtFeasibility);
            bool ranAway = problem.HasDiverged || HasFallenIntoRounding(1e6);
            if (problem.Constraints.Exists && !_soughtFeasibility && (ranAway || !problem.Best.IsFeasible))
            {
                if (ranAway)
                    problem.Retreat();
                _soughtFeasibility = true;
                SeekFeasibility(stepLength);
                continue;
            }

            if (problem.HasDiverged)
            {
                if (penalty.IsExhausted)
                    break;
                if (!penalty.Raise(Math.Min(1e3, 10 * Math.Pow(3, penalty.Raises)), goBack: true))
                    Budget.Stop(IsSurelyFeasible ? SolveStatus.Unbounded : SolveStatus.Stalled);
                continue;
            }

            if (!penalty.IsExhausted && problem.Anchor.Violation * problem.Penalty > Wanted && penalty.Raise(10, goBack: false))
                continue;
            Conclude();
            problem.Slacken(2 * problem.Tether.Distance(problem.Anchor.Point), _stretch.Slopes);
            idleRuns += before - problem.AnchorValue > Wanted ? 0 : 1;
            if (problem.Declared is null || (idleRuns == 2 && scaler.Metric.Rank == problem.Dimension))
                scaler.UseSlopes(_stretch.Slopes);
            stepLength = StepThatChanges(1e3 * Math.Pow(1e3, idleRuns) * Wanted, stepLength);
        }

        if (!Budget.Stopped && IsSurelyFeasible && double.IsInfinity(problem.Best.Gap) && problem.Best.Value < -1e10 * problem.FirstSize && problem.Tether.IsFarOut(problem.Best.Point, 1e6))
            Budget.Stop(SolveStatus.Unbounded);

        // The cuts may give some bound for no further evaluations, which is worth having where it is quick.
        if (Budget.Status == SolveStatus.EvaluationLimit && problem.Cuts.Count > problem.Dimension && problem.Dimension <= QuickProofLimit)
            _proof.Attempt(double.PositiveInfinity);
    }

    /// <summary>One run of the r-algorithm, until it has nothing more to give.</summary>
    /// <param name="stepLength">The first step.</param>
    /// <param name="mayPause">Whether to return if the constraints look as if they cannot be met.</param>
    private void Descend(double stepLength, bool mayPause)
    {
        StartFromAnchor(stepLength);
        _pace.Reset(problem.AnchorValue);
        for (int wait = 0, attempts = 0; !_pace.IsSpent && RunStretch();)
        {
            double spread = _stretch.Spread;
            _firstSpread = _firstSpread > 0 ? _firstSpread : spread;
            _noise = _stretch.Noise + (problem is { Declared: { } oracle, SeeksFeasibility: false } ? RoundingEstimate.At(oracle, problem.Anchor.Point, spread / 1e3) : 0);
            _pace.Observe(problem.AnchorValue, spread, Math.Max(4 * _noise, Vanishing));
            if (spread <= 1e-6 * _firstSpread && (problem.Constraints.Exists || Math.Abs(problem.AnchorValue) <= 1e3 * spread))
                _stretch.VisitSnapped();
            if (IsRipe(spread) && wait-- <= 0)
            {
                if (!problem.SeeksFeasibility && (IsProofDear || (attempts + (problem.Dimension > 50 ? 1 : 0)) % 3 == 1))
                {
                    Budget.Stage = SolveStage.Prove;
                    _proof.Surround(_dilation.Metric, _dilation.Step, Wanted);
                }

                _proof.Attempt(problem.SeeksFeasibility ? double.PositiveInfinity : 1e4 * Wanted);
                wait = (attempts++ / 2) + (IsProofDear ? 3 : 0);
            }

            problem.Box.LowerWalls(_stretch.ObjectiveSlopes);
            if (problem.SeeksFeasibility || !AdjustPenalty(stepLength))
                continue;
            if (mayPause && !problem.Best.IsFeasible && penalty.Raises >= 3)
                return;
            _pace.Reset(problem.AnchorValue);
        }
    }

    private void StartFromAnchor(double stepLength)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        problem.PenalisedGradient(problem.Anchor, gradient);
        _dilation.Start(problem, scaler.Metric, problem.Anchor.Point, problem.AnchorValue, gradient, stepLength);
        _reach = stepLength + problem.Tether.Distance(problem.Anchor.Point);
    }

    /// <summary>Makes about n evaluations. Returns whether the run can go on.</summary>
    private bool RunStretch()
    {
        Budget.Stage = SolveStage.Finish;
        _stretch.Begin();
        for (int steps = 0; steps < 6 + (2 * scaler.Metric.Rank / 3); steps++)
        {
            _dilation.Iterate(-problem.Abyss);
            _stretch.Observe(_dilation.Gradient);
            if (Budget.Stopped || _dilation.IsStuck || problem.HasDiverged || (problem.SeeksFeasibility && problem.Best.IsFeasible))
                return false;
        }

        return true;
    }

    /// <summary>Whether the cuts are close enough to prove the gap, and it is the bound that is lacking rather than a feasible point.</summary>
    private bool IsRipe(double spread) => problem.SeeksFeasibility
        ? spread <= 0.01 * problem.AnchorValue
        : spread <= Wanted / (IsProofDear ? 10 : 1) && problem.AnchorValue - problem.Best.LowerBound > 0.75 * Wanted;

    /// <summary>Raises the penalty if the steps settle outside the feasible set, and lowers it if they creep along its edge. Returns whether it did either.</summary>
    private bool AdjustPenalty(double stepLength)
    {
        if (problem.Tether.Distance(problem.Anchor.Point) > 100 * (_reach + problem.Tether.Distance(problem.Best.Point)) && penalty.Raise(10, goBack: true))
        {
            // Out there a stiffer penalty would only settle on some far part of the feasible set, where rounding is coarse.
            StartFromAnchor(stepLength);
            return true;
        }

        penalty.Track(_stretch.ObjectiveSlopes);
        if (penalty.IsExhausted)
            return false;
        if (problem.Penalty * problem.Anchor.Violation > Math.Max(_stretch.Spread, 0.1 * Wanted) && _stretch.LeastViolation > 0.5 * problem.Anchor.Violation)
            return penalty.Raise(4, goBack: false);
        return _pace.IsCreeping && penalty.Relax();
    }

    /// <summary>Minimises the violation alone, until a point is feasible or the cuts prove that none is.</summary>
    private void SeekFeasibility(double stepLength)
    {
        problem.SeeksFeasibility = true;
        for (int run = 0; run < MaxIdleRuns && !Budget.Stopped && !problem.Best.IsFeasible; run++)
        {
            problem.Reanchor(problem.Best.Point);
            Descend(StepThatChanges(problem.AnchorValue, stepLength), mayPause: false);
            if (Budget.Stopped || problem.Best.IsFeasible)
                break;
            _stretch.VisitSnapped();
            _proof.Attempt(double.PositiveInfinity);
            problem.Settle(problem.Anchor.Point);
            problem.Constraints.IsLoose = problem.Best.IsFeasible;
        }

        problem.SeeksFeasibility = false;
        problem.Reanchor(problem.Best.Point);
        if (!problem.Best.IsFeasible)
            Budget.Stop(SolveStatus.Stalled);
    }

    /// <summary>When steps have stopped helping: takes the last chances to prove the gap, and accepts it if it is down to rounding.</summary>
    private void Conclude()
    {
        if (Budget.Stopped)
            return;
        Budget.Stage = SolveStage.Prove;
        _stretch.VisitSnapped();
        if (problem.Anchor.Violation > 0 && (problem.Constraints.IsLoose || problem.Penalty * problem.Anchor.Violation <= Wanted))
            problem.Settle(problem.Anchor.Point);
        if (HasFallenIntoRounding(1e10) && IsSurelyFeasible)
            Budget.Stop(SolveStatus.Unbounded);
        if (HasFallenIntoRounding(1e6))
            return;
        OwnCut.Conclude(problem, problem.Anchor);
        double before = problem.AnchorValue;
        int probes = problem.Dimension > QuickProofLimit ? 2 : 10 + Math.Min(2 * problem.Dimension, 40);
        for (int probe = 0; !Budget.Stopped; probe++)
        {
            _proof.Reset();
            _proof.Attempt(probe == 0 ? double.PositiveInfinity : 1e4 * Wanted);
            problem.Judge.StopAtFloor(_proof.Floor, _proof.Allowance);
            if (probe == probes || before - problem.AnchorValue > Wanted || !_proof.Probe(Wanted))
                break;
        }
    }

    /// <summary>
    /// Whether the value has fallen by this factor and then been stopped by rounding. A curved valley that falls for ever ends
    /// so, long before overflow, and the floor there is no sign of a minimum.
    /// </summary>
    private bool HasFallenIntoRounding(double factor) => problem.AnchorValue < -factor * problem.FirstSize && _noise > 1e-7 * -problem.AnchorValue;

    /// <summary>The step that changes the value by about <paramref name="change"/>, at the anchor's slope.</summary>
    private double StepThatChanges(double change, double otherwise)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        Span<double> scaled = _scaled.AsSpan(0, scaler.Metric.Rank);
        problem.PenalisedGradient(problem.Anchor, gradient);
        scaler.Metric.PullBack(scaled, gradient);
        double step = change / Vectors.Norm(scaled);
        return step is > 0 and < double.PositiveInfinity ? step : otherwise;
    }
}

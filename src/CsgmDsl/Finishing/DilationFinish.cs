using System.Runtime.CompilerServices;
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

    /// <summary>Stretches in which neither the anchor nor the spread falls before a run is given up.</summary>
    private const int MaxIdleStretches = 30;

    private const int MaxRaises = 40;

    private readonly SpaceDilation _dilation = new();
    private readonly Stretch _stretch = new(problem);
    private readonly CutProof _proof = new(problem, scaler.Metric, solver);
    private double[] _gradient = [];
    private double[] _scaled = [];
    private double _firstSpread;
    private double _noise;
    private double _leastViolation;

    private Budget Budget => problem.Budget;

    /// <summary>The gap to aim for. At a value of exactly zero, where a relative tolerance means nothing, it is the rounding of the first rounding.</summary>
    private double Wanted => Math.Max(Math.Max(Budget.ToleranceAt(problem.AnchorValue), 4 * _noise), problem.AnchorValue == 0 ? Vanishing : 0);

    private double Vanishing => 16 * Rounding.Epsilon * Rounding.Epsilon * Math.Max(_firstSpread, problem.FirstSize);

    public void Run(double stepLength)
    {
        problem.Cuts.Start(problem.Dimension, problem.Constraints.Exists);
        problem.Cuts.Add(problem.Anchor);
        (_firstSpread, _noise) = (0, 0);
        _proof.Reset();
        bool soughtFeasibility = false;
        for (int idleRuns = 0; idleRuns < MaxIdleRuns && !Budget.Stopped;)
        {
            double before = problem.AnchorValue;
            Descend(stepLength, mayPause: !soughtFeasibility);
            if (!problem.Best.IsFeasible && !soughtFeasibility)
            {
                soughtFeasibility = true;
                SeekFeasibility(stepLength);
                continue;
            }

            if (problem.HasDiverged)
            {
                if (penalty.Raises >= MaxRaises)
                    break;
                if (!penalty.Raise(1e3, goBack: true))
                    Budget.Stop(SolveStatus.Unbounded);
                continue;
            }

            if (penalty.Raises < MaxRaises && problem.Anchor.Violation * problem.Penalty > 100 * Wanted && penalty.Raise(10, goBack: false))
                continue;
            Conclude();
            idleRuns += before - problem.AnchorValue > Wanted ? 0 : 1;
            if (problem.Declared is null || (idleRuns == 2 && scaler.Metric.Rank == problem.Dimension))
                scaler.UseSlopes(_stretch.Slopes);
            stepLength = StepThatChanges(1e3 * Math.Pow(1e3, idleRuns) * Wanted, stepLength);
        }

        if (Budget.Status == SolveStatus.EvaluationLimit && problem.Cuts.Count > problem.Dimension)
            _proof.Attempt(double.PositiveInfinity);
    }

    /// <summary>One run of the r-algorithm, until it has nothing more to give.</summary>
    /// <param name="stepLength">The first step.</param>
    /// <param name="mayPause">Whether to return if the constraints look as if they cannot be met.</param>
    private void Descend(double stepLength, bool mayPause)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        problem.PenalisedGradient(problem.Anchor, gradient);
        _dilation.Start(problem, scaler.Metric, problem.Anchor.Point, problem.AnchorValue, gradient, stepLength);
        (double leastSpread, double lowest, int idle, int quiet, int wait, int attempts) = (double.PositiveInfinity, problem.AnchorValue, 0, 0, 0, 0);
        _leastViolation = double.PositiveInfinity;
        while (idle < MaxIdleStretches && quiet < 3 && RunStretch())
        {
            double spread = _stretch.Spread;
            _firstSpread = _firstSpread > 0 ? _firstSpread : spread;
            _noise = _stretch.Noise + (problem is { Declared: { } oracle, SeeksFeasibility: false } ? RoundingEstimate.At(oracle, problem.Anchor.Point, spread / 1e3) : 0);
            idle = spread < 0.5 * leastSpread || problem.AnchorValue < lowest - (4 * _noise) - (0.01 * spread) ? 0 : idle + 1;
            quiet = spread <= 4 * _noise || (problem.AnchorValue == 0 && spread <= Vanishing) ? quiet + 1 : 0;
            (leastSpread, lowest) = (Math.Min(leastSpread, spread), problem.AnchorValue);
            if (spread <= 1e-6 * _firstSpread && (problem.Constraints.Exists || Math.Abs(problem.AnchorValue) <= 1e3 * spread))
                _stretch.VisitSnapped();
            if (IsRipe(spread) && wait-- <= 0)
            {
                _proof.Attempt(problem.SeeksFeasibility ? double.PositiveInfinity : 1e4 * Wanted);
                wait = attempts++ / 2;
            }

            problem.Box.LowerWalls(_stretch.ObjectiveSlopes);
            if (problem.SeeksFeasibility || !AdjustPenalty())
                continue;
            if (mayPause && !problem.Best.IsFeasible && penalty.Raises >= 3)
                return;
            (leastSpread, lowest, idle, quiet) = (double.PositiveInfinity, problem.AnchorValue, 0, 0);
        }
    }

    /// <summary>Makes about n evaluations. Returns whether the run can go on.</summary>
    [MethodImpl(Jit.Hot)]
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
        : spread <= Wanted && problem.AnchorValue - problem.Best.LowerBound > 0.75 * Wanted;

    /// <summary>Raises the penalty if the steps are settling at a distance from the feasible set. Returns whether it did.</summary>
    private bool AdjustPenalty()
    {
        penalty.Track(_stretch.ObjectiveSlopes);
        (double least, double most) = _stretch.Violation;
        bool settled = least > 0.7 * _leastViolation && (least > 0.5 * most || least > 2 * _leastViolation);
        _leastViolation = least;
        if (!settled || problem.Anchor.Violation < 0.3 * least || penalty.Raises >= MaxRaises || !penalty.Raise(5, goBack: false))
            return false;
        _leastViolation = double.PositiveInfinity;
        return true;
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
            if (problem.Constraints.Loosen())
                problem.Visit(problem.Best.Point);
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
        if (problem.Anchor.Violation > 0 && problem.Constraints.Loosen())
            problem.Visit(problem.Anchor.Point);
        OwnCut.Conclude(problem);
        double before = problem.AnchorValue;
        int probes = problem.Dimension > 200 ? 2 : 10 + Math.Min(2 * problem.Dimension, 40);
        for (int probe = 0; !Budget.Stopped; probe++)
        {
            _proof.Reset();
            _proof.Attempt(probe == 0 ? double.PositiveInfinity : 1e4 * Wanted);
            Budget.StopIfProved(Math.Max(_proof.Floor, problem.Best.Value == 0 ? Math.Min(Vanishing, RoundingEstimate.FloorFactor * _proof.Allowance) : 0));
            if (probe == probes || before - problem.AnchorValue > Wanted || !_proof.Probe(Wanted))
                break;
        }
    }

    /// <summary>The step that changes the value by about <paramref name="change"/>, at the anchor's slope.</summary>
    private double StepThatChanges(double change, double otherwise)
    {
        Span<double> gradient = Arrays.Reserve(ref _gradient, problem.Dimension);
        Span<double> scaled = Arrays.Reserve(ref _scaled, scaler.Metric.Rank);
        problem.PenalisedGradient(problem.Anchor, gradient);
        scaler.Metric.PullBack(scaled, gradient);
        double step = change / Vectors.Norm(scaled);
        return step is > 0 and < double.PositiveInfinity ? step : otherwise;
    }
}

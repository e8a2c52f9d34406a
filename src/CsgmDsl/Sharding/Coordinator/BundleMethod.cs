using CsgmDsl.CompilerServices;
using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>
/// The finish over shards: a proximal bundle method whose model holds the rows that matter exactly, and cuts for the rest.
/// </summary>
/// <remarks>
/// Each round tries the minimiser of the model plus a quadratic term, and the shards answer with the rows that the model had wrong there.
/// While the centre is far from the minimum no row of a long sum is asked for, and the steps are Newton's or quasi-Newton steps.
/// The model without its quadratic term lies under the objective, and its minimum is the bound.
/// </remarks>
internal sealed class BundleMethod(Rounds rounds, Bundle bundle, Curvature curvature, ReducedProblem reduced, Judge judge, Budget budget)
{
    /// <summary>A trial point becomes the centre if it gains this share of what the model predicted.</summary>
    private const double Descent = 0.1;

    /// <summary>The factor by which a step that the model foresaw lowers the proximal weight.</summary>
    private const double Relaxation = 30;

    private const double LeastWeight = 1e-9;

    /// <summary>A predicted gain of this many tolerances is small enough to try for a proof.</summary>
    private const double NearlyDone = 100;

    /// <summary>The shares of the tolerance to which the model is solved. A Newton step must also bring the gradient near zero.</summary>
    private const double ProofAccuracy = 0.1, NewtonAccuracy = 1e-3;

    /// <summary>Rows of long sums are asked for once a step would move no more than this share of them across their kinks.</summary>
    private const double CrossingShare = 0.25;

    /// <summary>Rounds without rows of long sums, at most.</summary>
    private const int MaxApproachRounds = 30;

    /// <summary>After this many steps in a row that met no curvature, the model is tested for a ray.</summary>
    private const int RaySuspicion = 3;

    /// <summary>A ray along which the objective falls by this many times its size shows it unbounded.</summary>
    private const double FarDown = 1e30;

    private readonly Census _census = rounds.Census;
    private readonly Quotas _quotas = new(rounds.Census);
    private bool _keepsKinked;
    private bool _keepsCurved;
    private bool _asksNearest = true;
    private long _rowsAtPlainStep = -1;
    private int _approachRounds;
    private int _foreseenSteps;
    private int _failedProofs;

    /// <summary>What clashes, if the judge accepted a Farkas certificate.</summary>
    public Conflict? Conflict { get; private set; }

    private Evaluation Centre => bundle.Centre;

    private Reading Best => judge.Best;

    /// <summary>Whether any row of a sum is folded.</summary>
    private bool IsFolded => Centre.Kinked is not null || Centre.Curved is not null;

    private double Small =>
        Math.Max(NearlyDone * budget.ToleranceAt(Centre.Value), Tolerances.FloorShare / Rounding.Epsilon * Centre.Noise);

    /// <param name="first">A point to try before any model is built, or null.</param>
    public void Run(double[]? first)
    {
        (_keepsKinked, _keepsCurved) = (_census.KeptShare == 1, _quotas.KeepsAllCurved || !Centre.IsUsable);
        if (first is not null && !TryVisit(Step.To(first)))
            return;

        // If that point was no better, the centre has yet to be probed for its Hessian.
        if (Centre.Curved is not null && Centre.IsUsable && !curvature.HasHessian && !TryVisit(Step.To(Centre.Point)))
            return;
        curvature.Guess(Centre.Value);
        budget.Stage = SolveStage.Finish;

        // A cutting-plane model in n unknowns can take some n rounds to gain anything.
        int patience = (4 * _census.Dimension) + 30;
        (double lastValue, double lastBound) = (double.PositiveInfinity, double.NegativeInfinity);
        double lastViolation = double.PositiveInfinity;
        for (int idle = 0; idle < patience && NextStep() is { } step && TryVisit(step); idle++)
        {
            double enough = Descent * Math.Max(budget.ToleranceAt(Best.Value), Centre.Noise);
            bool gained = judge.HasFeasiblePoint ? Best.Value < lastValue - enough : Best.MaxViolation < (1 - Descent) * lastViolation;
            if (!gained && !(judge.LowerBound > lastBound + enough))
                continue;
            (lastValue, lastBound, lastViolation) = (judge.HasFeasiblePoint ? Best.Value : lastValue, judge.LowerBound, Best.MaxViolation);
            idle = -1;
        }

        if (double.IsNaN(Best.Value))
            budget.Stop(SolveStatus.NumericalFailure);
    }

    /// <summary>Proves what can be proved, and returns the next point to try, or null if the solve is over.</summary>
    private Step? NextStep()
    {
        bool proves = !IsFolded || (_foreseenSteps > 0 && (_foreseenSteps % RaySuspicion == 0 || (_keepsKinked && Centre.Curved is null)));

        // With nothing folded, the model's own minimiser is the best guess. It is not tried twice with the same rows: where the minimisers
        // are many it may lie too far out to be of use, and a proximal step finds a near one.
        if (proves && Prove() == ConicOutcome.Optimal && !IsFolded && !budget.Stopped && rounds.Kept.Count != _rowsAtPlainStep)
        {
            _rowsAtPlainStep = rounds.Kept.Count;
            return StepToSolution();
        }

        if (budget.Stopped || ProximalStep() is not { } step)
            return null;
        if (!_keepsKinked && IsNear(step))
        {
            _keepsKinked = true;
            bundle.KeepCentreOnly();
        }

        if (!Centre.IsFeasible || step.Gain > Small || (Centre.Kinked is not null && rounds.Kept.SumSize == 0 && _asksNearest))
            return step;
        if (!proves)
            Prove();
        if (budget.Stopped)
            return null;

        // The steps have become short and still nothing is proved. Either the quadratic term holds them back, or folded rows have kinks
        // here.
        curvature.Weight = Math.Max(curvature.Weight / Relaxation, LeastWeight);
        if (++_failedProofs > 2 && Centre.Curved is not null)
            (_keepsCurved, curvature.HessianWeight) = (true, Math.Max(curvature.HessianWeight / Relaxation, LeastWeight));
        return step;
    }

    /// <summary>
    /// With m white rows, a change in slope over √m is about the share of them that change side. Unlike the value, that ignores outliers.
    /// </summary>
    private bool IsNear(Step step) =>
        ++_approachRounds > MaxApproachRounds || (Centre.IsFeasible && step.Gain <= Small)
        || curvature.Pull(Centre.Point, step.Point) <= CrossingShare * _census.KeptShare * Math.Sqrt(_census.Count(Terms.IsKinkedSum));

    private Step? ProximalStep()
    {
        // Numerical trouble in the model is most often a step that is far too long.
        for (int attempt = 0; attempt < 3; attempt++, curvature.Weight *= Relaxation * Relaxation)
        {
            double accuracy = Centre.Curved is null ? ProofAccuracy : NewtonAccuracy;
            ConicOutcome outcome = FollowUp(reduced.Solve(bundle, curvature.Rows(), accuracy));
            if (budget.Stopped)
                return null;
            if (outcome is ConicOutcome.Optimal or ConicOutcome.Unproved && StepToSolution() is { } step)
                return step;
        }

        return null;
    }

    private Step? StepToSolution() =>
        reduced.Point is { } x ? new Step(x, Centre.Value - reduced.Read(x).Value, reduced.LowerModel(x)) : null;

    private ConicOutcome Prove()
    {
        // Without a tangent at the centre, the model leaves the folded rows out altogether.
        if (!Centre.IsUsable)
            return ConicOutcome.Unproved;
        ConicOutcome outcome = FollowUp(reduced.Solve(bundle, [], ProofAccuracy));
        if (outcome is not (ConicOutcome.Optimal or ConicOutcome.Unproved))
            return outcome;
        reduced.OfferMultipliers(judge);

        // A gap that is within the tolerance only because of a constant is left for later rounds to narrow.
        bool isAtFloor = (outcome == ConicOutcome.Optimal || judge.IsZeroToRounding) && Best.Value - judge.LowerBound <= judge.Floor;
        if (budget.AcceptsProof)
            judge.TryClose(isAtFloor ? Standard.Floor : Standard.Strict);
        return outcome;
    }

    /// <summary>A clash among some of the constraints is a clash among all. A ray of the model must be tried on the shards.</summary>
    private ConicOutcome FollowUp(ConicOutcome outcome)
    {
        if (outcome == ConicOutcome.Infeasible)
        {
            if (!double.IsNaN(reduced.Judge.Best.Value))
                rounds.Visit(reduced.Judge.Best.Point.ToArray());
            Conflict = reduced.OfferFarkas(judge);
        }
        else if (outcome == ConicOutcome.Unbounded && judge.HasFeasiblePoint && Centre.IsUsable)
        {
            double fall = FarDown * (1 + Math.Abs(Best.Value));
            double[] far = new double[Centre.Point.Length];
            Vectors.Combine(far, Best.Point, fall / Math.Abs(reduced.Judge.Ray.Slope), reduced.Solver.Recession.Ray);
            if (Vectors.FirstNonFinite(far) < 0 && rounds.Visit(rounds.Clamped(far)) is { } there && there.Value < -fall / 2)
                rounds.OfferDivergence(there);
        }

        return outcome;
    }

    private bool TryVisit(Step step)
    {
        if (rounds.Kept.SumSize > _quotas.Capacity)
        {
            rounds.Kept.ForgetSums();
            _quotas.Reset();
            _asksNearest = true;
        }

        bool recuts = (_keepsKinked && _census.Any(Terms.IsKinkedSum)) || (_keepsCurved && _census.Any(Terms.IsCurvedSum));
        bool alongStep = !_asksNearest && Centre.IsUsable;
        double[][] probes = _census.Any(Terms.IsCurvedSum) && !_quotas.KeepsAllCurved ? curvature.Probes(step.Point, Centre) : [];
        long keptBefore = rounds.Kept.Count;
        var plan = new RoundPlan(Quota, alongStep ? Centre.Point : [], recuts ? bundle.All : [], probes);
        if (rounds.Visit(step.Point, plan) is not { } trial)
            return false;
        if (alongStep)
            _quotas.Grow(rounds.Replies);

        double allowed = Math.Max(Descent * step.Gain, budget.ToleranceAt(Centre.Value));
        bool wasForeseen = trial.Value - step.LowerModel <= allowed && trial.IsFeasible;
        _foreseenSteps = wasForeseen ? _foreseenSteps + 1 : 0;
        _asksNearest = !_keepsKinked || (!wasForeseen && rounds.Kept.Count == keptBefore);
        _keepsCurved |= !trial.IsUsable;
        Learn(step, trial);
        return !budget.Stopped;
    }

    private int Quota(int shard, int part) =>
        _census.Parts[part].Term.Kind != TermKind.Sum || (Terms.IsKinkedSum(_census.Parts[part]) ? _keepsKinked : _keepsCurved)
            ? _quotas[shard, part]
            : 0;

    /// <summary>Makes a serious or a null step, and corrects the quadratic term.</summary>
    private void Learn(Step step, Evaluation trial)
    {
        bool isFromModel = !double.IsNaN(step.LowerModel);
        bool descends = trial.Value <= Centre.Value - (Descent * Math.Max(step.Gain, 0));
        bool isSerious = trial.IsUsable && (!Centre.IsUsable || (isFromModel && !Centre.IsFeasible) || descends);
        if (isFromModel && Centre.IsUsable)
            Reweigh(step, trial, isSerious);
        if (isSerious)
            curvature.Measure(trial);
        if (isSerious && Centre.Value - trial.Value > Small)
            (_failedProofs, curvature.HessianWeight) = (0, 1);
        bundle.Add(trial, isSerious);
    }

    private void Reweigh(Step step, Evaluation trial, bool isSerious)
    {
        if (!_keepsKinked && trial.IsUsable)
        {
            curvature.Learn(Centre, trial);
            if (Centre.Curved is null || isSerious)
            {
                curvature.Weight = 1;
                return;
            }
        }

        // The weight at which the quadratic term would have matched the rise of the rows that are still folded.
        (double proximal, double hessian) = curvature.Energies(Centre.Point, trial.Point);
        double kinked = Rise(Centre.Kinked, trial.Kinked, trial.Point);
        double matching = !trial.IsUsable
            ? double.PositiveInfinity
            : (kinked + (isSerious ? 0 : Rise(Centre.Curved, trial.Curved, trial.Point) - hessian)) / proximal;
        double weight = curvature.Weight;
        if (!(proximal > 0))
            return;
        if (isSerious)
            weight = Math.Max(Math.Min(matching, Relaxation * weight), weight / Relaxation);
        else if (step.Gain > Small || !trial.IsUsable)
            weight = Math.Max(weight, Math.Min(matching, (2 * weight) + (Math.Abs(step.Gain) / proximal / Descent)));
        curvature.Weight = Math.Max(weight, LeastWeight);
    }

    /// <summary>How far some folded rows lie above their tangent at the centre.</summary>
    private double Rise(Cut? tangent, Cut? there, double[] point) => tangent is null || there is null
        ? 0
        : there.Value - tangent.Value - point.Select((element, j) => tangent.Slope[j] * (element - Centre.Point[j])).Sum();

    /// <summary>A point to try.</summary>
    /// <param name="Point">The point.</param>
    /// <param name="Gain">How far the model, with its quadratic term, lies under the centre there.</param>
    /// <param name="LowerModel">The model there without that term, or NaN if the point is not a model's.</param>
    private readonly record struct Step(double[] Point, double Gain, double LowerModel)
    {
        public static Step To(double[] point) => new(point, Gain: 0, LowerModel: double.NaN);
    }
}

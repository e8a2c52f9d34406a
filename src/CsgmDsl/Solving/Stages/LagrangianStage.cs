using CsgmDsl.Methods.Csgi;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using static CsgmDsl.Solving.Stages.LagrangianSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>Under constraints, in O(n) memory: rounds of CSGI on an augmented Lagrangian, whose multipliers move along with it.</summary>
/// <remarks>
/// Without a learnt metric, a subgradient method cannot slide along the thousands of steep kinks of an exact penalty. The function
/// changes at every step here, so the step size is judged by how the point moves rather than by values: it is steered towards the
/// ratio of the point's movement to the multipliers', at which neither waits for the other.
/// </remarks>
internal sealed class LagrangianStage(
    ProblemData problem, Evaluator evaluator, Budget budget, SubgradientProof proof, Metric metric, ConjugateSubgradient method)
{
    private readonly ScaledFunction _scaled = new(evaluator, problem.Box, metric);
    private readonly AugmentedLagrangian _multipliers = new();
    private readonly Sample _start = new();
    private double[] _point = [];
    private double[] _direction = [];
    private double _step;
    private double _firstSlope;

    /// <summary>The penalty parameter times the step. It must stay under one over the square of the constraints' overlap.</summary>
    private double _coupling;

    private BestSample Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    public void Run(double stepSize)
    {
        Merit.UseExactPenalty(1);
        _coupling = MaxCoupling;
        _multipliers.Reset(problem.Constraints.RowCount);
        _start.CopyFrom(evaluator.Centre);

        // The first step was probed under the exact penalty, whose kinks can make it far too short.
        Span<double> slope = Arrays.Reserve(ref _direction, problem.Dimension);
        Vectors.Multiply(slope, _start.Gradient, metric.Units);
        _firstSlope = Vectors.Norm(slope);
        double natural = FirstDrop * evaluator.ValueScale / _firstSlope / _firstSlope;
        _step = Math.Max(stepSize, double.IsFinite(natural) ? natural : 0) is double step and > 0 ? step : 1;
        for (int length = FirstRound, idle = 0; idle < CsgiSettings.MaxIdleSweeps && !budget.Stopped;)
        {
            (bool wasFeasible, double value, double infeasibility) = (Best.IsFeasible, Best.Value, Best.Infeasibility);
            Sweep(length);
            bool gained = wasFeasible
                ? value - Best.Value > budget.ToleranceAt(Best.Value)
                : Best.IsFeasible || Best.Infeasibility < 0.5 * infeasibility;
            idle += gained ? 0 : 1;
            length = Math.Min(CsgiSettings.RoundGrowth * length, CsgiSettings.LongestRound);
        }

        Merit.UseExactPenalty(1);
        if (!budget.Stopped)
            proof.OfferCut(_start);
    }

    private void Sweep(int length)
    {
        double lastMove = 0;
        for (int round = 1, calm = 0; calm < CalmRounds && _coupling > LeastCoupling && !budget.Stopped; round++)
        {
            _multipliers.Margin *= MarginDecay;
            (double move, double path, int reversals) = RunRound(length);
            if (Best is { IsFeasible: true, MaxViolation: 0 } && Best.Value < evaluator.DivergenceLevel)
                proof.OfferDivergence();
            bool swings = reversals > length / StepsPerReversal;
            if (!(path <= BlowUp * (lastMove + (length * _step * (_firstSlope + Vectors.Norm(_scaled.OriginGradient))))))
            {
                // The round blew up. Either the objective's curvature or the constraints' overlap may be to blame.
                (_step, _coupling) = (BlowUpStep * _step, BlowUpCoupling * _coupling);
                _multipliers.Undo();
                continue;
            }

            double change = Math.Abs(_start.Value - evaluator.Last.Value);
            _start.CopyFrom(evaluator.Last);
            (double dualMove, double total) = _multipliers.Mark(problem.Constraints.Weights);
            bool isQuiet = change <= CsgiSettings.QuietShare * budget.ToleranceAt(_start.Value);
            bool isTravelling = move > StraightPath * path && dualMove == 0;
            calm = isQuiet && !isTravelling ? calm + 1 : 0;
            if ((calm > 0 || round % RoundsPerRepair == 0 || budget.Remaining < RoundsPerRepair * length) && !TryRepair())
                AimInside(total);

            if (swings)
            {
                // The steps overshoot. Shortening them must not raise the penalty parameter, which may be the cause.
                (_step, _coupling) = (StepShrink * _step, StepShrink * _coupling);
            }
            else
            {
                double balanced = Math.Sqrt(_coupling) * move / dualMove;
                _step *= double.IsNaN(balanced) ? 1 : Math.Clamp(Math.Sqrt(balanced / _step), StepShrink, StepGrowth);
                _coupling = Math.Min(MaxCoupling, CouplingGrowth * _coupling);
            }

            lastMove = move;
        }
    }

    /// <summary>
    /// Sets a margin that covers the present violations, unless it would cost most of what the best feasible point can gain.
    /// </summary>
    private void AimInside(double multiplierTotal)
    {
        double margin = (2 * _multipliers.Excess) + _multipliers.Margin;
        if (margin * multiplierTotal < MarginCost * (Best.IsFeasible ? Best.Value - _start.Value : AssumedGap * Math.Abs(_start.Value)))
            _multipliers.Margin = margin;
    }

    /// <summary>
    /// Returns how far the round ended from its start, the length of its path, NaN after an overflow, and how often the subgradient turned
    /// back.
    /// </summary>
    private (double Move, double Path, int Reversals) RunRound(int length)
    {
        problem.Declared!.Point.Set(_start.Point);
        problem.Constraints.Renormalise(metric.Units, slack: WeightSlack, softens: true);
        _multipliers.Penalty = _coupling / _step;
        Merit.UseLagrangian(_multipliers);
        if (!double.IsFinite(evaluator.Visit(_start.Point)))
            return (double.NaN, double.NaN, 0);
        _scaled.Centre(evaluator.Last);
        method.Start(_scaled, CsgiSettings.ConstantStep, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, _step);
        Span<double> previous = Arrays.Cleared(ref _point, _scaled.Dimension);
        Span<double> lastGradient = Arrays.Reserve(ref _direction, _scaled.Dimension);
        (double path, int reversals) = (0, 0);
        for (int k = 0; k < length && !budget.Stopped; k++)
        {
            _multipliers.Excess = 2 * k == length ? 0 : _multipliers.Excess;
            int overflows = method.Restarts.FunctionValue;
            method.Gradient.CopyTo(lastGradient);
            method.Iterate();
            if (method.Restarts.FunctionValue > overflows)
                return (double.NaN, double.NaN, 0);
            reversals += Vectors.Dot(lastGradient, method.Gradient) < 0 ? 1 : 0;
            _scaled.Project(method.Point);
            Vectors.AddScaled(previous, -1, method.Point);
            path += Vectors.Norm(previous);
            method.Point.CopyTo(previous);
        }

        return (Vectors.Norm(method.Point), path, reversals);
    }

    /// <summary>
    /// Looks for a feasible point near the round's end. The least violation is known to be zero, so Polyak's step applies. It
    /// overshoots every third time, which lands inside inequalities, while the exact steps in between land on an equality.
    /// </summary>
    private bool TryRepair()
    {
        Span<double> x = Arrays.Reserve(ref _point, problem.Dimension);
        Span<double> direction = Arrays.Reserve(ref _direction, problem.Dimension);
        Merit.UseExactPenalty(0);
        bool going = double.IsFinite(evaluator.Visit(_start.Point));
        for (int k = 0; k < RepairSteps && going && !IsFeasible(evaluator.Last); k++)
        {
            Sample from = evaluator.Last;
            Vectors.Multiply(direction, from.ViolationGradient, metric.Units);
            if (problem.Box.Exists)
                problem.Box.DropOutwardSlopes(from.Point, direction);
            double norm = Vectors.Norm(direction);
            Vectors.Multiply(direction, direction, metric.Units);
            Vectors.Combine(x, from.Point, -(k % 3 == 2 ? Overrelaxation : 1) * from.Violation / norm / norm, direction);
            going = norm > 0 && double.IsFinite(evaluator.Visit(x));
        }

        Merit.UseExactPenalty(1);
        return going && IsFeasible(evaluator.Last);
    }

    private bool IsFeasible(Sample sample) => evaluator.Functions.Feasibility.GradeOf(sample.Point, Grade.Rounded) >= Grade.Rounded;
}

using System.Runtime.CompilerServices;
using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;

namespace CsgmDsl.Finishing;

/// <summary>Above the dense limit CSGI works alone, in O(n) memory. It runs in rounds of one step size, and each round sets the next.</summary>
/// <remarks>
/// At a fixed step the iterates drift downhill while they scatter across the kinks, and the mean of a round's second half cancels
/// most of the scatter. So the next round starts from that mean. How far the mean value lies above the value at the mean tells
/// what the scatter costs: <see cref="StepControl"/> weighs that against the round's gain.
/// A slow drift can look like none, so once the step has dwindled the sweep is made again, with longer rounds.
/// </remarks>
internal sealed class LargeFinish(Problem problem, Scaler scaler, ConjugateSubgradient method)
{
    private const int MaxIdleSweeps = 2;

    /// <summary>The paper's thresholds, held level. Shrinking the step within a round would stop the drift along with the scatter.</summary>
    public static readonly Csgi Level = Csgi.Published with
    {
        StepSize = ParameterSequence.Constant(1),
        StepShrink = ParameterSequence.Constant(0.999),
        ThresholdShrink = ParameterSequence.Constant(0.999),
        NormThreshold = ParameterSequence.Constant(0.4).TimesFirstSubgradientNorm(),
        DistanceThreshold = ParameterSequence.Constant(1 / 0.7).TimesFirstSubgradientNorm(),
    };

    private readonly ScaledProblem _scaled = new(problem, scaler.Metric);
    private readonly Sample _start = new();
    private double[] _mean = [];
    private double[] _work = [];
    private double _step;
    private double _longestStep;

    private Budget Budget => problem.Budget;

    public void Run(double stepSize)
    {
        Budget.Stage = SolveStage.Csgi;
        problem.Box.Projects = true;
        _longestStep = _step = stepSize > 0 ? stepSize : 1;

        // Long rounds follow a slow drift further, but a sweep needs some sixty of them.
        int firstLength = (int)Math.Clamp(Budget.Remaining / 60, 100, 300);
        for (int length = firstLength, idle = 0; idle < MaxIdleSweeps && !Budget.Stopped; length = Math.Min(3 * length, 10_000))
        {
            double before = problem.AnchorValue;
            Sweep(length);
            if (!Budget.Stopped)
                OwnCut.Conclude(problem, problem.Last);
            idle += before - problem.AnchorValue > Budget.ToleranceAt(before) ? 0 : 1;
            _step *= Math.Max(30, Math.Pow(_longestStep / _step, 0.75));
        }
    }

    private void Sweep(int length)
    {
        _start.CopyFrom(problem.Anchor);
        var control = new StepControl();
        for (int round = 1; !Budget.Stopped; round++)
        {
            double before = problem.Penalised(_start);
            double scatter = RunRound(length);
            if (problem.HasDiverged)
            {
                Budget.Stop(SolveStatus.Unbounded);
                return;
            }

            double gain = before - problem.Penalised(problem.Last);
            bool lost = gain < -(2 * (before - problem.AnchorValue)) - (1e-3 * Math.Abs(before));
            if (!double.IsFinite(scatter) || (lost && !control.IsSettling(gain, scatter)))
            {
                // The step is so long that the round lost ground.
                _start.CopyFrom(problem.Anchor);
                _step *= control.Retreat();
                if (method.IsStationary || _step < 1e-290)
                    return;
                continue;
            }

            _start.CopyFrom(problem.Last);
            _longestStep = Math.Max(_longestStep, _step);
            double activity = Math.Abs(gain) + Math.Abs(scatter);
            _step *= control.Next(_step, gain, scatter, mayHold: Budget.Remaining > 20 * length);
            if (activity <= Math.Max(0.1 * Budget.ToleranceAt(before), 64 * Rounding.Epsilon * Math.Abs(before)) && !control.IsClimbing)
                return;
            if (round % 8 == 0 && (problem.Box.Exists || problem.Best.Value < 1e-9 * problem.FirstSize))
                OwnCut.Conclude(problem, problem.Last);
        }
    }

    /// <summary>Ends by evaluating the mean point, and returns how far the mean value lies above it.</summary>
    [MethodImpl(Jit.Hot)]
    private double RunRound(int length)
    {
        _scaled.Centre(_start);
        method.Start(_scaled, Level, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, _step);
        Span<double> mean = Arrays.Cleared(ref _mean, _scaled.Dimension);
        (double total, int count) = (0, 0);
        for (int k = 0; k < length; k++)
        {
            if (Budget.Stopped || problem.HasDiverged || method.IsStationary)
                return double.NaN;
            method.Iterate();
            _scaled.Project(method.Point);
            if (2 * k < length)
                continue;
            Vectors.AddScaled(mean, 1, method.Point);
            (total, count) = (total + (method.Value - _scaled.OriginValue), count + 1);
        }

        Vectors.Scale(mean, 1.0 / count);
        return (total / count) - (_scaled.Evaluate(mean, Arrays.Reserve(ref _work, mean.Length)) - _scaled.OriginValue);
    }
}

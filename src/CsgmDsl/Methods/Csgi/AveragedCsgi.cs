using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using static CsgmDsl.Methods.Csgi.CsgiSettings;

namespace CsgmDsl.Methods.Csgi;

/// <summary>
/// Projected CSGI with iterate averaging, in O(n) memory. It runs in rounds of one step size, and each round sets the next.
/// </summary>
/// <remarks>
/// At a fixed step the iterates drift downhill while they scatter across the kinks, and the mean of a round's second half cancels
/// most of the scatter. So the next round starts from that mean. How far the mean value lies above the value at the mean tells
/// what the scatter costs: <see cref="StepControl"/> weighs that against the round's gain.
/// A slow drift can look like none, so once the step has dwindled the sweep is made again, with longer rounds.
/// </remarks>
/// <param name="function">The function. Its subgradients must leave out the slopes that the box blocks.</param>
/// <param name="box">The bounds.</param>
/// <param name="metric">A diagonal change of variables.</param>
/// <param name="method">The iteration.</param>
/// <param name="limits">The limits.</param>
/// <param name="offerCut">Receives the evaluations whose cut may by itself prove a bound.</param>
internal sealed class AveragedCsgi(
    IMeritFunction function, Box box, Metric metric, ConjugateSubgradient method, ILimits limits, Action<Sample> offerCut)
{
    private readonly ScaledFunction _scaled = new(function, box, metric);
    private readonly Sample _start = new();
    private double[] _mean = [];
    private double[] _work = [];
    private double _step;
    private double _longestStep;

    /// <summary>Runs until it stops gaining, diverges or meets a limit. Its result is the function's centre.</summary>
    public void Run(double stepSize)
    {
        _longestStep = _step = stepSize > 0 ? stepSize : 1;

        int length = (int)Math.Clamp(limits.Remaining / RoundsPerSweep, ShortestRound, FirstRound);
        for (int idle = 0; idle < MaxIdleSweeps && !limits.Stopped; length = Math.Min(RoundGrowth * length, LongestRound))
        {
            double before = function.CentreValue;
            Sweep(length);
            if (function.HasDiverged)
                return;
            if (!limits.Stopped)
                offerCut(function.Last);
            idle += before - function.CentreValue > limits.ToleranceAt(before) ? 0 : 1;
            _step *= Math.Max(LeastRestartGrowth, Math.Pow(_longestStep / _step, RestartExponent));
        }
    }

    private void Sweep(int length)
    {
        _start.CopyFrom(function.Centre);
        var control = new StepControl();
        for (int round = 1; !limits.Stopped; round++)
        {
            double before = function.ValueOf(_start);
            double scatter = RunRound(length);
            if (function.HasDiverged)
                return;

            double gain = before - function.ValueOf(function.Last);
            bool lost = gain < -(2 * (before - function.CentreValue)) - (LostShare * Math.Abs(before));
            if (!double.IsFinite(scatter) || (lost && !control.IsSettling(gain, scatter)))
            {
                // The step is so long that the round lost ground.
                _start.CopyFrom(function.Centre);
                _step *= control.Retreat();
                if (method.IsStationary || _step < 1e-290)
                    return;
                continue;
            }

            _start.CopyFrom(function.Last);
            _longestStep = Math.Max(_longestStep, _step);
            double activity = Math.Abs(gain) + Math.Abs(scatter);
            _step *= control.Next(_step, gain, scatter, mayHold: limits.Remaining > RoundsToShrink * length);
            if (activity <= Math.Max(QuietShare * limits.ToleranceAt(before), ValueRounding * Math.Abs(before)) && !control.IsClimbing)
                return;
            if (round % RoundsPerCut == 0 && (box.Exists || function.Centre.Value < NearZero * function.ValueScale))
                offerCut(function.Last);
        }
    }

    /// <summary>Ends by evaluating the mean point, and returns how far the mean value lies above it.</summary>
    [MethodImpl(Jit.Hot)]
    private double RunRound(int length)
    {
        _scaled.Centre(_start);
        method.Start(_scaled, ConstantStep, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, _step);
        Span<double> mean = Arrays.Cleared(ref _mean, _scaled.Dimension);
        (double total, int count) = (0, 0);
        for (int k = 0; k < length; k++)
        {
            if (limits.Stopped || function.HasDiverged || method.IsStationary)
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

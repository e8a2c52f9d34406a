using CsgmDsl.Methods;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;

namespace CsgmDsl.Finishing;

/// <summary>Stage 3 above the dense limit: CSGI restarts from the best point, in O(n) memory.</summary>
internal sealed class LargeFinish(Problem problem, Scaler scaler, PenaltyControl penalty, ConjugateSubgradient method)
{
    private readonly ScaledProblem _scaled = new(problem, scaler.Metric);

    public void Run(double stepLength)
    {
        problem.Budget.Stage = SolveStage.Csgi;
        for (int run = 0; run < 100 && !problem.Budget.Stopped; run++, stepLength *= 0.7)
        {
            _scaled.Centre();
            method.Start(_scaled, Csgi.Published, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, 20 * stepLength / Numerics.Vectors.Norm(_scaled.OriginGradient));
            for (int count = 0; count < 200 && !problem.Budget.Stopped; count++)
                method.Iterate();
            penalty.Raise(2, goBack: false);
        }
    }
}

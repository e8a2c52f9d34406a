using CsgmDsl.Methods;
using CsgmDsl.Methods.Csgi;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>CSGI over shards, at one sum of subgradients a round: the approach to a tall fit's minimum, or the whole solve.</summary>
internal sealed class CsgiRounds(Rounds rounds, Box box, Budget budget) : IMeritFunction
{
    /// <summary>Beyond these steps, quasi-Newton steps get nearer in fewer rounds.</summary>
    private const int MaxApproachSteps = 4;

    /// <summary>A fall by this many times the first value shows that the function is unbounded.</summary>
    private const double Divergence = 1e30;

    private readonly ConjugateSubgradient _method = new();
    private Evaluation _centre = null!;
    private Curvature? _curvature;

    public RestartCounts Restarts => _method.Restarts;

    public int Dimension => _centre.Point.Length;

    public Sample Centre { get; } = new();

    public Sample Last { get; } = new();

    public double CentreValue => Centre.Value;

    public double ValueScale { get; private set; }

    public bool HasDiverged => ValueScale > 0 && CentreValue < -Divergence * ValueScale;

    public double ValueOf(Sample sample) => sample.Value;

    public void GradientOf(Sample sample, Span<double> gradient) => sample.Gradient.CopyTo(gradient);

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        subgradient.Clear();
        if (Vectors.FirstNonFinite(x) >= 0 || rounds.Visit(rounds.Clamped(x.ToArray())) is not { } found || !Take(found))
            return double.PositiveInfinity;
        Last.Gradient.CopyTo(subgradient);
        return found.Value;
    }

    /// <summary>Returns the best evaluation, and leaves in <paramref name="curvature"/> what the steps have shown.</summary>
    public Evaluation Approach(Evaluation start, double[] leastSquares, Curvature curvature, Census census)
    {
        if (!TryStart(start))
            return start;
        Evaluate(leastSquares, new double[Dimension]);
        (_curvature, budget.Stage) = (curvature, SolveStage.Csgi);
        curvature.Guess(CentreValue);

        // The share of the rows that must still change side is about the root of the relative error.
        var rule = new StoppingRule(Patience: 2, ShareOfValue: census.KeptShare * census.KeptShare / 30, ShareOfGain: 0, MaxApproachSteps);

        // Where the rows are white, a sum of m absolute values has a curvature of about m/f.
        InitialDescent.Run(_method, new ScaledFunction(this, box, curvature.Metric), CentreValue / census.Rows.Sum(), rule, budget);
        return _centre;
    }

    /// <summary>Goes all the way in O(n) memory. It proves no bound but that of terms that cannot be negative.</summary>
    public void RunToEnd(Evaluation start, Metric metric)
    {
        if (!TryStart(start))
            return;
        var scaled = new ScaledFunction(this, box, metric);
        scaled.Centre(Centre);
        double norm = Vectors.Norm(scaled.OriginGradient);
        double guess = norm > 0 ? (CentreValue == 0 ? norm : Math.Abs(CentreValue)) / norm / norm : 0;
        double found = norm > 0 ? new FirstStep().Find(scaled, scaled.Origin, scaled.OriginValue, scaled.OriginGradient, guess) : 0;
        budget.Stage = SolveStage.Csgi;
        new AveragedCsgi(this, box, metric, _method, budget, _ => { }).Run(double.IsFinite(found) ? found : guess);
        if (HasDiverged)
            rounds.OfferDivergence(_centre);
    }

    /// <summary>Runs one of the paper's methods exactly as it is given there.</summary>
    public void RunPublished(Evaluation start, SolveMethod parameters)
    {
        if (!TryStart(start))
            return;
        budget.Stage = SolveStage.Csgi;
        _method.Start(this, parameters, Centre.Point, Centre.Value, Centre.Gradient);
        while (!budget.Stopped && !_method.IsStationary && !HasDiverged)
            _method.Iterate();
        if (HasDiverged)
            rounds.OfferDivergence(_centre);
    }

    private bool TryStart(Evaluation start)
    {
        _centre = start;
        Centre.Prepare(Dimension, constrained: false);
        Last.Prepare(Dimension, constrained: false);
        if (!Take(start))
            budget.Stop(SolveStatus.NumericalFailure);
        return !budget.Stopped;
    }

    private bool Take(Evaluation found)
    {
        if (!found.IsUsable || Vectors.FirstNonFinite(found.Gradient) >= 0)
            return false;
        found.Point.CopyTo(Last.Point);
        found.Gradient.CopyTo(Last.Gradient);
        Last.Value = found.Value;
        if (box.Exists)
            box.DropOutwardSlopes(Last.Point, Last.Gradient);
        ValueScale = ValueScale > 0 ? ValueScale : Math.Abs(found.Value);
        _curvature?.Learn(_centre, found);
        if (found.Value < CentreValue)
        {
            _centre = found;
            Centre.CopyFrom(Last);
        }

        return true;
    }
}

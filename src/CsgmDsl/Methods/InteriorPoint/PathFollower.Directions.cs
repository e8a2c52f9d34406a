using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Steps;

namespace CsgmDsl.Methods.InteriorPoint;

// Newton directions: factoring the system, aiming the products, solving, and correcting centrality.
internal sealed partial class PathFollower
{
    [MethodImpl(Jit.Hot)]
    private bool Factor(IInterrupt interrupt)
    {
        Span<double> diagonal = _system.Diagonal;
        _form.Diagonal.CopyTo(diagonal);
        ReadOnlySpan<int> elements = _sides.Elements;
        ReadOnlySpan<double> slacks = Point.Slacks[..elements.Length];
        ReadOnlySpan<double> multipliers = Point.Multipliers[..elements.Length];
        for (int s = 0; s < elements.Length; s++)
            diagonal[elements[s]] += multipliers[s] / slacks[s];
        _system.Regularise();
        return _system.Factor(Point.ConeDuals, Point.ConeSlacks, interrupt);
    }

    private void SolveForTau()
    {
        Span<double> direction = Arrays.Reserve(ref _tauDirection, _form.Size);
        Vectors.Combine(direction, Residual, -2, Gradient);
        _system.Solve(direction, Arrays.Reserve(ref _tauProducts, _form.ConeRows), _accuracy);
    }

    /// <summary>
    /// Sets the extras that aim every product at <paramref name="target"/>, allowing for the second-order term of a predictor.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Aim(double target, NewtonDirection? predictor)
    {
        Span<double> extras = Extras;
        if (target == 0 && predictor is null)
        {
            extras.Clear();
            ConeExtras.Clear();
            _kappaExtra = 0;
            return;
        }

        if (predictor is null)
            extras.Clear();
        else
            Vectors.Multiply(extras, predictor.Change.Slacks, predictor.Change.Multipliers);
        ReadOnlySpan<double> slacks = Point.Slacks[..extras.Length];
        for (int s = 0; s < extras.Length; s++)
            extras[s] = (target - extras[s]) / slacks[s];
        ReadOnlySpan<double> dualChange = predictor is null ? default : predictor.ConeDuals;
        ReadOnlySpan<double> slackChange = predictor is null ? default : predictor.Change.ConeSlacks;
        _cones.Aim(Point.ConeDuals, Point.ConeSlacks, target, dualChange, slackChange, ConeExtras);
        _kappaExtra = target - (predictor is null ? 0 : predictor.Tau * predictor.Change.Kappa);
    }

    /// <summary>Finds the direction for the present extras. Returns what it leaves unsolved.</summary>
    [MethodImpl(Jit.Hot)]
    private double Solve(NewtonDirection direction, double reduction, double accuracy)
    {
        Iterate change = direction.Change;
        Span<double> dw = change.W;
        Span<double> coneChanges = change.ConeSlacks;
        ReadOnlySpan<int> elements = _sides.Elements;
        ReadOnlySpan<double> extras = Extras;
        Vectors.Combine(dw, Gradient, reduction - 1, Residual);
        Vectors.Scale(dw, -1);
        foreach (Sides.Run run in _sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
                dw[elements[s]] += run.Sign * extras[s];
        }

        Vectors.AddScaled(dw[_form.ConeStart..], 1, ConeExtras);
        double left = _system.Solve(dw, coneChanges, accuracy);

        double tau = 0;
        if (IsHomogeneous)
        {
            double total = Complementarity + Point.Kappa;
            double aimed = Vectors.Dot(extras, Point.Slacks) + Vectors.Dot(ConeExtras, Point.ConeDuals) + _kappaExtra;
            tau = (Vectors.Dot(dw, Residual) + aimed - ((1 - reduction) * total)) / (total - Vectors.Dot(Residual, _tauDirection));
            Vectors.AddScaled(dw, tau, _tauDirection);
            Vectors.AddScaled(coneChanges, tau, _tauProducts);
        }

        (direction.Tau, change.Kappa) = (tau, IsHomogeneous ? _kappaExtra - ((1 + tau) * Point.Kappa) : 0);
        Span<double> ds = change.Slacks;
        Span<double> dz = change.Multipliers;
        ReadOnlySpan<double> slacks = Point.Slacks;
        ReadOnlySpan<double> multipliers = Point.Multipliers;
        foreach (Sides.Run run in _sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
            {
                double move = (run.Sign * dw[elements[s]]) + (tau * slacks[s]);
                (ds[s], dz[s]) = (move, extras[s] - (multipliers[s] * (1 + (move / slacks[s]))));
            }
        }

        for (int k = 0; k < coneChanges.Length; k++)
            coneChanges[k] = _coneExtras[k] - ((1 + tau) * Point.ConeSlacks[k]) - coneChanges[k];
        Vectors.Combine(direction.ConeDuals, change.ConeDuals, tau, Point.ConeDuals);
        direction.FindSteps(Point, _separately);
        return left;
    }

    /// <summary>
    /// Pulls back the products that a longer step would leave far from the target, for as long as that lengthens the step.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void CorrectCentrality(double target, double reduction)
    {
        int most = _cones.Count > 0 ? 0 : Math.Min(MaxCorrectors, (int)(_system.FactorCost / SolvesPerCorrector));
        for (int corrector = 0; corrector < most && _direction.Step < LongStep; corrector++)
        {
            double primal = Math.Min(1, (StepFactor * _direction.PrimalStep) + StepIncrement);
            double dual = Math.Min(1, (StepFactor * _direction.DualStep) + StepIncrement);
            Iterate change = _direction.Change;
            foreach (Sides.Run run in _sides.Runs)
            {
                (double slackStep, double multiplierStep) = run.OfVariables ? (primal, dual) : (dual, primal);
                for (int s = run.First; s < run.End; s++)
                {
                    double slack = Point.Slacks[s] + (slackStep * change.Slacks[s]);
                    double multiplier = Point.Multipliers[s] + (multiplierStep * change.Multipliers[s]);
                    double product = slack * multiplier;
                    double pull = Math.Clamp(product, target / CentralityRange, target * CentralityRange) - product;
                    _extras[s] += Math.Max(pull, -target * CentralityRange) / Point.Slacks[s];
                }
            }

            _trial.Reserve();
            Solve(_trial, reduction, _accuracy);
            double reached = Math.Min(1, _trial.PrimalStep) * Math.Min(1, _trial.DualStep);
            double needed = LeastStepGain * Math.Min(1, _direction.PrimalStep) * Math.Min(1, _direction.DualStep);
            if (!(reached > needed))
                return;
            (_direction, _trial) = (_trial, _direction);
        }
    }
}

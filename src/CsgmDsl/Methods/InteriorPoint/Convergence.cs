using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Stopping;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Follows the measures of one run, and tells when to attempt a proof and when to give up.</summary>
/// <param name="settings">The run's settings.</param>
/// <param name="path">The iterations, measured at their start.</param>
internal struct Convergence(InteriorPointSettings settings, PathFollower path)
{
    private readonly double _firstGap = path.EstimatedGap;
    private readonly double _firstMu = path.Mu;
    private readonly double _firstNorm = path.PointNorm;
    private double _nextProof = double.PositiveInfinity;
    private double _leastMerit = double.PositiveInfinity;
    private double _leastResidual = double.PositiveInfinity;
    private int _idle;
    private int _residualIdle;
    private int _iterations;

    /// <summary>Whether the iterate is near enough to the optimum for its candidates to be worth checking.</summary>
    public bool IsNear { get; private set; }

    /// <summary>Whether the gap or the residual itself shows that, and not only their fall from a start that may have been huge.</summary>
    public bool HasConverged { get; private set; }

    public int Proofs { get; private set; }

    public readonly bool IsProofDue => IsNear && path.EstimatedGap <= _nextProof;

    /// <summary>Whether the iterates grow while the residual stays, as they do where there is no optimum.</summary>
    public readonly bool HasDiverged => !settings.Persistent && path.PointNorm > Divergence * _firstNorm && _residualIdle >= 2;

    public readonly bool HasStalled =>
        _iterations > MaxIterations
        || (IsNear ? _idle : Math.Min(_idle, _residualIdle)) > (Proofs > 0 ? PatienceAfterProof : settings.Patience);

    /// <summary>Whether the run has come far enough for a last look at its candidates.</summary>
    public readonly bool HasFallen => path.EstimatedGap <= ShallowFall * _firstGap;

    /// <summary>Takes in the iterate last measured.</summary>
    /// <param name="tolerance">The gap that is wanted.</param>
    /// <param name="lead">The multiple of it at which the first proof is attempted.</param>
    /// <param name="isBarrierFree">Whether the problem has no inequalities or kinks, so that the steps are plainly Newton's.</param>
    /// <param name="isSmooth">Whether it has rows that are not quadratic, so that one such step does not solve it.</param>
    public void Observe(double tolerance, double lead, bool isBarrierFree, bool isSmooth)
    {
        double gap = path.EstimatedGap;
        double merit = Math.Max(_firstMu > 0 ? path.Mu / _firstMu : 0, gap / _firstGap);
        (_leastMerit, _idle) = merit < 0.5 * _leastMerit ? (merit, 0) : (_leastMerit, _idle + 1);
        (_leastResidual, _residualIdle) =
            path.ResidualNorm < 0.5 * _leastResidual ? (path.ResidualNorm, 0) : (_leastResidual, _residualIdle + 1);
        _iterations++;

        // Newton's step squares the relative error. And where only the residual's rounding is left of the gap, no step will lower it.
        bool isOneStepOff = isBarrierFree && (!isSmooth || gap * gap <= tolerance * Math.Abs(path.Value));
        bool isAtRounding = _idle > 0 && HasFallen && path.ComplementarityGap <= Math.Min(tolerance, gap / ProofInterval);
        HasConverged = gap <= FirstPolish * tolerance || path.ResidualNorm <= SmallResidual * path.PrimalSize;
        IsNear = gap <= Math.Max(lead * tolerance, DeepFall * _firstGap) || isOneStepOff || isAtRounding;
    }

    /// <summary>Records an attempt at a proof that failed. Returns whether another is allowed.</summary>
    public bool NoteProof()
    {
        _nextProof = path.EstimatedGap / ProofInterval;
        return ++Proofs < MaxProofs;
    }
}

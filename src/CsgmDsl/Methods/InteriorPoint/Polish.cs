using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Polishing;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Goes from an interior iterate to the face that it is nearing, where a variable at a bound equals it and an inactive multiplier is zero.
/// </summary>
/// <remarks>
/// The sides that the iterate shows to be active are the first guess of an active-set method (Stellato and others, 2020).
/// Where the face has many solutions, the barrier's weights pick one near the iterate (Mehrotra and Ye, 1993).
/// </remarks>
internal sealed class Polish(StandardForm form, Sides sides, KktSystem system, PathFollower path, ActiveSet active)
{
    /// <summary>Whether the last polish ended with nothing to amend.</summary>
    public bool IsConsistent { get; private set; }

    /// <summary>
    /// Writes the polished point. With cones it solves nothing, and leaves the rest to the corrections. Returns false if there is none.
    /// </summary>
    /// <param name="w">Receives the point.</param>
    /// <param name="thorough">
    /// Whether to solve for even the tiniest elements, as a solution that decays without reaching zero needs, and not take them for zeros.
    /// </param>
    /// <param name="interrupt">What can cut it short.</param>
    [MethodImpl(Jit.Hot)]
    public bool TryRun(Span<double> w, bool thorough, IInterrupt interrupt)
    {
        path.Point.W.CopyTo(w);
        active.Clear();
        Span<bool> held = active.Held;
        foreach (Sides.Run run in sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
            {
                int k = sides.Elements[s];
                if (!path.Indicator.Active[s] || path.Point.Slacks[s] > 0.5 * (form.Upper[k] - form.Lower[k]))
                    continue;
                (held[k], w[k]) = (true, run.Sign > 0 ? form.Lower[k] : form.Upper[k]);
            }
        }

        IsConsistent = !form.Cones.IsEmpty;
        for (int round = 0, before = int.MaxValue; round < InteriorPointSettings.MaxRounds && !IsConsistent; round++)
        {
            if (!TrySolve(w, interrupt))
                return false;
            int amended = active.Amend(w, path.PointNorm);
            IsConsistent = amended == 0;
            if (amended > before)
                break;
            before = amended;
        }

        for (int solve = 0; thorough && solve < ThoroughSolves; solve++)
            active.Solve(w, once: true, interrupt);
        Snap(w, thorough ? 0 : Vanished);
        return Vectors.MaxAbs(w[..form.Variables]) <= MaxGrowth * path.PrimalSize;
    }

    [MethodImpl(Jit.Hot)]
    private bool TrySolve(Span<double> w, IInterrupt interrupt)
    {
        Span<double> weights = system.Regularisation;
        system.Regularise();
        for (int s = 0; s < sides.Count; s++)
        {
            double barrier = path.Point.Multipliers[s] / path.Point.Slacks[s] * BarrierShare;
            double most = MaxWeight * (s < sides.OfVariables ? system.Balance : 1 / system.Balance);
            weights[sides.Elements[s]] += Math.Min(barrier, most);
        }

        if (!active.TryFactor(interrupt))
            return false;
        active.Solve(w, once: false, interrupt);
        return !interrupt.IsRequested();
    }

    /// <summary>Takes the last rounding off what should be exact: a zero, a bound, and a variable that a row holds by itself.</summary>
    [MethodImpl(Jit.Hot)]
    private void Snap(Span<double> w, double vanished)
    {
        ReadOnlySpan<double> iterate = path.Point.W;
        ReadOnlySpan<double> lower = form.Lower;
        ReadOnlySpan<double> upper = form.Upper;
        for (int k = 0; k < form.ConeStart; k++)
        {
            double nearest = w[k] - lower[k] < upper[k] - w[k] ? lower[k] : upper[k];
            double negligible = Math.Max(vanished * Math.Abs(iterate[k] - nearest), 4 * Rounding.Epsilon * Math.Abs(nearest));
            if (double.IsFinite(nearest) && Math.Abs(w[k] - nearest) <= negligible)
                w[k] = nearest;
            else if (Math.Abs(w[k]) <= vanished * Math.Abs(iterate[k]) && lower[k] < 0 && upper[k] > 0)
                w[k] = 0;
            if (k >= form.Variables && !active.Held[k] && form.Diagonal[k] == 0)
                HoldLoneVariable(w, k);
        }

        for (int c = 0; c < form.Cones.Length; c++)
        {
            Cone cone = form.Cones[c];
            if (path.Indicator.ConeStates[c] == ConeState.Inactive)
                w.Slice(form.ConeStart + cone.First, cone.Count).Clear();
            for (int row = cone.First; row < cone.End && path.Indicator.ConeStates[c] == ConeState.AtApex; row++)
                HoldLoneVariable(w, form.ConeStart + row);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void HoldLoneVariable(Span<double> w, int row)
    {
        if (form.Matrix.IndicesOf(row) is [int j])
            w[j] = Math.Clamp(form.Linear[row] / form.Matrix.ValuesOf(row)[0], form.Lower[j], form.Upper[j]);
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Start;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Mehrotra's (1992) start: a least-squares solution of the optimality conditions, moved well inside the intervals and the cones.
/// </summary>
internal sealed class StartingPoint(StandardForm form, Sides sides, ConeSet cones, KktSystem system)
{
    /// <summary>
    /// Factors the least-squares problem, which draws each bounded element to its bound, or to the middle of a narrow interval. Returns
    /// false if it was interrupted.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool TryFactor(Iterate point, IInterrupt interrupt)
    {
        Span<double> diagonal = system.Diagonal;
        for (int k = 0; k < form.ConeStart; k++)
            diagonal[k] = form.Diagonal[k] + Pull(k).Weight;
        for (int c = 0; c < cones.Count; c++)
            cones[c].Start(1, 1, point.ConeDuals[cones.Rows(c)], point.ConeSlacks[cones.Rows(c)]);
        system.Regularise();
        return system.Factor(point.ConeDuals, point.ConeSlacks, interrupt);
    }

    /// <summary>
    /// Fits x to the rows and the bounds, without the costs. Returns whether that leaves every slack tiny beside x itself, which shows
    /// that the offsets are large only because the problem lies far from the origin.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool LiesFarFromOrigin(Iterate point, Span<double> gradient)
    {
        Span<double> w = point.W;
        w.Clear();
        form.Linear.CopyTo(gradient);
        FitAgain(point, gradient);
        (double slacks, double offsets) = Misfit(w, gradient);
        if (!(slacks < FarOff * offsets))
            return false;

        // What is left must be the slacks themselves, and not the pull of the free weights, since it will set the scale.
        double before = slacks;
        for (int refinement = 0; refinement < Refinements; refinement++)
        {
            FitAgain(point, gradient);
            (before, slacks) = (slacks, Misfit(w, gradient).Slacks);
        }

        if (slacks > Persistent * before && slacks > FormAssembly.Cancelled * offsets)
            return true;

        // An exact fit tells nothing of the scale, so then only the user's own numbers can show that the origin is far off.
        for (int k = 0; k < form.Variables; k++)
        {
            if (Math.Abs(w[k]) * form.Scales[k] > Remote)
                return slacks <= FormAssembly.Cancelled * offsets;
        }

        return false;
    }

    /// <summary>Writes the start. Returns its mean complementarity.</summary>
    [MethodImpl(Jit.Hot)]
    public double Find(Iterate point, Span<double> gradient, double shiftFactor)
    {
        SolveLeastSquares(point, gradient);
        if (sides.Count + cones.Count == 0)
            return 0;
        (double primal, double dual) = Shifts(point, gradient);
        (primal, dual) = (shiftFactor * primal, shiftFactor * dual);

        Span<double> w = point.W;
        for (int k = 0; k < form.ConeStart; k++)
        {
            (double lower, double upper, double shift) = (form.Lower[k], form.Upper[k], k < form.Variables ? primal : dual);
            (double margin, double end) = (Math.Min(shift, Inset * (upper - lower)), gradient[k] > 0 ? lower : upper);
            w[k] = IsRemote(k, gradient, primal, dual)
                ? end + (primal * dual / gradient[k])
                : Math.Min(Math.Max(w[k], lower + margin), upper - margin);
        }

        Span<double> slacks = point.Slacks;
        Span<double> multipliers = point.Multipliers;
        double mu = primal * dual;
        foreach (Sides.Run run in sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
            {
                int k = sides.Elements[s];
                double margin = Math.Min(run.OfVariables ? primal : dual, Inset * (form.Upper[k] - form.Lower[k]));
                bool isHeld = run.Sign * gradient[k] > 0 && IsRemote(k, gradient, primal, dual);
                double distance = run.Sign > 0 ? w[k] - form.Lower[k] : form.Upper[k] - w[k];
                slacks[s] = isHeld ? mu / Math.Abs(gradient[k]) : Math.Max(distance, margin);
                double wanted = Math.Max(run.Sign * gradient[k], 0) + (run.OfVariables ? dual : primal);
                multipliers[s] = Math.Clamp(wanted * slacks[s], mu / Spread, mu * Spread) / slacks[s];
            }
        }

        for (int c = 0; c < cones.Count; c++)
            cones[c].Start(dual, mu, point.ConeDuals[cones.Rows(c)], point.ConeSlacks[cones.Rows(c)]);
        return mu;
    }

    /// <summary>The total of the slacks at x, and that of the offsets and the bounds, without the remote ones.</summary>
    [MethodImpl(Jit.Hot)]
    private (double Slacks, double Offsets) Misfit(ReadOnlySpan<double> w, ReadOnlySpan<double> gradient)
    {
        (double slacks, double offsets) = (0, 0);
        for (int k = form.Variables; k < form.Size; k++)
        {
            if (!form.Matrix.IndicesOf(k).IsEmpty && Math.Abs(form.Linear[k]) < Remote)
                (slacks, offsets) = (slacks + Math.Abs(gradient[k]), offsets + Math.Abs(form.RealOffset(k)));
        }

        for (int k = 0; k < form.Variables; k++)
        {
            if (Math.Abs(NearestBound(k)) < Remote)
                (slacks, offsets) = (slacks + Math.Abs(w[k] - NearestBound(k)), offsets + Math.Abs(NearestBound(k)));
        }

        return (slacks, offsets);
    }

    /// <summary>Fits x to what it has left of the offsets, which is F at y = 0, and brings that up to date.</summary>
    [MethodImpl(Jit.Hot)]
    private void FitAgain(Iterate point, Span<double> gradient)
    {
        Span<double> x = point.W[..form.Variables];
        for (int k = 0; k < x.Length; k++)
        {
            double bound = NearestBound(k);
            gradient[k] = (form.Diagonal[k] == 0 ? 0 : gradient[k]) + (Math.Abs(bound) < Remote ? Pull(k).Weight * (x[k] - bound) : 0);
        }

        system.Solve(gradient, point.ConeSlacks, double.PositiveInfinity);
        Vectors.AddScaled(x, -1, gradient);
        form.Gradient(point.W, gradient);
    }

    /// <summary>
    /// The weight with which the least-squares problem draws an element, and where to. A remote row's multiplier is held at its bound, so
    /// that the row drags nothing.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private (double Weight, double Target) Pull(int k)
    {
        (double lower, double upper) = (form.Lower[k], form.Upper[k]);
        (double width, double push) = (upper - lower, form.Linear[k] / Remote);
        if (Math.Abs(push) > 1 && double.IsFinite(push > 0 ? lower : upper) && form.Diagonal[k] == 0)
            return (Math.Min(push * push, KktSystem.Frozen), push > 0 ? lower : upper);
        if (width < 1)
            return (1 / width, lower + (0.5 * width));
        double weight = double.IsFinite(lower) || double.IsFinite(upper) ? 1 : sides.Count + cones.Count > 0 ? FreeWeight : 0;
        return (weight, lower > 0 ? lower : upper < 0 ? upper : 0);
    }

    /// <summary>Whether the gradient presses an element against a bound so hard that it starts right beside it.</summary>
    [MethodImpl(Jit.Inline)]
    private bool IsRemote(int k, ReadOnlySpan<double> gradient, double primal, double dual) =>
        Math.Abs(gradient[k]) > Remote * (k < form.Variables ? dual : primal)
        && double.IsFinite(gradient[k] > 0 ? form.Lower[k] : form.Upper[k])
        && primal * dual < Inset * Math.Abs(gradient[k]) * (form.Upper[k] - form.Lower[k]);

    [MethodImpl(Jit.Inline)]
    private double NearestBound(int k) => Math.Abs(form.Lower[k]) < Math.Abs(form.Upper[k]) ? form.Lower[k] : form.Upper[k];

    [MethodImpl(Jit.Hot)]
    private void SolveLeastSquares(Iterate point, Span<double> gradient)
    {
        Span<double> w = point.W;
        for (int k = 0; k < form.Size; k++)
        {
            (double weight, double target) = k < form.ConeStart ? Pull(k) : default;
            w[k] = (weight * target) - form.Linear[k];
        }

        system.Solve(w, point.ConeSlacks, double.PositiveInfinity);
        form.Gradient(w, gradient);
    }

    /// <summary>
    /// How far inside to put the primal slacks and the dual ones: beyond the worst violation, and far enough to balance their products.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private (double Primal, double Dual) Shifts(Iterate point, ReadOnlySpan<double> gradient)
    {
        ReadOnlySpan<double> w = point.W;
        (double primalMiss, double dualMiss, double primalTotal, double dualTotal, int count) = (0, 0, 0, 0, 0);
        for (int k = 0; k < form.Size; k++)
        {
            (double lower, double upper) = (form.Lower[k], form.Upper[k]);
            if (k < form.ConeStart && double.IsInfinity(lower) && double.IsInfinity(upper))
                continue;
            double own = k < form.ConeStart ? Math.Min(w[k] - lower, upper - w[k]) : -Math.Abs(w[k]);
            double other = k >= form.ConeStart ? -Math.Abs(gradient[k])
                : double.IsFinite(upper - lower) ? Math.Abs(gradient[k])
                : double.IsFinite(lower) ? gradient[k]
                : -gradient[k];
            (own, other) = (Math.Min(own, Math.Abs(w[k]) + 1), other > Remote ? 0 : other);
            (double primal, double dual) = k < form.Variables ? (own, other) : (other, own);
            (primalMiss, dualMiss) = (Math.Max(primalMiss, -primal), Math.Max(dualMiss, -dual));
            (primalTotal, dualTotal, count) = (primalTotal + Math.Abs(primal), dualTotal + Math.Abs(dual), count + 1);
        }

        double primalShift = (MissShare * primalMiss) + (primalTotal / count);
        double dualShift = (MissShare * dualMiss) + (dualTotal / count);
        return (Math.Max(primalShift, LeastShift), Math.Max(dualShift, LeastShift));
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Mehrotra's (1992) start: a least-squares solution of the optimality conditions, moved well inside the intervals and the cones.</summary>
internal sealed class StartingPoint(StandardForm form, Sides sides, ConeSet cones, KktSystem system)
{
    /// <summary>The weight that keeps an element without bounds near zero, where nothing else settles it.</summary>
    private static readonly double FreeWeight = InteriorPointSettings.Env("FREEW", 1e-6);

    /// <summary>The least distance from the boundary, for data that the least-squares solution fits exactly.</summary>
    private static readonly double LeastShift = InteriorPointSettings.Env("LSHIFT", 1e-2);

    /// <summary>No complementarity product starts further than this factor from the mean.</summary>
    private static readonly double Spread = InteriorPointSettings.Env("SPREAD", 100);

    /// <summary>The share of an interval's width by which the start stays inside it, if the usual shift does not fit.</summary>
    private static readonly double Inset = InteriorPointSettings.Env("INSET", 0.4);

    /// <summary>Returns the mean complementarity, or NaN if the factorisation was interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public double Find(Iterate point, Span<double> gradient, double shiftFactor, IInterrupt interrupt)
    {
        if (!SolveLeastSquares(point, gradient, interrupt))
            return double.NaN;
        if (sides.Count + cones.Count == 0)
            return 0;
        (double primal, double dual) = Shifts(point, gradient);
        (primal, dual) = (shiftFactor * primal, shiftFactor * dual);

        Span<double> w = point.W;
        for (int k = 0; k < form.ConeStart; k++)
        {
            (double lower, double upper, double shift) = (form.Lower[k], form.Upper[k], k < form.Variables ? primal : dual);
            double margin = Math.Min(shift, Inset * (upper - lower));
            w[k] = Math.Min(Math.Max(w[k], lower + margin), upper - margin);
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
                slacks[s] = Math.Max(run.Sign > 0 ? w[k] - form.Lower[k] : form.Upper[k] - w[k], margin);
                double wanted = Math.Max(run.Sign * gradient[k], 0) + (run.OfVariables ? dual : primal);
                multipliers[s] = Math.Clamp(wanted * slacks[s], mu / Spread, mu * Spread) / slacks[s];
            }
        }

        for (int c = 0; c < cones.Count; c++)
            cones[c].Start(dual, mu, point.ConeDuals[cones.Rows(c)], point.ConeSlacks[cones.Rows(c)]);
        return mu;
    }

    /// <summary>Draws each bounded element towards its bound, or towards the middle of a narrow interval, with unit weight.</summary>
    [MethodImpl(Jit.Hot)]
    private bool SolveLeastSquares(Iterate point, Span<double> gradient, IInterrupt interrupt)
    {
        Span<double> w = point.W;
        Span<double> diagonal = system.Diagonal;
        for (int k = 0; k < form.ConeStart; k++)
        {
            (double lower, double upper) = (form.Lower[k], form.Upper[k]);
            double width = upper - lower;
            double weight = width < 1 ? 1 / width : double.IsFinite(lower) || double.IsFinite(upper) ? 1 : sides.Count + cones.Count > 0 ? FreeWeight : 0;
            diagonal[k] = form.Diagonal[k] + weight;
            w[k] = (weight * (width < 1 ? lower + (0.5 * width) : Math.Clamp(0, lower, upper))) - form.Linear[k];
        }

        for (int c = 0; c < cones.Count; c++)
            cones[c].Start(1, 1, point.ConeDuals[cones.Rows(c)], point.ConeSlacks[cones.Rows(c)]);
        system.Regularise();
        if (!system.Factor(point.ConeDuals, point.ConeSlacks, interrupt))
            return false;
        for (int k = form.ConeStart; k < form.Size; k++)
            w[k] = -form.Linear[k];
        system.Solve(w, point.ConeSlacks, double.PositiveInfinity);
        form.Gradient(w, gradient);
        return true;
    }

    /// <summary>How far inside to put the primal slacks and the dual ones: beyond the worst violation, and far enough to balance their products.</summary>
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
            double other = k >= form.ConeStart ? -Math.Abs(gradient[k]) : double.IsFinite(upper - lower) ? Math.Abs(gradient[k]) : double.IsFinite(lower) ? gradient[k] : -gradient[k];
            own = Math.Min(own, Math.Abs(w[k]) + 1);
            (double primal, double dual) = k < form.Variables ? (own, other) : (other, own);
            (primalMiss, dualMiss) = (Math.Max(primalMiss, -primal), Math.Max(dualMiss, -dual));
            (primalTotal, dualTotal, count) = (primalTotal + Math.Abs(primal), dualTotal + Math.Abs(dual), count + 1);
        }

        double m = InteriorPointSettings.MissShare;
        return (Math.Max((m * primalMiss) + (primalTotal / count), LeastShift), Math.Max((m * dualMiss) + (dualTotal / count), LeastShift));
    }
}

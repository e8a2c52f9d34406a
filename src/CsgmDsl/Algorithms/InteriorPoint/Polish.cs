using System.Runtime.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Goes from an interior iterate to the face that it is nearing, where a variable at a bound equals it and an inactive multiplier is zero.</summary>
/// <remarks>
/// The elements of w whose sides are active are put on their bounds, and the others solve F = 0, which is linear (Stellato and others, 2020).
/// Where that has many solutions, the barrier's weights pick one near the iterate (Mehrotra and Ye, 1993). A wrong guess shows as an element
/// outside its interval or a gradient of the wrong sign, and the next round amends it, as a primal-dual active-set method does.
/// </remarks>
internal sealed class Polish(StandardForm form, Sides sides, KktSystem system, PathFollower path)
{
    private static readonly int MaxSolves = (int)InteriorPointSettings.Env("PSOLVES", 8);

    /// <summary>An element that the polish shrinks by this factor is taken to be zero.</summary>
    private const double Vanished = 1e-7;

    /// <summary>A gradient of the wrong sign is rounding up to this share of the largest element of w.</summary>
    private const double Noise = 1e-13;

    /// <summary>A cone's slack is at the apex if it is under this share of its multipliers' distance from the boundary.</summary>
    private const double AtApex = 1e-3;

    private bool[] _held = [];
    private double[] _gradient = [];

    /// <summary>Whether the last polish ended with nothing to amend.</summary>
    public bool IsConsistent { get; private set; }

    /// <summary>Writes the polished point. With cones it only puts variables on their bounds and kinks. Returns false if it was interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryRun(Span<double> w, IInterrupt interrupt)
    {
        path.Point.W.CopyTo(w);
        Span<bool> held = Arrays.Cleared(ref _held, form.Size);
        foreach (Sides.Run run in sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
            {
                int k = sides.Elements[s];
                if (!path.Active[s] || path.Point.Slacks[s] > 0.5 * (form.Upper[k] - form.Lower[k]))
                    continue;
                held[k] = true;
                if (run.OfVariables || form.Cones.IsEmpty)
                    w[k] = run.Sign > 0 ? form.Lower[k] : form.Upper[k];
            }
        }

        IsConsistent = !form.Cones.IsEmpty;
        for (int round = 0, before = int.MaxValue; round < InteriorPointSettings.MaxRounds && !IsConsistent; round++)
        {
            if (!TrySolve(w, interrupt))
                return false;
            int amended = Amend(w);
            if (InteriorPointSettings.Trace)
                Console.WriteLine($"   polish amended {amended}");
            IsConsistent = amended == 0;
            if (amended > before)
                break;
            before = amended;
        }

        Snap(w);
        return true;
    }

    [MethodImpl(Jit.Hot)]
    private bool TrySolve(Span<double> w, IInterrupt interrupt)
    {
        Span<double> weights = system.Regularisation;
        system.Regularise();
        for (int s = 0; s < sides.Count; s++)
            weights[sides.Elements[s]] += Math.Min(path.Point.Multipliers[s] / path.Point.Slacks[s] * InteriorPointSettings.PolishWeight, InteriorPointSettings.PolishCap * (s < sides.OfVariables ? system.Balance : 1 / system.Balance));
        Span<double> diagonal = system.Diagonal;
        for (int k = 0; k < diagonal.Length; k++)
            diagonal[k] = _held[k] ? KktSystem.Frozen : form.Diagonal[k];
        if (!system.Factor(default, default, interrupt))
            return false;

        Span<double> gradient = Arrays.Reserve(ref _gradient, form.Size);
        Span<double> step = path.Spare;
        double before = double.PositiveInfinity;
        for (int solve = 0; !interrupt.IsRequested(); solve++)
        {
            form.Gradient(w, gradient);
            for (int k = 0; k < step.Length; k++)
                step[k] = _held[k] ? 0 : -gradient[k];
            double left = Vectors.MaxAbs(step);
            if (InteriorPointSettings.Trace)
                Console.WriteLine($"      polish left {left:e2}");
            if (solve == MaxSolves || !(left < 0.25 * before) || (solve > 1 && left <= 4 * Rounding.Epsilon * path.PointNorm))
                return true;
            system.Solve(step, default, double.PositiveInfinity);
            for (int k = 0; k < step.Length; k++)
                w[k] += _held[k] ? 0 : step[k];
            before = left;
        }

        return false;
    }

    /// <summary>Holds what has left its interval, and frees what is pulled off its bound. Returns how many that was, beyond rounding.</summary>
    [MethodImpl(Jit.Hot)]
    private int Amend(Span<double> w)
    {
        (int amended, double noise) = (0, Noise * path.PointNorm);
        ReadOnlySpan<double> lower = form.Lower;
        ReadOnlySpan<double> upper = form.Upper;
        for (int k = 0; k < w.Length; k++)
        {
            if (_held[k])
            {
                _held[k] = (w[k] == lower[k] ? _gradient[k] : -_gradient[k]) >= -noise;
                amended += _held[k] ? 0 : 1;
            }
            else if (w[k] < lower[k] || w[k] > upper[k])
            {
                double inside = w[k] < lower[k] ? lower[k] : upper[k];
                amended += Math.Abs(inside - w[k]) > noise ? 1 : 0;
                (w[k], _held[k]) = (inside, true);
            }
        }

        return amended;
    }

    /// <summary>Takes the last rounding off what should be exact: a zero, a bound, and a variable that a row holds by itself.</summary>
    [MethodImpl(Jit.Hot)]
    private void Snap(Span<double> w)
    {
        ReadOnlySpan<double> iterate = path.Point.W;
        ReadOnlySpan<double> lower = form.Lower;
        ReadOnlySpan<double> upper = form.Upper;
        for (int k = 0; k < form.ConeStart; k++)
        {
            double nearest = w[k] - lower[k] < upper[k] - w[k] ? lower[k] : upper[k];
            if (double.IsFinite(nearest) && Math.Abs(w[k] - nearest) <= Math.Max(Vanished * Math.Abs(iterate[k] - nearest), 4 * Rounding.Epsilon * Math.Abs(nearest)))
                w[k] = nearest;
            else if (Math.Abs(w[k]) <= Vanished * Math.Abs(iterate[k]) && lower[k] < 0 && upper[k] > 0)
                w[k] = 0;
            if (k >= form.Variables && !_held[k] && form.Diagonal[k] == 0)
                HoldLoneVariable(w, k);
        }

        foreach (Cone cone in form.Cones)
        {
            ReadOnlySpan<double> y = path.Point.ConeDuals[cone.First..cone.End];
            ReadOnlySpan<double> z = path.Point.ConeSlacks[cone.First..cone.End];
            if (cone.Kind != ConeKind.Rotated || !(z[0] + z[1] < AtApex * ((2 * y[0] * y[1]) - Vectors.Dot(y[2..], y[2..])) / (y[0] + y[1])))
                continue;
            for (int row = cone.First + 2; row < cone.End; row++)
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

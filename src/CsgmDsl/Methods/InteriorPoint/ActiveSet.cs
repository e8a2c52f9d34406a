using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Active;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The steps of a primal-dual active-set method (Hintermüller, Ito and Kunisch, 2002), for a standard form without cones.
/// </summary>
/// <remarks>
/// Some elements of w are held on their bounds, and the others solve F = 0, which is linear. A wrong guess shows as an element outside
/// its interval, or as a held one whose gradient pulls it inside, and both are amended at once.
/// </remarks>
internal sealed class ActiveSet(StandardForm form, KktSystem system, PathFollower path)
{
    private bool[] _held = [];

    public Span<bool> Held => _held.AsSpan(0, form.Size);

    private Span<double> Gradient => path.SpareGradient;

    public void Clear() => Arrays.Cleared(ref _held, form.Size);

    /// <summary>Factors for the elements that are held, with the regularisation that the caller has filled in.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryFactor(IInterrupt interrupt)
    {
        Span<double> diagonal = system.Diagonal;
        ReadOnlySpan<double> own = form.Diagonal[..diagonal.Length];
        ReadOnlySpan<bool> held = Held[..diagonal.Length];
        for (int k = 0; k < diagonal.Length; k++)
            diagonal[k] = held[k] ? KktSystem.Frozen : own[k];
        return system.Factor(default, default, interrupt);
    }

    /// <summary>Moves the free elements towards F = 0, by one solve, or else until only rounding is left.</summary>
    [MethodImpl(Jit.Hot)]
    public void Solve(Span<double> w, bool once, IInterrupt interrupt)
    {
        Span<double> gradient = Gradient[..w.Length];
        Span<double> step = path.Spare[..w.Length];
        ReadOnlySpan<bool> held = Held[..w.Length];
        double before = double.PositiveInfinity;
        for (int solve = 0; ; solve++)
        {
            form.Gradient(w, gradient);
            if (solve == (once ? 1 : MaxSolves) || interrupt.IsRequested())
                return;
            for (int k = 0; k < step.Length; k++)
                step[k] = held[k] ? 0 : -gradient[k];
            double left = once ? 0 : Vectors.MaxAbs(step);
            if (!(LeastGain * left < before) || (solve > 0 && left <= 4 * Rounding.Epsilon * Vectors.MaxAbs(w)))
                return;
            system.Solve(step, default, double.PositiveInfinity);
            for (int k = 0; k < step.Length; k++)
                w[k] += held[k] ? 0 : step[k];
            before = left;
        }
    }

    /// <summary>
    /// After a solve: holds what has left its interval, and frees what is pulled off its bound. Returns how many that was, beyond rounding.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public int Amend(Span<double> w, double size)
    {
        (int amended, double noise) = (0, Noise * size);
        ReadOnlySpan<double> lower = form.Lower[..w.Length];
        ReadOnlySpan<double> upper = form.Upper[..w.Length];
        ReadOnlySpan<double> gradient = Gradient[..w.Length];
        Span<bool> held = Held[..w.Length];
        for (int k = 0; k < w.Length; k++)
        {
            if (held[k])
            {
                held[k] = (w[k] == lower[k] ? gradient[k] : -gradient[k]) >= -noise;
                amended += held[k] ? 0 : 1;
            }
            else if (w[k] < lower[k] || w[k] > upper[k])
            {
                double inside = w[k] < lower[k] ? lower[k] : upper[k];
                amended += Math.Abs(inside - w[k]) > noise ? 1 : 0;
                (w[k], held[k]) = (inside, true);
            }
        }

        return amended;
    }

    /// <summary>
    /// Whether the method is worth trying by itself. With curvature along every variable and no kinks, it mostly ends in a few rounds,
    /// each of which costs half an interior-point iteration.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool SuitsForm()
    {
        for (int k = form.Variables; k < form.Size; k++)
        {
            if (double.IsFinite(form.Upper[k] - form.Lower[k]))
                return false;
        }

        return form.Cones.IsEmpty && !form.Diagonal[..form.Variables].Contains(0);
    }

    /// <summary>
    /// Runs from the bounds on which <paramref name="w"/>'s variables lie, for as long as the amendments dwindle. Returns whether they
    /// ended.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool TrySolveAlone(Span<double> w, bool warm, ICandidateSink sink)
    {
        Clear();
        w[form.Variables..].Clear();
        if (warm)
            form.Gradient(w, Gradient);
        for (int k = 0; k < form.Size; k++)
        {
            bool isTight = warm && (k < form.Variables ? w[k] == form.Lower[k] || w[k] == form.Upper[k] : Gradient[k] <= TightSlack);
            Held[k] = k < form.Variables ? isTight : form.Lower[k] == 0 && !isTight;
        }

        for (int round = 0, least = int.MaxValue, idle = 0; idle < Patience; round++)
        {
            system.Regularise();
            if (!TryFactor(sink))
                return false;
            Solve(w, once: true, sink);
            double size = Vectors.MaxAbs(w);
            int amended = Amend(w, size);
            if (amended == 0)
            {
                Solve(w, once: false, sink);
                amended = Amend(w, size);
            }

            sink.CountIteration(double.NaN);
            if (amended == 0 || sink.IsRequested() || !(size < InconsistentSize))
                return amended == 0 && size < InconsistentSize;
            (least, idle) = amended <= Dwindling * least ? (amended, 0) : (least, idle + 1);
        }

        return false;
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Correcting;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Makes the constraints, or the slopes of the Lagrangian, hold to the rounding of each one's own terms.</summary>
/// <remarks>
/// The iterations leave errors that are small beside the whole problem, but the checks look at each equation by itself, and an element that
/// should be zero is merely tiny. So one half of w takes the least-squares step that meets the other half's equations, with each element's
/// change measured against its own size. An element that the step all but cancels becomes zero. Residuals are in extended precision.
/// </remarks>
internal sealed class Correction(StandardForm form, ConeSet cones, KktSystem system, PathFollower path)
{
    private CompensatedSum[] _gradient = [];
    private double[] _sizes = [];
    private double[] _before = [];
    private double[] _slacks = [];
    private double[] _products = [];
    private double[] _scalingDuals = [];
    private double[] _scalingSlacks = [];
    private bool[] _isEquation = [];
    private bool _polished;

    /// <summary>Takes the cones' slacks from the iterate, before the first round on a point.</summary>
    /// <param name="polished">
    /// Whether the point lies on the face that the iterate is nearing, so that a cone at its apex stays there.
    /// </param>
    public void Begin(bool polished)
    {
        _polished = polished;
        Span<double> slacks = Arrays.Reserve(ref _slacks, form.ConeRows);
        path.Point.ConeSlacks.CopyTo(slacks);
        for (int c = 0; c < cones.Count; c++)
        {
            if (IsAtApex(c))
                slacks[cones.Rows(c)].Clear();
        }
    }

    /// <summary>One round. Returns false if it could not be made.</summary>
    /// <param name="w">The point, of which one half changes.</param>
    /// <param name="primal">Whether x is to meet the constraints. Otherwise y is to balance the slopes.</param>
    /// <param name="negligible">What one slope that a bound takes up may add to the gap.</param>
    /// <param name="interrupt">What can cut it short.</param>
    [MethodImpl(Jit.Hot)]
    public bool TryRun(Span<double> w, bool primal, double negligible, IInterrupt interrupt)
    {
        (int first, int end) = primal ? (0, form.Variables) : (form.Variables, form.Size);
        Span<double> before = Arrays.Reserve(ref _before, form.Size);
        Span<double> products = Arrays.Reserve(ref _products, form.ConeRows);
        Span<CompensatedSum> gradient = Arrays.Reserve(ref _gradient, form.Size);
        Span<double> step = path.Spare;
        w.CopyTo(before);
        form.AccurateGradient(w, gradient, Arrays.Reserve(ref _sizes, form.Size));
        Weigh(w, primal, negligible);
        WeighCones(w, primal);
        if (!system.Factor(_scalingDuals, _scalingSlacks, interrupt, ConeShare))
            return false;

        for (int solve = 0; solve < Solves && !interrupt.IsRequested(); solve++)
        {
            if (solve > 0)
                form.AccurateGradient(w, gradient, _sizes);
            for (int k = 0; k < form.Size; k++)
                step[k] = !_isEquation[k] ? 0 : k < form.ConeStart ? -gradient[k].Value : _slacks[k - form.ConeStart] - gradient[k].Value;
            system.Solve(step, products, double.PositiveInfinity);
            if (Vectors.FirstNonFinite(step) >= 0)
                return false;
            for (int k = first; k < end; k++)
                w[k] += (k < form.ConeStart ? Math.Abs(system.Diagonal[k]) < KktSystem.Frozen : before[k] != 0) ? step[k] : 0;
            if (primal)
                Vectors.AddScaled(_slacks.AsSpan(0, form.ConeRows), -1, products);

            // A variable with curvature balances its slope by moving the tangent's point.
            for (int j = 0; !primal && j < form.Variables; j++)
                w[j] += _isEquation[j] && form.Diagonal[j] > 0 ? step[j] : 0;
        }

        for (int k = first; k < end; k++)
        {
            double anchor = Anchor(k, before[k]);
            bool hasVanished = Math.Abs(w[k] - anchor) <= Vanished * Math.Abs(before[k] - anchor);
            w[k] = hasVanished ? anchor : Math.Clamp(w[k], form.Lower[k], form.Upper[k]);
        }

        if (!primal)
            ClearEscapedCones(w[form.ConeStart..], before);
        return true;
    }

    /// <summary>
    /// Multipliers that the step has pushed well out of a rotated cone were too small to matter. The next round does without them.
    /// </summary>
    private void ClearEscapedCones(Span<double> y, Span<double> scratch)
    {
        foreach (Cone cone in form.Cones)
        {
            if (cone.Kind != ConeKind.Rotated)
                continue;
            Span<double> own = y[cone.First..cone.End];
            Span<double> move = scratch[..cone.Count];
            own.CopyTo(move);
            cone.Geometry.MoveIntoDual(cone, move);
            Vectors.AddScaled(move, -1, own);
            if (Vectors.MaxAbs(move) > Escaped * Vectors.MaxAbs(own))
                own.Clear();
        }
    }

    private bool IsAtApex(int cone) => _polished && path.Indicator.ConeStates[cone] == ConeState.AtApex;

    /// <summary>
    /// A cone moves in its own local norm, which keeps it inside. Multipliers that are zero stay so, and so does a slack at the apex.
    /// </summary>
    private void WeighCones(ReadOnlySpan<double> w, bool primal)
    {
        Span<double> y = Arrays.Reserve(ref _scalingDuals, form.ConeRows);
        Span<double> z = Arrays.Reserve(ref _scalingSlacks, form.ConeRows);
        path.Point.ConeDuals.CopyTo(y);
        path.Point.ConeSlacks.CopyTo(z);
        for (int c = 0; c < cones.Count; c++)
        {
            Range rows = cones.Rows(c);

            // Iterations that ended for want of digits have left a cone's iterate on its boundary, where it has no scaling.
            for (int k = 0; k < 2 && form.Cones[c].Geometry is MeanCone; k++)
                (y[rows][k], z[rows][k]) = (y[rows][k] * Inward, z[rows][k] * Inward);
            if (primal ? IsAtApex(c) : !w[form.ConeStart..][rows].ContainsAnyExcept(0))
                cones[c].Start(1, primal ? system.LeastDiagonal : KktSystem.Frozen, y[rows], z[rows]);
        }
    }

    /// <summary>The nearest of zero and the two bounds.</summary>
    [MethodImpl(Jit.Inline)]
    private double Anchor(int k, double value)
    {
        double bound = value - form.Lower[k] < form.Upper[k] - value ? form.Lower[k] : form.Upper[k];
        return Math.Abs(value - bound) <= Math.Abs(value) ? bound : 0;
    }

    /// <summary>Fills the diagonal. All is scaled by μ, so that the cones' own scalings fit in as they are.</summary>
    [MethodImpl(Jit.Hot)]
    private void Weigh(ReadOnlySpan<double> w, bool primal, double negligible)
    {
        double mu = cones.Count > 0 ? Math.Clamp(path.Mu, 1e-30, MaxMu) : MaxMu;
        Span<double> diagonal = system.Diagonal;
        Span<double> regularisation = system.Regularisation;
        Span<bool> isEquation = Arrays.Cleared(ref _isEquation, form.Size);
        isEquation[form.ConeStart..].Fill(primal);
        regularisation.Clear();
        for (int k = primal ? 0 : form.Variables; k < (primal ? form.Variables : form.ConeStart); k++)
        {
            double room = w[k] - Anchor(k, w[k]);
            diagonal[k] = Math.Min(mu / (room * room), KktSystem.Frozen) + (primal ? 0 : form.Diagonal[k]);
            regularisation[k] = Rounding.Epsilon * diagonal[k];
        }

        // An equation's regularisation follows its entry in the Schur complement, so that it is solved to its own scale.
        for (int i = form.Variables; i < form.Size; i++)
        {
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(i);
            ReadOnlySpan<double> values = form.Matrix.ValuesOf(i);
            double mobility = primal ? 0 : i < form.ConeStart ? 1 / diagonal[i] : w[i] * w[i] / Math.Sqrt(mu);
            for (int e = 0; e < indices.Length; e++)
            {
                if (!primal)
                    regularisation[indices[e]] += values[e] * values[e] * mobility;
                else if (i < form.ConeStart)
                    regularisation[i] += values[e] * values[e] / diagonal[indices[e]];
            }
        }

        for (int k = primal ? form.Variables : 0; k < (primal ? form.ConeStart : form.Variables); k++)
        {
            double slope = _gradient[k].Value;
            double room = slope > 0 ? w[k] - form.Lower[k] : form.Upper[k] - w[k];
            bool isBoxed = double.IsFinite(form.Upper[k] - form.Lower[k]);
            bool isAllowed = slope != 0 && (primal ? double.IsFinite(room) : Math.Abs(slope) * room <= negligible);
            bool isFree = primal ? isBoxed || form.Diagonal[k] > 0 : false;
            isEquation[k] = !isFree && !isAllowed;
            double leeway = Math.Abs(slope) + (isBoxed ? negligible / (form.Upper[k] - form.Lower[k]) : 0);
            diagonal[k] = isFree ? KktSystem.Frozen : form.Diagonal[k] + (isAllowed ? leeway * leeway / mu : 0);
            double proportional = RegularisationShare * system.LeastDiagonal * (regularisation[k] + form.Diagonal[k]);
            regularisation[k] = Math.Max(proportional, 1 / KktSystem.Frozen);
        }
    }
}

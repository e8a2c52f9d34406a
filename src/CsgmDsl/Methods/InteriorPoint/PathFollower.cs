using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Steps;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>The steps of Mehrotra's (1992) predictor-corrector method, with Gondzio's (1996) centrality correctors.</summary>
/// <remarks>
/// Each side has a slack s and a multiplier z, and the residual is r = F(w) − Σ ±z. A direction solves dz + (z/s)·ds = −z + extra
/// on each side, and takes a share η off r.
/// In the homogeneous embedding (Andersen and Ye, 1999) the point is kept at τ = 1, which makes a change t of τ one more right side,
/// t·(r − 2F). With Γ the sum of all products and κ, the embedding's last equation is dw·r + Σ s·extra = (1 − η + t)·Γ.
/// In that form nothing depends on where the origin lies.
/// </remarks>
internal sealed partial class PathFollower
{
    private readonly StandardForm _form;
    private readonly Sides _sides;
    private readonly ConeSet _cones;
    private readonly KktSystem _system;
    private NewtonDirection _direction;
    private NewtonDirection _trial;
    private double[] _gradient = [];
    private double[] _residual = [];
    private double[] _extras = [];
    private double[] _coneExtras = [];
    private double[] _tauDirection = [];
    private double[] _tauProducts = [];
    private double _kappaExtra;
    private double _accuracy;
    private double _balancedResidual;
    private bool _separately;

    public PathFollower(StandardForm form, Sides sides, ConeSet cones, KktSystem system)
    {
        (_form, _sides, _cones, _system) = (form, sides, cones, system);
        (Point, Indicator) = (new Iterate(form, sides), new ActiveIndicator(sides, cones));
        (_direction, _trial) = (new NewtonDirection(form, sides, cones), new NewtonDirection(form, sides, cones));
    }

    public Iterate Point { get; }

    /// <summary>F at the point, once it has been measured.</summary>
    public Span<double> Gradient => _gradient.AsSpan(0, _form.Size);

    public ActiveIndicator Indicator { get; }

    /// <summary>Memory that is free between steps, as long as w.</summary>
    public Span<double> Spare => _direction.Change.W;

    /// <summary>More such memory. The point must be measured again once it has been used.</summary>
    public Span<double> SpareGradient => Residual;

    /// <summary>What the gap would be if the residual were zero, in the program's units.</summary>
    public double ComplementarityGap => _form.ObjectiveScale * Complementarity;

    /// <summary>The same with Σ |w·r|, which is about what the residual can add.</summary>
    public double EstimatedGap { get; private set; }

    public double Mu { get; private set; }

    public double ResidualNorm { get; private set; }

    /// <summary>The largest element of w.</summary>
    public double PointNorm { get; private set; }

    /// <summary>The largest element of x, or 1.</summary>
    public double PrimalSize { get; private set; }

    /// <summary>The largest element of y, or 1.</summary>
    public double DualSize { get; private set; }

    /// <summary>The Lagrangian, in the program's units.</summary>
    public double Value { get; private set; }

    /// <summary>Whether the last direction left too much of Newton's system unsolved.</summary>
    public bool WasInaccurate { get; private set; }

    private double LastStep { get; set; }

    /// <summary>The sum of the complementarity products.</summary>
    private double Complementarity { get; set; }

    private Span<double> Residual => _residual.AsSpan(0, _form.Size);

    private Span<double> Extras => _extras.AsSpan(0, _sides.Count);

    private Span<double> ConeExtras => _coneExtras.AsSpan(0, _form.ConeRows);

    private bool IsHomogeneous => Point.Kappa > 0;

    private int Degree => _sides.Count + _cones.Degree + (IsHomogeneous ? 1 : 0);

    public void Reserve()
    {
        Point.Reserve();
        _direction.Reserve();
        Arrays.Reserve(ref _gradient, _form.Size);
        Arrays.Reserve(ref _residual, _form.Size);
        Arrays.Reserve(ref _extras, _sides.Count);
        Arrays.Reserve(ref _coneExtras, _form.ConeRows);
        Indicator.Clear();
    }

    /// <summary>Chooses between the embedding, by a positive κ, and the plain method.</summary>
    public void Begin(double kappa)
    {
        Point.Kappa = kappa;
        _separately = kappa == 0 && _form.IsLinear;
        (WasInaccurate, LastStep) = (false, 1);
    }

    [MethodImpl(Jit.Hot)]
    public void Measure()
    {
        Span<double> w = Point.W;
        Span<double> residual = Residual;
        _form.Gradient(w, Gradient);
        Gradient.CopyTo(residual);
        ReadOnlySpan<int> elements = _sides.Elements;
        ReadOnlySpan<double> multipliers = Point.Multipliers;
        foreach (Sides.Run run in _sides.Runs)
        {
            for (int s = run.First; s < run.End; s++)
            {
                // A residual that is only the rounding of a huge multiplier would hide the others.
                ref double left = ref residual[elements[s]];
                left -= run.Sign * multipliers[s];
                left = Math.Abs(left) > 8 * Rounding.Epsilon * multipliers[s] ? left : 0;
            }
        }

        Vectors.AddScaled(residual[_form.ConeStart..], -1, Point.ConeSlacks);
        Complementarity = Vectors.Dot(Point.Slacks, multipliers) + Vectors.Dot(Point.ConeSlacks, Point.ConeDuals);
        Mu = Degree == 0 ? 0 : (Complementarity + Point.Kappa) / Degree;
        int n = _form.Variables;
        (double primalEffect, double primalSize, double dualResidual) = Sizes(w[..n], residual);
        (double dualEffect, double dualSize, double primalResidual) = Sizes(w[n..], residual[n..]);
        (PrimalSize, DualSize) = (Math.Max(1, primalSize), Math.Max(1, dualSize));
        _system.Balance = Math.Clamp(DualSize / PrimalSize, 1 / MaxBalance, MaxBalance);
        EstimatedGap = _form.ObjectiveScale * (Complementarity + primalEffect + dualEffect);
        (ResidualNorm, PointNorm) = (Math.Max(primalResidual, dualResidual), Math.Max(PrimalSize, DualSize));
        _balancedResidual = Math.Max(primalResidual, dualResidual / _system.Balance);
        Value = _form.Lagrangian(w, Gradient);
    }

    /// <summary>Takes one step from the point last measured. Returns false if there is none to take.</summary>
    public bool TryStep(InteriorPointSettings settings, IInterrupt interrupt)
    {
        if (!Factor(interrupt))
            return false;
        _accuracy = Math.Max(DirectionAccuracy * Math.Max(_balancedResidual, Mu / DualSize), 16 * Rounding.Epsilon * PrimalSize);
        if (IsHomogeneous)
            SolveForTau();

        Aim(0, predictor: null);
        Solve(_direction, reduction: 1, IsHomogeneous || WasInaccurate || Degree == 0 ? _accuracy : double.PositiveInfinity);
        double left = Degree == 0
            ? 0
            : _direction.Complementarity(Point, Math.Min(1, _direction.PrimalStep), Math.Min(1, _direction.DualStep)) / (Degree * Mu);
        double centring = Math.Clamp(left * left * left, 0, 1);
        double reduction = IsHomogeneous ? 1 - centring : 1;
        if (interrupt.IsRequested())
            return false;
        if (Degree > 0)
        {
            Aim(centring * Mu, _direction);
            WasInaccurate = Solve(_direction, reduction, _accuracy) > _accuracy / DirectionAccuracy;
            CorrectCentrality(centring * Mu, reduction);
        }

        double fraction = _cones.Count > 0 || settings.Persistent
            ? settings.BoundaryFraction
            : Math.Clamp(1 - centring, settings.BoundaryFraction, MaxBoundaryFraction);
        (double primal, double dual) = (Math.Min(1, fraction * _direction.PrimalStep), Math.Min(1, fraction * _direction.DualStep));
        if (_cones.Count > 0)
            primal = dual = StepWithinNeighbourhood(primal, fraction);
        LastStep = Math.Min(primal, dual);
        if (!(Math.Max(primal, dual) > 0) || Vectors.FirstNonFinite(_direction.Change.W) >= 0)
            return false;
        if (centring < TellingCentring && LastStep > TellingStep)
            Indicator.Note(Point, _direction, centring);
        _direction.Follow(Point, primal, dual);
        return true;
    }

    /// <summary>Σ |w·r|, and the largest elements of w and r.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double Effect, double Size, double Residual) Sizes(ReadOnlySpan<double> w, ReadOnlySpan<double> residual)
    {
        (double effect, double size, double norm) = (0, 0, 0);
        for (int k = 0; k < w.Length; k++)
        {
            (double element, double left) = (Math.Abs(w[k]), Math.Abs(residual[k]));
            (effect, norm, size) = (effect + (element * left), left > norm ? left : norm, element > size ? element : size);
        }

        return (effect, size, norm);
    }

    /// <summary>
    /// Shortens a step until the cones stay centred. If that leaves little of it, the iterate is at the edge of the neighbourhood, and the
    /// step centres.
    /// </summary>
    private double StepWithinNeighbourhood(double step, double fraction)
    {
        step = Backtracked(step, LastStep < ShortStep ? Math.Max(ShortStep * step, TinyStep) : TinyStep);
        if (step > 0)
            return step;
        Aim(Recentring * Mu, predictor: null);
        Solve(_direction, IsHomogeneous ? 1 - Recentring : 1, _accuracy);
        return Backtracked(Math.Min(1, fraction * _direction.Step), Rounding.Epsilon);
    }

    private double Backtracked(double step, double shortest)
    {
        for (; step >= shortest; step *= Backtrack)
        {
            double least = Neighbourhood * _direction.Complementarity(Point, step, step) / Degree;
            if (_cones.AreCentred(Point.ConeDuals, _direction.ConeDuals, Point.ConeSlacks, _direction.Change.ConeSlacks, step, least))
                return step;
        }

        return 0;
    }
}

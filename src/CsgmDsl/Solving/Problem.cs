using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Proving;

namespace CsgmDsl.Solving;

/// <summary>
/// What the stages minimise: the objective plus an exact penalty. Every evaluation of a solve goes through here, which is how
/// the best point, the cuts and the limits are kept whatever the stage. An overflow comes back as +∞.
/// </summary>
internal sealed class Problem : IOracle
{
    /// <summary>Up to this many variables the solve may use O(n²) memory, and can prove its bound.</summary>
    public const int DenseLimit = 1000;

    private IOracle _oracle = null!;
    private bool _tolerant;
    private double[] _discard = [];

    public Problem() => (Budget, Judge, Hidden) = (new Budget(Best), new Judge(this), new HiddenRounding(this));

    public int Dimension { get; private set; }

    /// <summary>The oracle if it is generated, which lets the stages see its rows.</summary>
    public DeclaredOracle? Declared { get; private set; }

    public Incumbent Best { get; } = new();

    public Budget Budget { get; }

    public Box Box { get; } = new();

    public ConstraintSet Constraints { get; } = new();

    public Judge Judge { get; }

    public SlopeRecord Slopes { get; } = new();

    public Tether Tether { get; } = new();

    public HiddenRounding Hidden { get; }

    public CutBundle Cuts { get; } = new();

    /// <summary>The first evaluation that was finite.</summary>
    public Sample Start { get; } = new();

    /// <summary>The last evaluation that was finite.</summary>
    public Sample Last { get; private set; } = new();

    /// <summary>The evaluation with the lowest penalised value. Stages start from here. Without constraints it is the best point.</summary>
    public Sample Anchor { get; } = new();

    /// <summary>What a unit of weighted violation costs.</summary>
    public double Penalty { get; set; }

    /// <summary>Whether the objective is left out, to find a feasible point.</summary>
    public bool SeeksFeasibility { get; set; }

    public double AnchorValue => Penalised(Anchor);

    /// <summary>The size of the first value of the objective that is not zero, or NaN until the start has been evaluated.</summary>
    public double FirstSize { get; private set; }

    /// <summary>A value this far below zero is taken for a fall without limit.</summary>
    public double Abyss => Math.Clamp(1e30 * FirstSize, 1e100, 1e290);

    /// <summary>Whether the anchor has fallen so far that the penalised function must be unbounded.</summary>
    public bool HasDiverged => AnchorValue < -Abyss;

    private Sample Trial { get; set; } = new();

    /// <param name="oracle">The objective.</param>
    /// <param name="start">The start point, which is moved into the box.</param>
    /// <param name="constrained">Whether a declared objective's bounds and constraints apply.</param>
    public void Load(IOracle oracle, ReadOnlySpan<double> start, bool constrained)
    {
        _oracle = oracle;
        Declared = oracle as DeclaredOracle;
        Dimension = start.Length;
        Box.Load(constrained ? Declared!.Point : null);
        Constraints.Load(constrained ? Declared : null);
        Last.Prepare(Dimension, Constraints.Exists);
        Trial.Prepare(Dimension, Constraints.Exists);
        Anchor.Prepare(Dimension, Constraints.Exists);
        start.CopyTo(Anchor.Point);
        Box.Clamp(Anchor.Point);
        Best.Start(Anchor.Point, Declared?.Terms.Length ?? 0, Declared is { IsNonNegative: true } ? 0 : double.NegativeInfinity);
        Cuts.Stop();
        Tether.Reset();
        Hidden.Reset();
        Slopes.Reset(Dimension);
        Arrays.Reserve(ref _discard, Dimension);
        (Penalty, SeeksFeasibility, FirstSize, _tolerant) = (1, false, double.NaN, false);
    }

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release()
    {
        (_oracle, Declared) = (null!, null);
        Constraints.Load(null);
        Budget.Release();
    }

    public double Penalised(Sample sample) => SeeksFeasibility ? sample.Violation : sample.Value + (Penalty * sample.Violation) + sample.Pull;

    public void PenalisedGradient(Sample sample, Span<double> gradient)
    {
        if (SeeksFeasibility)
            sample.ViolationGradient.CopyTo(gradient);
        else if (sample.Violation > 0 || Constraints.Multipliers is not null)
            Vectors.Combine(gradient, sample.Gradient, Penalty, sample.ViolationGradient);
        else
            sample.Gradient.CopyTo(gradient);
        if (sample.Pull > 0 && Tether.IsOn && !SeeksFeasibility)
            Tether.AddSlope(sample.Point, gradient);
    }

    /// <summary>Lets the tether out around the anchor, which then feels no pull.</summary>
    public void Slacken(double radius, ReadOnlySpan<double> slopes)
    {
        // The start's slopes tell how large the terms are that cancel here, unless it was so far away that they were others altogether.
        double slope = Tether.Steepest(slopes);
        Tether.Adjust(radius, Math.Max(Math.Clamp(Tether.Steepest(Start.Gradient), slope, 1e4 * slope), Tether.Steepest(Slopes.Costs)));
        Recharge();
    }

    /// <summary>Brings the pull on the anchor and on the best point up to date.</summary>
    public void Recharge()
    {
        Anchor.Pull = PullAt(Anchor.Point, Anchor.Value + (Penalty * Anchor.Violation));
        Best.Pull = PullAt(Best.Point, Best.IsFeasible ? Best.Value : double.PositiveInfinity);
    }

    /// <summary>Evaluates a point for its effect on the best point and the cuts.</summary>
    public double Visit(ReadOnlySpan<double> x) => Evaluate(x, _discard.AsSpan(0, Dimension));

    /// <summary>When the solve can get no closer: offers a point on no other condition than that it meets the loose tolerance.</summary>
    public void Settle(ReadOnlySpan<double> x)
    {
        _tolerant = true;
        Visit(x);
        _tolerant = false;
    }

    /// <summary>Makes a point the anchor, whether or not it is lower. A change of the constraints' weights needs this.</summary>
    public void Reanchor(ReadOnlySpan<double> x)
    {
        if (double.IsFinite(Visit(x)))
            Anchor.CopyFrom(Last);
    }

    /// <summary>
    /// Goes back to the start and forgets the points since. Far enough out, any violation is negligible beside the numbers in its
    /// row, so a point that a runaway search found feasible shows nothing.
    /// </summary>
    public void Retreat()
    {
        if (Budget.Stopped)
            return;
        Best.Distrust();
        Reanchor(Start.Point);
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        if (Budget.Stopped)
            return double.PositiveInfinity;
        double value = double.PositiveInfinity;
        if (TrySample(x, out Violation violation))
        {
            (Last, Trial) = (Trial, Last);
            Record(violation);
            value = Penalised(Last);
            PenalisedGradient(Last, subgradient);
            if (Box is { Exists: true, Projects: true })
                Box.DropOutwardSlopes(Last.Point, subgradient);
            else if (Box.Exists)
                value += Box.AddWalls(x, Last.Point, subgradient);
        }

        Budget.Count();
        return value;
    }

    private bool TrySample(ReadOnlySpan<double> x, out Violation violation)
    {
        violation = default;
        Sample trial = Trial;
        x.CopyTo(trial.Point);
        if (Vectors.FirstNonFinite(x) >= 0)
            return false;
        Box.Clamp(trial.Point);
        trial.Value = _oracle.Evaluate(trial.Point, trial.Gradient);
        if (!double.IsFinite(trial.Value) || Vectors.FirstNonFinite(trial.Gradient) >= 0)
        {
            // Generated code reads finite data only, so its NaN is ∞ − ∞ or 0·∞. Anybody else's is a fault.
            if (Declared is null && (double.IsNaN(trial.Value) || (double.IsFinite(trial.Value) && trial.Gradient.Contains(double.NaN))))
                Budget.Stop(SolveStatus.NumericalFailure);
            return false;
        }

        Slopes.FlushIfCancelled(trial.Gradient);
        if (!Constraints.Exists)
            return true;
        violation = Constraints.Evaluate(trial.ViolationGradient);
        trial.Violation = violation.Weighted;
        return double.IsFinite(Penalised(trial)) && Vectors.FirstNonFinite(trial.ViolationGradient) < 0;
    }

    private void Record(Violation violation)
    {
        Sample last = Last;
        bool first = double.IsNaN(FirstSize);
        if (!(FirstSize > 0))
            FirstSize = Math.Abs(last.Value);
        if (first)
            Start.CopyFrom(last);
        Slopes.Note(last.Gradient, overshot: last.Value > Start.Value && !Constraints.Exists);
        last.Pull = PullAt(last.Point, last.Value + (Penalty * last.Violation));
        if (!first && !Judge.Believes(last, violation))
            return;
        Cuts.Add(last, Constraints);
        bool isAnchor = first || Penalised(last) < AnchorValue;
        if (isAnchor)
            Anchor.CopyFrom(last);
        if (Best.IsFeasible && !(last.Value + last.Pull < Best.Value + Best.Pull))
            return;
        bool feasible = violation.Largest == 0 || (_tolerant ? Constraints.AreMet(ConstraintSet.LooseTolerance) : Judge.IsHarmless(last, isAnchor));
        if (feasible || (!Best.IsFeasible && violation.Weighted <= Best.Infeasibility))
            Best.Replace(last, Declared?.TermValues, feasible, violation);
    }

    private double PullAt(ReadOnlySpan<double> point, double value) => (Tether.IsOn ? Tether.Pull(point, value) : 0) + Hidden.At(point);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>A direction of the primal-dual method, and how far it can be followed.</summary>
internal sealed class NewtonDirection(StandardForm form, Sides sides, ConeSet cones)
{
    private double[] _coneDuals = [];

    /// <summary>The changes. That of w is for τ held at 1, and the others include their share of <see cref="Tau"/>.</summary>
    public Iterate Change { get; } = new(form, sides);

    /// <summary>The change of τ.</summary>
    public double Tau { get; set; }

    /// <summary>The change of the cones' multipliers, with their share of <see cref="Tau"/>.</summary>
    public Span<double> ConeDuals => _coneDuals.AsSpan(0, form.ConeRows);

    /// <summary>The step that takes x or a row's slack to the boundary, up to <see cref="Unlimited"/>.</summary>
    public double PrimalStep { get; private set; }

    /// <summary>The same for y and the multipliers of x's bounds.</summary>
    public double DualStep { get; private set; }

    public double Step => Math.Min(PrimalStep, DualStep);

    /// <summary>A full step is clear of the boundary if this one does not cross it.</summary>
    private static double Unlimited => 1.25;

    public void Reserve()
    {
        Change.Reserve();
        Arrays.Reserve(ref _coneDuals, form.ConeRows);
    }

    /// <summary>The ratio test.</summary>
    public void FindSteps(Iterate point, bool separately)
    {
        int split = sides.OfVariables;
        double primal = Math.Max(
            FastestFall(point.Slacks[..split], Change.Slacks),
            FastestFall(point.Multipliers[split..], Change.Multipliers[split..]));
        double dual = Math.Max(
            FastestFall(point.Multipliers[..split], Change.Multipliers),
            FastestFall(point.Slacks[split..], Change.Slacks[split..]));
        (PrimalStep, DualStep) = (Math.Min(Unlimited, 1 / primal), Math.Min(Unlimited, 1 / dual));
        if (separately)
            return;
        double step = point.Kappa > 0 ? Math.Min(Step, 1 / Math.Max(0, Math.Max(-Tau, -Change.Kappa / point.Kappa))) : Step;
        PrimalStep = DualStep = cones.MaxStep(point.ConeDuals, ConeDuals, point.ConeSlacks, Change.ConeSlacks, step);
    }

    /// <summary>The sum of the complementarity products after these steps.</summary>
    public double Complementarity(Iterate point, double primalStep, double dualStep)
    {
        int split = sides.OfVariables;
        return Product(point.Slacks[..split], Change.Slacks, primalStep, point.Multipliers, Change.Multipliers, dualStep)
            + Product(
                point.Slacks[split..], Change.Slacks[split..], dualStep,
                point.Multipliers[split..], Change.Multipliers[split..], primalStep)
            + Product(point.ConeDuals, ConeDuals, dualStep, point.ConeSlacks, Change.ConeSlacks, primalStep)
            + ((1 + (primalStep * Tau)) * (point.Kappa + (primalStep * Change.Kappa)));
    }

    /// <summary>Takes the steps, and scales the point back to τ = 1.</summary>
    public void Follow(Iterate point, double primalStep, double dualStep)
    {
        int split = sides.OfVariables;
        double shrink = 1 / (1 + (primalStep * Tau));
        Vectors.AddScaled(point.W[..form.Variables], primalStep * shrink, Change.W);
        Vectors.AddScaled(point.W[form.Variables..], dualStep * shrink, Change.W[form.Variables..]);
        Vectors.AddScaled(point.Slacks[..split], primalStep, Change.Slacks);
        Vectors.AddScaled(point.Slacks[split..], dualStep, Change.Slacks[split..]);
        Vectors.AddScaled(point.Multipliers[..split], dualStep, Change.Multipliers);
        Vectors.AddScaled(point.Multipliers[split..], primalStep, Change.Multipliers[split..]);
        Vectors.AddScaled(point.ConeSlacks, primalStep, Change.ConeSlacks);
        if (point.Kappa == 0)
            return;
        Vectors.Scale(point.Slacks, shrink);
        Vectors.Scale(point.Multipliers, shrink);
        Vectors.Scale(point.ConeSlacks, shrink);
        point.Kappa = shrink * (point.Kappa + (primalStep * Change.Kappa));
    }

    /// <summary>The largest share of itself that any value loses in a unit step.</summary>
    [MethodImpl(Jit.Hot)]
    private static double FastestFall(ReadOnlySpan<double> values, ReadOnlySpan<double> changes)
    {
        ReadOnlySpan<Vector<double>> someValues = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> someChanges = MemoryMarshal.Cast<double, Vector<double>>(changes)[..someValues.Length];
        Vector<double> least = Vector<double>.Zero;
        for (int v = 0; v < someValues.Length; v++)
        {
            Vector<double> rate = someChanges[v] / someValues[v];
            least = Vector.ConditionalSelect(Vector.LessThan(rate, least), rate, least);
        }

        double fall = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            fall = -least[lane] > fall ? -least[lane] : fall;
        for (int k = someValues.Length * Vector<double>.Count; k < values.Length; k++)
            fall = -changes[k] > fall * values[k] ? -changes[k] / values[k] : fall;
        return fall;
    }

    /// <summary>(a + stepA·da)·(b + stepB·db).</summary>
    [MethodImpl(Jit.Hot)]
    private static double Product(
        ReadOnlySpan<double> a, ReadOnlySpan<double> da, double stepA, ReadOnlySpan<double> b, ReadOnlySpan<double> db, double stepB)
    {
        Vector<double> totals = Vector<double>.Zero;
        int k = 0;
        for (; k + Vector<double>.Count <= a.Length; k += Vector<double>.Count)
        {
            Vector<double> movedA = new Vector<double>(a[k..]) + (stepA * new Vector<double>(da[k..]));
            Vector<double> movedB = new Vector<double>(b[k..]) + (stepB * new Vector<double>(db[k..]));
            totals += movedA * movedB;
        }

        double total = Vector.Sum(totals);
        for (; k < a.Length; k++)
            total += (a[k] + (stepA * da[k])) * (b[k] + (stepB * db[k]));
        return total;
    }
}

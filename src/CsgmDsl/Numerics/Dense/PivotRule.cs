using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>Tells a pivot from rounding noise, by the floor that each pivot of a quasi-definite matrix keeps in exact arithmetic.</summary>
internal unsafe struct PivotRule(double* floors, double repairFactor)
{
    public int Repaired { get; private set; }

    /// <summary>The pivot to use for <paramref name="vertex"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public double Checked(double pivot, int vertex)
    {
        double floor = floors[vertex];
        if (Math.CopySign(2, floor) * pivot >= Math.Abs(floor))
            return pivot;
        Repaired++;
        return Math.CopySign(Math.Abs(pivot) > Math.Abs(floor) ? pivot : floor, floor) * repairFactor;
    }

    [MethodImpl(Jit.Inline)]
    public DoubleDouble Checked(DoubleDouble pivot, int vertex)
    {
        double high = Checked(pivot.High, vertex);
        return new(high, high == pivot.High ? pivot.Low : 0);
    }
}

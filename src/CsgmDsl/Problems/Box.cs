using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>The bounds of the variables.</summary>
internal sealed class Box
{
    private double[] _lower = [];
    private double[] _upper = [];

    /// <summary>Whether any variable has a bound.</summary>
    public bool Exists { get; private set; }

    public double Lower(int index) => Exists ? _lower[index] : double.NegativeInfinity;

    public double Upper(int index) => Exists ? _upper[index] : double.PositiveInfinity;

    public bool IsBounded(int index) => Exists && (double.IsFinite(_lower[index]) || double.IsFinite(_upper[index]));

    [MethodImpl(Jit.Inline)]
    public bool IsFixed(int index) => Exists && _lower[index] == _upper[index];

    /// <param name="point">The variables, or null for no bounds.</param>
    public void Load(Point? point)
    {
        Exists = false;
        if (point is null)
            return;
        foreach (VariableInfo variable in point.Variables)
        {
            if (!(variable.Min <= variable.Max) || double.IsPositiveInfinity(variable.Min) || double.IsNegativeInfinity(variable.Max))
            {
                FormattableString problem = $"Min is {variable.Min} and Max is {variable.Max}, so no finite value lies between them.";
                throw new ObjectiveDataException(variable.Name, null, variable.Min, FormattableString.Invariant(problem));
            }

            Exists |= double.IsFinite(variable.Min) || double.IsFinite(variable.Max);
        }

        if (!Exists)
            return;
        Span<double> lower = Arrays.Reserve(ref _lower, point.Dimension);
        Span<double> upper = Arrays.Reserve(ref _upper, point.Dimension);
        for (int v = 0; v < point.Variables.Length; v++)
        {
            lower[point.Offsets[v]..point.Offsets[v + 1]].Fill(point.Variables[v].Min);
            upper[point.Offsets[v]..point.Offsets[v + 1]].Fill(point.Variables[v].Max);
        }
    }

    public void Clamp(Span<double> x)
    {
        for (int j = 0; Exists && j < x.Length; j++)
            x[j] = x[j] < _lower[j] ? _lower[j] : x[j] > _upper[j] ? _upper[j] : x[j];
    }

    /// <summary>
    /// Zeroes each slope whose descent a bound blocks. What is left is a subgradient of the function restricted to the box.
    /// </summary>
    public void DropOutwardSlopes(ReadOnlySpan<double> inside, Span<double> subgradient)
    {
        for (int j = 0; j < inside.Length; j++)
        {
            if (inside[j] == (subgradient[j] > 0 ? _lower[j] : _upper[j]))
                subgradient[j] = 0;
        }
    }

    /// <summary>Moves a coordinate onto a bound, or else onto zero, if it is within <paramref name="uncertainty"/> of it.</summary>
    public double Snap(int index, double value, double uncertainty)
    {
        double lower = Lower(index);
        double upper = Upper(index);
        double bound = value - lower < upper - value ? lower : upper;
        if (value < lower || value > upper || Math.Abs(value - bound) <= uncertainty)
            return bound;
        return Math.Abs(value) <= uncertainty ? 0 : value;
    }
}

using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Where each variable lies in the vector of unknowns, and the values at which kernels are evaluated.</summary>
internal sealed class Point(VariableInfo[] variables)
{
    private double[] _padded = [];

    public VariableInfo[] Variables { get; } = variables;

    public bool[] IsVector { get; } = new bool[variables.Length];

    /// <summary>The user's object behind each variable that is not a scalar.</summary>
    public VariableStore?[] Stores { get; } = new VariableStore?[variables.Length];

    /// <summary>The start of each variable, then the number of unknowns.</summary>
    public int[] Offsets { get; } = new int[variables.Length + 1];

    /// <summary>The matrices of the quadratic forms, in the order read.</summary>
    public MatrixStore Matrices { get; } = new();

    public int Dimension => Offsets[^1];

    /// <summary>The values, with room for the idle lanes of a window to read past the end.</summary>
    public double[] Padded => _padded;

    public void Prepare() => Arrays.Cleared(ref _padded, Dimension + LaneBuffer.Length);

    public void Set(ReadOnlySpan<double> x) => x.CopyTo(_padded);

    /// <summary>The variable that an unknown belongs to.</summary>
    public int VariableAt(int index)
    {
        int variable = 0;
        while (Offsets[variable + 1] <= index)
            variable++;
        return variable;
    }
}

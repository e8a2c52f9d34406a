using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A change of variables x = origin + T·z. T has a column for each direction in which the solve may move.</summary>
internal sealed class Metric
{
    private double[] _columns = [];
    private double[] _units = [];
    private bool[] _frozen = [];

    public int Dimension { get; private set; }

    /// <summary>The number of columns.</summary>
    public int Rank { get; private set; }

    /// <summary>Whether T is just <see cref="Units"/> on the diagonal, and its columns are not stored.</summary>
    public bool IsDiagonal { get; private set; }

    /// <summary>For each variable, a change in it that matters about as much as any other's unit.</summary>
    public Span<double> Units => _units.AsSpan(0, Dimension);

    /// <summary>The variables that no column moves: they are fixed, or the others can do whatever they could.</summary>
    public Span<bool> Frozen => _frozen.AsSpan(0, Dimension);

    public Span<double> Column(int index) => _columns.AsSpan(index * Dimension, Dimension);

    /// <summary>Makes T the identity.</summary>
    public void Reset(int dimension)
    {
        (Dimension, Rank, IsDiagonal) = (dimension, dimension, true);
        Arrays.Reserve(ref _units, dimension).Fill(1);
        Arrays.Cleared(ref _frozen, dimension);
    }

    /// <summary>Makes T dense and zero, for the caller to fill.</summary>
    public void Clear(int rank)
    {
        (Rank, IsDiagonal) = (rank, false);
        Arrays.Cleared(ref _columns, rank * Dimension);
    }

    /// <summary>Copies <paramref name="other"/>, with its columns stored even if it is diagonal.</summary>
    public void CopyDense(Metric other)
    {
        Reset(other.Dimension);
        Clear(other.Rank);
        other.Units.CopyTo(Units);
        other.Frozen.CopyTo(Frozen);
        for (int i = 0; i < Rank; i++)
        {
            if (other.IsDiagonal)
                Column(i)[i] = Units[i];
            else
                other.Column(i).CopyTo(Column(i));
        }
    }

    /// <summary>x = origin + T·z.</summary>
    public void Move(Span<double> x, ReadOnlySpan<double> origin, ReadOnlySpan<double> z)
    {
        Displace(x, z);
        Vectors.AddScaled(x, 1, origin);
    }

    /// <summary>step = T·z.</summary>
    [MethodImpl(Jit.Hot)]
    public void Displace(Span<double> step, ReadOnlySpan<double> z)
    {
        if (IsDiagonal)
        {
            Vectors.Multiply(step, Units, z);
            return;
        }

        step.Clear();
        for (int i = 0; i < Rank; i++)
            Vectors.AddScaled(step, z[i], Column(i));
    }

    /// <summary>scaled = Tᵀ·gradient.</summary>
    [MethodImpl(Jit.Hot)]
    public void PullBack(Span<double> scaled, ReadOnlySpan<double> gradient)
    {
        if (IsDiagonal)
        {
            Vectors.Multiply(scaled, Units, gradient);
            return;
        }

        for (int i = 0; i < Rank; i++)
            scaled[i] = Vectors.Dot(Column(i), gradient);
    }

    /// <summary>The most that variable <paramref name="index"/> changes when each element of z changes by 1.</summary>
    public double Reach(int index)
    {
        if (IsDiagonal)
            return _units[index];
        double reach = 0;
        for (int i = 0; i < Rank; i++)
            reach += Math.Abs(_columns[(i * Dimension) + index]);
        return reach;
    }
}

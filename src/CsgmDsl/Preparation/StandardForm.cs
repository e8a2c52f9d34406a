using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Preparation;

/// <summary>A presolved and scaled program, as the saddle point of its Lagrangian in w = (x, y).</summary>
/// <remarks>
/// Variables and multipliers are treated alike: each has an interval. At the saddle point the gradient F(w) = Mw + h, with
/// M = [P Aᵀ; −A C] and h = (q, b), is zero where w is inside its interval, at least zero at a lower end, and at most zero at an upper end.
/// On the rows of a cone, which come last, F is the slack.
/// </remarks>
internal sealed class StandardForm
{
    private double[] _diagonal = [];
    private double[] _linear = [];
    private double[] _lower = [];
    private double[] _upper = [];
    private double[] _scales = [];
    private bool[] _cancelled = [];
    private Buffer<Cone> _cones = new();

    /// <summary>The length of x.</summary>
    public int Variables { get; private set; }

    /// <summary>Where the multipliers of the cones begin in w.</summary>
    public int ConeStart { get; private set; }

    /// <summary>The length of w.</summary>
    public int Size { get; private set; }

    public int ConeRows => Size - ConeStart;

    /// <summary>P's columns, then A's rows.</summary>
    public UpperTriangle Matrix { get; } = new();

    /// <summary>The diagonals of P and C.</summary>
    public Span<double> Diagonal => _diagonal.AsSpan(0, Size);

    /// <summary>h.</summary>
    public Span<double> Linear => _linear.AsSpan(0, Size);

    /// <summary>
    /// Whether a row's offset is only what rounding has left of it, once the origin was moved. It then tells nothing of a scale.
    /// </summary>
    public Span<bool> IsCancelled => _cancelled.AsSpan(0, Size);

    public Span<double> Lower => _lower.AsSpan(0, Size);

    public Span<double> Upper => _upper.AsSpan(0, Size);

    /// <summary>The powers of two that take w to the program's units. They change no digit.</summary>
    public Span<double> Scales => _scales.AsSpan(0, Size);

    /// <summary>The same for the objective.</summary>
    public double ObjectiveScale { get; private set; }

    /// <summary>The objective's constant, in the program's units.</summary>
    public double Constant { get; set; }

    /// <summary>Their rows count from <see cref="ConeStart"/>.</summary>
    public ReadOnlySpan<Cone> Cones => _cones.Span;

    /// <summary>Whether there is neither curvature nor a cone, so that x and y can take steps of different lengths.</summary>
    public bool IsLinear => Cones.IsEmpty && Matrix.Starts[Variables] == 0 && !Diagonal.ContainsAnyExcept(0);

    public void Reset(int variables, int scalarRows, int coneRows)
    {
        (Variables, ConeStart, Size) = (variables, variables + scalarRows, variables + scalarRows + coneRows);
        Arrays.Reserve(ref _diagonal, Size);
        Arrays.Reserve(ref _linear, Size);
        Arrays.Reserve(ref _lower, Size);
        Arrays.Reserve(ref _upper, Size);
        Arrays.Reserve(ref _scales, Size);
        Arrays.Reserve(ref _cancelled, Size);
    }

    /// <summary>A row's offset, or zero if it has cancelled.</summary>
    [MethodImpl(Jit.Inline)]
    public double RealOffset(int row) => _cancelled[row] ? 0 : _linear[row];

    public void ClearCones() => _cones.Truncate(0);

    public void AddCone(Cone cone) => _cones.Add(cone);

    /// <summary>Takes the form, as it was assembled, into the units of <see cref="Scales"/>.</summary>
    public void ApplyScales(double objectiveScale)
    {
        ObjectiveScale = objectiveScale;
        Scale(Scales, objectiveScale);
    }

    /// <summary>Multiplies the units of w and of the objective by further factors.</summary>
    public void Rescale(ReadOnlySpan<double> factors, double objectiveFactor)
    {
        ObjectiveScale *= objectiveFactor;
        Vectors.Multiply(Scales, Scales, factors);
        Scale(factors, objectiveFactor);
    }

    /// <summary>Writes F(w).</summary>
    public void Gradient(ReadOnlySpan<double> w, Span<double> gradient)
    {
        Vectors.Multiply(gradient, Diagonal, w);
        Vectors.AddScaled(gradient, 1, Linear);
        Matrix.AddProduct(0, Variables, 1, w, gradient);
        Matrix.AddProduct(Variables, Size, -1, w, gradient);
    }

    /// <summary>The Lagrangian at w, where F is <paramref name="gradient"/>, in the program's units.</summary>
    public double Lagrangian(ReadOnlySpan<double> w, ReadOnlySpan<double> gradient)
    {
        double ofX = Vectors.Dot(w[..Variables], gradient) + Vectors.Dot(w[..Variables], Linear);
        double ofY = Vectors.Dot(w[Variables..], gradient[Variables..]) + Vectors.Dot(w[Variables..], Linear[Variables..]);
        return Constant + (0.5 * ObjectiveScale * (ofX - ofY));
    }

    /// <summary>Writes F(w) in extended precision, and the sum of the sizes of each element's terms.</summary>
    [MethodImpl(Jit.Hot)]
    public void AccurateGradient(ReadOnlySpan<double> w, Span<CompensatedSum> gradient, Span<double> sizes)
    {
        for (int k = 0; k < Size; k++)
        {
            var own = default(CompensatedSum);
            own.Add(_linear[k]);
            own.AddProduct(_diagonal[k], w[k]);
            double size = Math.Abs(_linear[k]) + Math.Abs(_diagonal[k] * w[k]);
            (double element, double mirror) = (w[k], k < Variables ? 1 : -1);
            ReadOnlySpan<int> indices = Matrix.IndicesOf(k);
            ReadOnlySpan<double> values = Matrix.ValuesOf(k);
            for (int e = 0; e < indices.Length; e++)
            {
                int i = indices[e];
                own.AddProduct(mirror * values[e], w[i]);
                size += Math.Abs(values[e] * w[i]);
                gradient[i].AddProduct(values[e], element);
                sizes[i] += Math.Abs(values[e] * element);
            }

            (gradient[k], sizes[k]) = (own, size);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Scale(ReadOnlySpan<double> scales, double objectiveScale)
    {
        double inverse = 1 / objectiveScale;
        for (int k = 0; k < Size; k++)
        {
            double factor = scales[k] * inverse;
            _linear[k] *= factor;
            _diagonal[k] *= factor * scales[k];
            _lower[k] /= scales[k];
            _upper[k] /= scales[k];
            ReadOnlySpan<int> indices = Matrix.IndicesOf(k);
            Span<double> values = Matrix.ValuesOf(k);
            for (int e = 0; e < indices.Length; e++)
                values[e] *= factor * scales[indices[e]];
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Preparation;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.LinearSystem;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Solves (M + a diagonal + the cones' H)·dw = rhs, by iterative refinement on a regularised factorisation.</summary>
/// <remarks>
/// With its rows for y negated the matrix is quasi-definite, so it can be factored in any order without pivoting (Vanderbei, 1995).
/// </remarks>
internal sealed class KktSystem(StandardForm form, ConeSet cones)
{
    /// <summary>A diagonal entry that keeps its unknown from moving.</summary>
    public const double Frozen = 1e60;

    private readonly SparseLdl _factor = new();
    private ConeRowMixer? _mixer;
    private UpperTriangle _matrix = form.Matrix;
    private double[] _diagonal = [];
    private double[] _regularisation = [];
    private double[] _solution = [];
    private double[] _residual = [];
    private double[] _rhs = [];
    private int _size;
    private int _inaccurate;

    /// <summary>The factor by which the regularisation has been lowered, because it was holding the steps back.</summary>
    private double _relief = 1;

    /// <summary>
    /// The whole diagonal, M's own included, for the caller to fill with positive numbers before each factorisation. The cones write
    /// theirs.
    /// </summary>
    public Span<double> Diagonal => _diagonal.AsSpan(0, form.Size);

    /// <summary>What is added to it in the factorisation alone, for the caller to fill on the variables and the scalar rows.</summary>
    public Span<double> Regularisation => _regularisation.AsSpan(0, form.ConeStart);

    public bool IsExtended { get; private set; }

    /// <summary>
    /// The size of y over that of x, by which the regularisation is shared between them. Stability depends only on the product of the two
    /// shares.
    /// </summary>
    public double Balance { get; set; } = 1;

    /// <summary>The usual regularisation, at the precision in use.</summary>
    public double LeastDiagonal => IsExtended ? ExtendedRegularisation : _relief * StaticRegularisation;

    private double ConeRegularisation => LeastDiagonal / Balance;

    /// <summary>The cost of a factorisation, in solves.</summary>
    public double FactorCost => _factor.FactorFlops / (4.0 * (_factor.FactorEntries + (8.0 * _size)));

    public SparseLdl Factorisation => _factor;

    public void Begin(bool extended) => (IsExtended, Balance, _relief, _inaccurate) = (extended, 1, 1, 0);

    /// <summary>
    /// Takes in whether the last direction was inaccurate. With sound pivots that is the regularisation's doing, which is then lowered.
    /// If it goes on, the factorisation turns to extended precision.
    /// </summary>
    public void Adapt(bool wasInaccurate)
    {
        _inaccurate = wasInaccurate ? _inaccurate + 1 : 0;
        if (wasInaccurate && _factor.RepairedPivots == 0 && _relief > LeastRelief)
            (_relief, _inaccurate) = (_relief * ReliefStep, 0);
        IsExtended |= _inaccurate >= MaxInaccurate;
    }

    /// <summary>Fills <see cref="Regularisation"/> with the usual amounts.</summary>
    public void Regularise()
    {
        Regularisation[..form.Variables].Fill(LeastDiagonal * Balance);
        Regularisation[form.Variables..].Fill(LeastDiagonal / Balance);
    }

    public AnalysisOutcome Analyse(long maxBytes, IInterrupt interrupt)
    {
        (_matrix, _size) = (form.Matrix, form.Size);
        if (cones.Count > 0)
        {
            (_mixer ??= new ConeRowMixer(form, cones)).BuildPattern();
            (_matrix, _size) = (_mixer.Matrix, form.Size + _mixer.Borders);
        }

        AnalysisOutcome outcome = _factor.Analyse(_size, _matrix.Starts, _matrix.Indices, maxBytes, interrupt);
        if (outcome != AnalysisOutcome.Ready)
            return outcome;
        Arrays.Reserve(ref _diagonal, _size);
        Arrays.Reserve(ref _regularisation, _size);
        Arrays.Reserve(ref _residual, _size);
        return outcome;
    }

    /// <summary>Returns false if it was interrupted, or if a cone's pair is no longer inside.</summary>
    /// <param name="coneDuals">The cones' multipliers.</param>
    /// <param name="coneSlacks">Their slacks.</param>
    /// <param name="interrupt">What can cut it short.</param>
    /// <param name="coneShare">The share of the usual regularisation that the cones' rows get.</param>
    [MethodImpl(Jit.Hot)]
    public bool Factor(ReadOnlySpan<double> coneDuals, ReadOnlySpan<double> coneSlacks, IInterrupt interrupt, double coneShare = 1)
    {
        Span<double> diagonal = _diagonal.AsSpan(0, _size);
        Span<double> floors = _regularisation.AsSpan(0, _size);
        if (cones.Count > 0)
        {
            if (!cones.Update(coneDuals, coneSlacks, diagonal[form.ConeStart..form.Size]))
                return false;
            _mixer!.Update(diagonal[form.Size..], floors[form.ConeStart..form.Size]);
            for (int k = form.ConeStart; k < _size; k++)
            {
                double rounding = Rounding.Epsilon * diagonal[k];
                floors[k] = k < form.Size ? Math.Max(coneShare * ConeRegularisation * floors[k], rounding) : rounding;
            }
        }

        Vectors.Scale(diagonal[form.Variables..form.Size], -1);
        Vectors.Scale(floors[form.Variables..form.Size], -1);
        Span<double> regularised = _residual.AsSpan(0, _size);
        Vectors.Combine(regularised, diagonal, 1, floors);
        return _factor.Factor(_matrix.Values, regularised, floors, PivotRepair, IsExtended, interrupt);
    }

    /// <summary>
    /// Replaces a right side with the solution. Returns the largest element of what is left unsolved, or 0 if that was not looked at.
    /// </summary>
    /// <param name="vector">The right side, and then dw.</param>
    /// <param name="coneProducts">Receives H·dy.</param>
    /// <param name="accuracy">What may be left unsolved, or +∞ to take the regularised solution as it is.</param>
    [MethodImpl(Jit.Hot)]
    public double Solve(Span<double> vector, Span<double> coneProducts, double accuracy)
    {
        Span<double> solution = _size == form.Size ? vector : Arrays.Reserve(ref _solution, _size);
        if (_size != form.Size)
        {
            vector.CopyTo(solution);
            solution[form.Size..].Clear();
        }

        Span<double> coneRows = solution[form.ConeStart..form.Size];
        for (int c = 0; c < cones.Count; c++)
            cones[c].Transform(coneRows[cones.Rows(c)]);
        Vectors.Scale(solution[form.Variables..form.Size], -1);
        double left = 0;
        if (double.IsFinite(accuracy))
            left = Refine(solution, accuracy);
        else
            _factor.Solve(solution);

        for (int c = 0, border = form.Size; c < cones.Count; c++)
            cones[c].Recover(coneRows[cones.Rows(c)], cones[c] is RotatedScaling ? solution[border++] : 0, coneProducts[cones.Rows(c)]);
        if (_size != form.Size)
            solution[..form.Size].CopyTo(vector);
        return left;
    }

    /// <summary>The largest excess, less the rounding of its own right side.</summary>
    [MethodImpl(Jit.Hot)]
    private static double BeyondRounding(ReadOnlySpan<double> excess, ReadOnlySpan<double> rhs)
    {
        const double Noise = 16 * Rounding.Epsilon;
        (Vector<double> some, double largest, int k) = (Vector<double>.Zero, 0, 0);
        for (; k + Vector<double>.Count <= excess.Length; k += Vector<double>.Count)
            some = Vector.Max(some, Vector.Abs(new Vector<double>(excess[k..])) - (Noise * Vector.Abs(new Vector<double>(rhs[k..]))));
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            largest = Math.Max(largest, some[lane]);
        for (; k < excess.Length; k++)
            largest = Math.Max(largest, Math.Abs(excess[k]) - (Noise * Math.Abs(rhs[k])));
        return largest;
    }

    [MethodImpl(Jit.Hot)]
    private double Refine(Span<double> solution, double accuracy)
    {
        Span<double> rhs = Arrays.Reserve(ref _rhs, _size);
        Span<double> excess = _residual.AsSpan(0, _size);
        solution.CopyTo(rhs);
        _factor.Solve(solution);
        double before = double.PositiveInfinity;
        for (int step = 0; ; step++)
        {
            Vectors.Multiply(excess, _diagonal, solution);
            Vectors.AddScaled(excess, -1, rhs);
            _matrix.AddProduct(0, _size, 1, solution, excess);
            double left = Largest(excess, rhs);
            if (left <= accuracy || step == MaxRefinements || !(left < 0.5 * before))
                return left;
            _factor.Solve(excess);
            Vectors.AddScaled(solution, -1, excess);
            before = left;
        }
    }

    /// <summary>The largest element, in the units of x, with each mixed row brought back to unit size.</summary>
    private double Largest(ReadOnlySpan<double> excess, ReadOnlySpan<double> rhs)
    {
        double ofVariables = BeyondRounding(excess[..form.Variables], rhs) / Balance;
        double ofRows = BeyondRounding(excess[form.Variables..form.ConeStart], rhs[form.Variables..]);
        double largest = Math.Max(ofVariables, ofRows);
        for (int k = form.ConeStart; k < form.Size; k++)
            largest = Math.Max(largest, Math.Abs(excess[k]) * Math.Sqrt(ConeRegularisation / -_regularisation[k]));
        return largest;
    }
}

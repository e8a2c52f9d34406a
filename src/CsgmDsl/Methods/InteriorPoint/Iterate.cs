using CsgmDsl.Numerics;
using CsgmDsl.Preparation;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>A point of the primal-dual method, or a direction from one.</summary>
/// <remarks>Slacks are kept beside w, since far from the origin the difference of w and its bound would have no digits left.</remarks>
internal sealed class Iterate(StandardForm form, Sides sides)
{
    private double[] _w = [];
    private double[] _slacks = [];
    private double[] _multipliers = [];
    private double[] _coneSlacks = [];

    public Span<double> W => _w.AsSpan(0, form.Size);

    public Span<double> Slacks => _slacks.AsSpan(0, sides.Count);

    public Span<double> Multipliers => _multipliers.AsSpan(0, sides.Count);

    public Span<double> ConeDuals => _w.AsSpan(form.ConeStart, form.ConeRows);

    public Span<double> ConeSlacks => _coneSlacks.AsSpan(0, form.ConeRows);

    /// <summary>The homogeneous embedding's κ, or zero without it. A point is kept at τ = 1.</summary>
    public double Kappa { get; set; }

    public void Reserve()
    {
        Arrays.Reserve(ref _w, form.Size);
        Arrays.Reserve(ref _slacks, sides.Count);
        Arrays.Reserve(ref _multipliers, sides.Count);
        Arrays.Reserve(ref _coneSlacks, form.ConeRows);
    }
}

using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Programs;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Stands each smooth row in the standard form as its quadratic model, and moves that model after every step, which makes the steps
/// Newton's.
/// </summary>
/// <remarks>
/// A step predicts both a new residual and a new slope, and the function has only one of them right. The model moves to whichever is
/// nearer. That keeps a row from overshooting into its steep part, with no line search. If it fails all the same, the caller turns to
/// cones.
/// </remarks>
internal sealed class SmoothRows(StandardForm form)
{
    /// <summary>
    /// A row's curvature is taken to be at least this share of its slope, or its model's offset would drown its residual.
    /// </summary>
    private const double LeastCurvature = 1e-4;

    /// <summary>Beyond this residual the exponential leaves the range in which a model can be scaled.</summary>
    private const double Furthest = 100;

    private Buffer<RowModel> _models = new();
    private double _constant;

    public bool Exist => _models.Count > 0;

    /// <summary>
    /// Lists the smooth rows of a form that has been assembled and is not yet scaled, and models them at a residual of zero.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Find(ConicProgram program, ReadOnlySpan<int> places)
    {
        _models.Truncate(0);
        _constant = form.Constant;
        for (int i = 0; program.HasSmoothRows && i < places.Length; i++)
        {
            (Row row, int k) = (program.Rows[i], places[i]);
            if (row.Smooth == SmoothKind.None)
                continue;
            _models.Add(new RowModel(k, row.Smooth == SmoothKind.Exp, 1 / row.Softness, form.Linear[k]));
            (form.Lower[k], form.Upper[k]) = (double.NegativeInfinity, double.PositiveInfinity);
            Write(ref _models[_models.Count - 1], 1, 1);
        }
    }

    /// <summary>Moves each model to where a step has led, and sets the row's multiplier to its slope there.</summary>
    [MethodImpl(Jit.Hot)]
    public void Follow(Span<double> w)
    {
        form.Constant = _constant;
        foreach (ref RowModel model in _models.Span)
        {
            double scale = form.Scales[model.Place];
            double slope = w[model.Place] * scale;
            double move = (slope - model.Slope) / model.Curvature;
            double odds = model.IsExp ? slope / model.Weight : slope / (model.Weight - slope);
            if (odds > 0 && Math.Log(odds) - model.Residual is double dual && Math.Abs(dual) < Math.Abs(move))
                move = dual;
            model.Residual += move;
            Write(ref model, scale, form.ObjectiveScale);
            w[model.Place] = model.Slope / scale;
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Write(ref RowModel model, double scale, double objectiveScale)
    {
        double power = Math.Exp(Math.Clamp(model.Residual, -Furthest, Furthest));
        double value = model.IsExp ? power : Math.Max(model.Residual, Math.Log(1 + power));
        model.Slope = model.Weight * (model.IsExp ? power : power / (1 + power));
        model.Curvature = model.IsExp ? model.Slope : model.Slope * Math.Max(1 / (1 + power), LeastCurvature);
        double lead = model.Slope / model.Curvature;
        form.Diagonal[model.Place] = scale * scale / (objectiveScale * model.Curvature);
        form.Linear[model.Place] = (model.Offset + model.Residual - lead) * scale / objectiveScale;
        form.Constant += (model.Weight * value) - (0.5 * lead * model.Slope);
    }

    /// <summary>A row, and its slope and curvature at the residual where it is modelled, in the program's units.</summary>
    private record struct RowModel(int Place, bool IsExp, double Weight, double Offset)
    {
        public double Residual { get; set; }

        public double Slope { get; set; }

        public double Curvature { get; set; }
    }
}

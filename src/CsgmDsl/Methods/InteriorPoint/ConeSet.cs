using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Where a cone's pair is heading.</summary>
internal enum ConeState : byte
{
    OnBoundary,

    /// <summary>The multipliers go to zero.</summary>
    Inactive,

    /// <summary>The slack goes to zero.</summary>
    AtApex,
}

/// <summary>The scaling of each cone of a standard form. Spans cover the rows of all the cones.</summary>
internal sealed class ConeSet(StandardForm form)
{
    private ConeScaling[] _scalings = [];

    public int Count => form.Cones.Length;

    public int Degree { get; private set; }

    public ConeScaling this[int cone] => _scalings[cone];

    public Range Rows(int cone) => form.Cones[cone].First..form.Cones[cone].End;

    public void Reset()
    {
        Arrays.Grow(ref _scalings, Count);
        ReadOnlySpan<double> scales = form.Scales[form.ConeStart..];
        Degree = 0;
        for (int c = 0; c < Count; c++)
        {
            Cone cone = form.Cones[c];
            ConeScaling scaling = _scalings[c] = cone.Kind switch
            {
                ConeKind.Rotated => _scalings[c] as RotatedScaling ?? new RotatedScaling(),
                ConeKind.Power => _scalings[c] as PowerScaling ?? new PowerScaling(),
                ConeKind.Exponential => _scalings[c] as ExponentialScaling ?? new ExponentialScaling(),
            };
            scaling.Reset(cone, scales[cone.First..cone.End]);
            Degree += scaling.Degree;
        }
    }

    public bool Update(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> diagonal)
    {
        for (int c = 0; c < Count; c++)
        {
            if (!_scalings[c].Update(y[Rows(c)], z[Rows(c)], diagonal[Rows(c)]))
                return false;
        }

        return true;
    }

    /// <summary>The steps may be empty, for no second-order term.</summary>
    public void Aim(
        ReadOnlySpan<double> y, ReadOnlySpan<double> z, double target, ReadOnlySpan<double> dy, ReadOnlySpan<double> dz, Span<double> extra)
    {
        for (int c = 0; c < Count; c++)
            _scalings[c].Aim(y[Rows(c)], z[Rows(c)], target, dy.IsEmpty ? dy : dy[Rows(c)], dz.IsEmpty ? dz : dz[Rows(c)], extra[Rows(c)]);
    }

    public double MaxStep(ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double most)
    {
        for (int c = 0; c < Count; c++)
            most = _scalings[c].MaxStep(y[Rows(c)], dy[Rows(c)], z[Rows(c)], dz[Rows(c)], most);
        return most;
    }

    /// <summary>Whether every cone keeps at least <paramref name="least"/> complementarity in every direction after a step.</summary>
    public bool AreCentred(
        ReadOnlySpan<double> y, ReadOnlySpan<double> dy, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step, double least)
    {
        for (int c = 0; c < Count; c++)
        {
            if (!(_scalings[c].LeastProduct(y[Rows(c)], dy[Rows(c)], z[Rows(c)], dz[Rows(c)], step) >= least))
                return false;
        }

        return true;
    }
}

using CsgmDsl.Kernels;
using CsgmDsl.Methods;
using CsgmDsl.Problems;

namespace CsgmDsl.Tests.Methods;

/// <summary>An oracle as a merit function, with nothing added to it.</summary>
internal sealed class PlainMerit : IMeritFunction
{
    private readonly IOracle _oracle;

    public PlainMerit(IOracle oracle, double[] start, int evaluations)
    {
        (_oracle, Limits) = (oracle, new FixedLimits { Remaining = evaluations });
        Last.Prepare(Dimension, constrained: false);
        Centre.Prepare(Dimension, constrained: false);
        ValueScale = Math.Abs(Evaluate(start, new double[Dimension]));
    }

    public FixedLimits Limits { get; }

    public int Dimension => _oracle.Dimension;

    public Sample Centre { get; } = new();

    public Sample Last { get; } = new();

    public double CentreValue => Centre.Value;

    public double ValueScale { get; }

    public bool HasDiverged => CentreValue < -1e100;

    public double ValueOf(Sample sample) => sample.Value;

    public void GradientOf(Sample sample, Span<double> gradient) => sample.Gradient.CopyTo(gradient);

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        Limits.Remaining--;
        x.CopyTo(Last.Point);
        Last.Value = _oracle.Evaluate(x, Last.Gradient);
        Last.Gradient.CopyTo(subgradient);
        if (Last.Value < Centre.Value)
            Centre.CopyFrom(Last);
        return Last.Value;
    }
}

namespace CsgmDsl.Generator.Tests.Corpus;

internal sealed record Observation(double Input, double Output, double Weight, int Group, double[] Features);

/// <summary>Data for the corpus, which inherits it. The numbers are whole or halves, so that points of whole numbers lie on kinks.</summary>
internal abstract class Sample
{
    protected Sample(int count)
    {
        var random = new Random(count);
        Observations = [.. Enumerable.Range(0, count).Select(_ => new Observation(Next(), Next(), random.Next(4) / 2.0, random.Next(3), [Next(), Next(), Next()]))];
        Rows = [.. Observations.Select(observation => observation.Features)];
        Targets = [.. Observations.Select(observation => observation.Output)];

        double Next() => random.Next(-2, 3);
    }

    public Observation[] Observations { get; }

    public double[][] Rows { get; }

    public double[] Targets { get; }

    public int Count => Observations.Length;

    /// <summary>The rows of a maximum, which needs at least one.</summary>
    public List<Observation> Some => [new(1, 2, 1, 0, [1, 0, -1]), .. Observations.Skip(1)];

    public double Lambda { get; } = 1.5;

    public double Tau { get; } = 0.25;

    public int Lag { get; } = 2;

    public double[,] Covariance { get; } = { { 2, 1, 0 }, { 1, 3, -1 }, { 0, -1, 1 } };
}

namespace CsgmDsl.Tests.Planted;

/// <summary>The rows of a planted problem, and its start.</summary>
internal sealed record PlantedData(double[] Free, double[] Positive)
{
    public List<Piece> Terms { get; } = [];

    public List<Piece> Inequalities { get; } = [];

    /// <summary>Each has one argument, which must be zero.</summary>
    public List<Piece> Equalities { get; } = [];

    public double[] Lower { get; } = [.. Free.Select(_ => double.NegativeInfinity)];

    public double[] Upper { get; } = [.. Free.Select(_ => double.PositiveInfinity)];
}

namespace CsgmDsl.Tests.Support;

/// <summary>Hears progress on the solving thread, unlike <see cref="Progress{T}"/>.</summary>
internal sealed class Reports(Action<SolveProgress> hear) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => hear(value);
}

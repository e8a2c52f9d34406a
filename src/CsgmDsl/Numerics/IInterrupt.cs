namespace CsgmDsl.Numerics;

/// <summary>Lets long work that makes no evaluations be cut short. It is asked every few milliseconds, on the solving thread only.</summary>
internal interface IInterrupt
{
    /// <summary>Whether the work must stop. Once true, it stays true for the rest of the solve.</summary>
    bool IsRequested();
}

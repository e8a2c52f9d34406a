namespace CsgmDsl;

/// <summary>The indices into the paper's parameter sequences.</summary>
internal record struct RestartCounters
{
    /// <summary>l in CSGM.</summary>
    public int Norm { get; set; }

    public int Distance { get; set; }

    public int FunctionValue { get; set; }

    /// <summary>l in CSGI: norm restarts since the last restart of another kind.</summary>
    public int NormSinceLong { get; set; }

    /// <summary>s: non-descent steps since the last distance or function-value restart.</summary>
    public int NonDescent { get; set; }

    /// <summary>m.</summary>
    public readonly int Long => Distance + FunctionValue;

    /// <summary>t.</summary>
    public readonly int All => Norm + Long;
}

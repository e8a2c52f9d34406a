namespace CsgmDsl;

/// <summary>How often the conjugate subgradient method restarted, by cause.</summary>
/// <param name="Norm">The averaged subgradient became short.</param>
/// <param name="Distance">The path since the last restart became long.</param>
/// <param name="FunctionValue">A trial point rose above μ, or overflowed.</param>
public readonly record struct RestartCounts(int Norm, int Distance, int FunctionValue);

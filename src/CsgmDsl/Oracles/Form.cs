namespace CsgmDsl.Oracles;

/// <summary>A sum of factors times keys. A key is an unknown's index, the constant 1, or a node. Keys may repeat.</summary>
internal readonly ref struct Form(ReadOnlySpan<int> keys, ReadOnlySpan<double> factors)
{
    public const int ConstantKey = -1;

    public ReadOnlySpan<int> Keys { get; } = keys;

    public ReadOnlySpan<double> Factors { get; } = factors;

    public static bool IsNode(int key) => key < ConstantKey;

    public static int NodeOf(int key) => -2 - key;

    public static int KeyOfNode(int node) => -2 - node;
}

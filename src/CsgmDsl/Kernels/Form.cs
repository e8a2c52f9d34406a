namespace CsgmDsl.Kernels;

/// <summary>A sum of factors times keys. A key is an unknown's index, the constant 1, or a node. Keys may repeat.</summary>
internal readonly ref struct Form(ReadOnlySpan<int> keys, ReadOnlySpan<double> factors)
{
    public const int ConstantKey = -1;

    public ReadOnlySpan<int> Keys { get; } = keys;

    public ReadOnlySpan<double> Factors { get; } = factors;

    public bool HasUnknowns
    {
        get
        {
            foreach (int key in Keys)
            {
                if (key >= 0)
                    return true;
            }

            return false;
        }
    }

    /// <summary>The sum of the sizes of the constants.</summary>
    public double ConstantSize
    {
        get
        {
            double size = 0;
            for (int e = 0; e < Keys.Length; e++)
                size += Keys[e] == ConstantKey ? Math.Abs(Factors[e]) : 0;
            return size;
        }
    }

    /// <summary>The norm of the unknowns' factors, each times its unit.</summary>
    public double Size(ReadOnlySpan<double> units)
    {
        double size = 0;
        for (int e = 0; e < Keys.Length; e++)
        {
            if (Keys[e] >= 0)
                size = double.Hypot(size, Factors[e] * units[Keys[e]]);
        }

        return size;
    }

    /// <summary>The sum of the sizes of the constants and of the unknowns' terms at <paramref name="x"/>.</summary>
    public double Magnitude(ReadOnlySpan<double> x)
    {
        double magnitude = 0;
        for (int e = 0; e < Keys.Length; e++)
            magnitude += IsNode(Keys[e]) ? 0 : Math.Abs(Factors[e] * (Keys[e] == ConstantKey ? 1 : x[Keys[e]]));
        return magnitude;
    }

    /// <summary>Adds the size of each unknown's factor to its place in <paramref name="sizes"/>.</summary>
    public void AddSizes(Span<double> sizes)
    {
        for (int e = 0; e < Keys.Length; e++)
        {
            if (Keys[e] >= 0)
                sizes[Keys[e]] += Math.Abs(Factors[e]);
        }
    }

    public static bool IsNode(int key) => key < ConstantKey;

    public static int NodeOf(int key) => -2 - key;

    public static int KeyOfNode(int node) => -2 - node;
}

namespace CsgmDsl;

/// <summary>A sequence of positive numbers, indexed from zero, that steers a <see cref="SolveMethod"/>.</summary>
public sealed class ParameterSequence
{
    private readonly Func<int, double> _term;
    private readonly bool _timesFirstNorm;

    private ParameterSequence(Func<int, double> term, bool timesFirstNorm = false)
    {
        _term = term;
        _timesFirstNorm = timesFirstNorm;
    }

    /// <summary>The same value throughout.</summary>
    public static ParameterSequence Constant(double value) => new(_ => value);

    /// <summary><paramref name="first"/>/(k + 1).</summary>
    public static ParameterSequence Harmonic(double first) => new(k => first / (k + 1.0));

    /// <summary><paramref name="first"/>·<paramref name="ratio"/>ᵏ.</summary>
    public static ParameterSequence Geometric(double first, double ratio)
    {
        Require.That(ratio is > 0 and <= 1, nameof(ratio), ratio, "above 0 and at most 1");
        return new(k => first * Math.Pow(ratio, k));
    }

    /// <summary>Any sequence. A term that is negative or NaN throws an <see cref="ArgumentException"/> when it is reached.</summary>
    public static ParameterSequence From(Func<int, double> term)
    {
        ArgumentNullException.ThrowIfNull(term);
        return new(term);
    }

    /// <summary>This sequence times ‖g⁰‖, the norm of the subgradient at the start point.</summary>
    public ParameterSequence TimesFirstSubgradientNorm() => new(_term, timesFirstNorm: true);

    internal static void RequireShare(ParameterSequence sequence, string name)
    {
        ArgumentNullException.ThrowIfNull(sequence, name);
        Require.That(sequence._term(0) is > 0 and < 1, name, sequence._term(0), "between 0 and 1 at first");
    }

    internal static void RequirePositive(ParameterSequence sequence, string name, bool mayBeInfinite)
    {
        ArgumentNullException.ThrowIfNull(sequence, name);
        double first = sequence._term(0);
        Require.That(first > 0 && (mayBeInfinite || double.IsFinite(first)), name, first, mayBeInfinite ? "positive" : "positive and finite");
    }

    internal double At(int index, double firstNorm)
    {
        double term = _term(index);
        Require.That(term >= 0, nameof(ParameterSequence), term, "positive");
        return _timesFirstNorm ? term * firstNorm : term;
    }
}

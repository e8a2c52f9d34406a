using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

// Atoms that are finite on part of their operands' range. Beyond it a convex one is +∞ and a concave one −∞, which keeps each
// monotone where the table says so. Slopes on the edge are taken just inside it.
internal static partial class Catalogue
{
    private const string Infinity = "V.Of(double.PositiveInfinity)";
    private const string MinusInfinity = "V.Of(double.NegativeInfinity)";
    private const string Tiny = "V.Of(Pass.Tiny)";

    /// <summary>The code of a power. Its mathematics depends on its exponent: see <see cref="PowerFor"/>.</summary>
    private static Atom PowerCode(string name) => new(name)
    {
        Curvature = Shape.Unknown,
        Steep = true,
        Value = ["V $y = Pass.Power($e, $P, $c);"],
        Slope = "$a * Pass.PowerSlope($e, $P, $c)",
        Describe = "Power($P, $c)",
    };

    private static Atom[] ScalarsWithDomains() =>
    [
        PowerCode(Power),
        PowerCode(ClippedPower),
        new(Log)
        {
            Curvature = Shape.Concave,
            Steep = true,
            Value = ["V $y = V.Log(V.Max($e, V.Zero));"],
            Slope = $"$a / V.Max($e, {Tiny})",
            Describe = "Log()",
        },
        new(Entropy)
        {
            Curvature = Shape.Concave,
            Monotonicity = Monotonicity.None,
            Steep = true,
            Value = [$"V $yLog = V.Log(V.Max($e, {Tiny}));", $"V $y = V.Select(V.Less($e, V.Zero), {MinusInfinity}, -$e * $yLog);"],
            Slope = "-$a * ($yLog + V.Of(1))",
            Describe = "Entropy()",
        },
    ];

    private static Atom[] ReductionsWithDomains() =>
    [
        new(RelativeEntropy)
        {
            Monotonicity = Monotonicity.None,
            Second = (Monotonicity.Decreasing, "-$a * $yRatio"),
            Steep = true,
            First = ["V $yA = $e;"],
            Step = ["V $yB = $e;"],
            Value =
            [
                $"V $yRatio = V.Max(V.Max($yA, {Tiny}) / V.Max($yB, {Tiny}), {Tiny}), $yLog = V.Log($yRatio);",
                $"V $y = V.Select(V.Keep(V.Equal($yB, V.Zero), V.Less(V.Zero, $yA)), {Infinity}, $yA * $yLog);",
                $"$y = V.Select(V.Less(V.Min($yA, $yB), V.Zero), {Infinity}, $y);",
            ],
            Slope = "$a * ($yLog + V.Of(1))",
            Describe = "RelativeEntropy()",
        },
        new(QuadOverLin)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            Second = (Monotonicity.Decreasing, "-$a * $yRatio * $yRatio"),
            NonNegative = When.Always,
            Steep = true,
            First = ["V $yA = $e;"],
            Step = ["V $yB = $e;"],
            Value =
            [
                "V $yRatio = $yA / V.Select(V.Keep(V.Equal($yA, V.Zero), V.Equal($yB, V.Zero)), V.Of(1), V.Abs($yB));",
                $"V $y = V.Select(V.Less($yB, V.Zero), {Infinity}, $yA * $yRatio);",
            ],
            Slope = "$a * ($yRatio + $yRatio)",
            Describe = "QuadOverLin()",
        },

        // Where an operand is zero there is no supergradient, and a finite slope would give a false cut.
        new("GeoMean")
        {
            Curvature = Shape.Concave,
            NeedsOperand = true,
            Steep = true,
            Start = [$"V $yLogs = V.Zero, $yCount = V.Zero, $yLeast = {Infinity};"],
            Step = ["$yLogs += V.Log(V.Max($e, V.Of(double.Epsilon)));", "$yCount += V.Of(1);", "$yLeast = V.Min($yLeast, $e);"],
            Value =
            [
                "V $yInside = V.Drop(V.Equal($yLeast, V.Zero), V.Exp($yLogs / $yCount));",
                $"V $y = V.Select(V.Less($yLeast, V.Zero), {MinusInfinity}, $yInside);",
            ],
            Slope = $"$a * V.Select(V.Less(V.Zero, $e), $yInside / ($yCount * $e), {Infinity})",
            Describe = "GeoMean($n)",
        },
    ];

    /// <summary>What is true of a power for every exponent in a range.</summary>
    /// <remarks>An exponent that is data may be 1, whose power is its base and so has no sign of its own.</remarks>
    public static Atom PowerFor(AtomUse power, Requirement range)
    {
        bool clips = power.Atom == ClippedPower;
        Atom convex = Of(power) with { Curvature = Shape.Convex, NonNegative = When.Always };
        return range switch
        {
            Requirement.AtLeastOne when clips => convex,
            Requirement.AtLeastOne => convex with
            {
                Monotonicity = Monotonicity.WhereNonNegative,
                NonNegative = power.Parameter!.Storage == Storage.Constant ? When.Always : When.EveryOperandIs,
            },
            Requirement.NonPositive => convex with { Monotonicity = Monotonicity.Decreasing },
            Requirement.ConvexExponent => convex with { Monotonicity = Monotonicity.None, NonNegative = clips ? When.Always : When.Never },
            Requirement.UnitInterval => Of(power) with { Curvature = Shape.Concave },
            _ => Of(power),
        };
    }

    public static bool IsPower(AtomUse use) => use.Atom is Power or ClippedPower;

    public static bool HasDataExponent(Node node) => node is AtomUse use && IsPower(use) && use.Parameter!.Storage != Storage.Constant;
}

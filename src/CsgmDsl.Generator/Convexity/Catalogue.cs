using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

/// <summary>Every atom. Values go through Abs, Max and Min, never a selection by sign, so that the runtime can track their rounding.</summary>
internal static partial class Catalogue
{
    public const string Abs = nameof(Abs);
    public const string Pos = nameof(Pos);
    public const string Square = nameof(Square);
    public const string FourthPower = nameof(FourthPower);
    public const string EvenPower = nameof(EvenPower);
    public const string Power = nameof(Power);

    /// <summary>A power of a variable whose bound keeps it from being negative. Below zero, a power of 1 or more is taken as zero.</summary>
    public const string ClippedPower = nameof(ClippedPower);

    public const string Exp = nameof(Exp);
    public const string Log = nameof(Log);
    public const string Softplus = nameof(Softplus);
    public const string Entropy = nameof(Entropy);
    public const string RelativeEntropy = nameof(RelativeEntropy);
    public const string QuadOverLin = nameof(QuadOverLin);
    public const string Norm = nameof(Norm);
    public const string Norm2 = nameof(Norm2);
    public const string LogSumExp = nameof(LogSumExp);
    public const string QuadForm = nameof(QuadForm);
    public const string RootQuadForm = nameof(RootQuadForm);
    public const string Sum = nameof(Sum);
    public const string Max = nameof(Max);
    public const string Min = nameof(Min);

    /// <summary>The operands go on the pass's stack, where Mv is left for the slopes.</summary>
    private static readonly Atom s_quadForm = new(QuadForm)
    {
        Monotonicity = Monotonicity.None,
        NonNegative = When.Always,
        ParameterKind = ParameterKind.Matrix,
        Start = ["int $yMark = pass.OperandMark;"],
        Step = ["pass.PushOperand($e);"],
        Value = ["V $y = pass.QuadForm($yMark, $P, out V _);"],
        Slope = "($a + $a) * pass.HalfGradient<V>($yMark, $j)",
        Describe = "QuadForm($n, $P)",
    };

    /// <summary>Atoms of one value. A method of <c>Atoms</c>, <c>Math</c> or <c>double</c> finds its entry by name.</summary>
    private static readonly Atom[] s_scalars =
    [
        new(Abs)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Value = ["V $y = V.Abs($e);"],
            Slope = "V.Select(V.Less($e, V.Zero), -$a, $a)",
            Kink = "$e",
            Describe = "Kink(-1, 1)",
        },
        new(Pos)
        {
            NonNegative = When.Always,
            Value = ["V $y = V.Max($e, V.Zero);"],
            Slope = "V.Keep(V.Less(V.Zero, $e), $a)",
            Kink = "$e",
            Describe = "Kink(0, 1)",
        },
        new("Pinball")
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Parameter = Requirement.UnitInterval,
            Value = ["V $yLeft = $p - V.Of(1);", "V $y = V.Max($p * $e, $yLeft * $e);"],
            Slope = "$a * V.Select(V.Less($e, V.Zero), $yLeft, $p)",
            Kink = "$e",
            Describe = "Kink($P - 1, $P)",
        },
        new(Square)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Value = ["V $y = $e * $e;"],
            Slope = "$a * ($e + $e)",
            Describe = "Square()",
        },

        // With c = min(|e|, δ), both e²/2 inside δ and δ(|e| − δ/2) outside are c(|e| − c/2).
        new("Huber")
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Parameter = Requirement.NonNegative,
            Value = ["V $yClipped = V.Min(V.Abs($e), $p);", "V $y = $yClipped * (V.Abs($e) - V.Of(0.5) * $yClipped);"],
            Slope = "$a * V.Select(V.Less($e, V.Zero), -$yClipped, $yClipped)",
            Describe = "Huber($P)",
        },
        new(Exp)
        {
            NonNegative = When.Always,
            Steep = true,
            Value = ["V $y = V.Exp($e);"],
            Slope = "$a * $y",
            Describe = "Exp()",
        },

        // ln(1 + exp(e)) = max(e, 0) + ln(1 + exp(−|e|)), which cannot overflow.
        new(Softplus)
        {
            NonNegative = When.Always,
            Value = ["V $yTail = V.Exp(-V.Abs($e));", "V $y = V.Max($e, V.Zero) + V.LogOnePlus($yTail);"],
            Slope = "$a * V.Select(V.Less($e, V.Zero), $yTail, V.Of(1)) / (V.Of(1) + $yTail)",
            Describe = "Softplus()",
        },
        new(FourthPower)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Steep = true,
            Value = ["V $ySquare = $e * $e;", "V $y = $ySquare * $ySquare;"],
            Slope = "$a * V.Of(4) * $ySquare * $e",
            Describe = "Power(4, false)",
        },
        new(EvenPower)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Steep = true,
            Value = ["V $y = V.Pow($e, $P);"],
            Slope = "$a * V.Of($P) * V.Pow($e, $P - 1)",
            Describe = "Power($P, false)",
        },
        .. ScalarsWithDomains(),
    ];

    /// <summary>Atoms of a vector.</summary>
    private static readonly Atom[] s_reductions =
    [
        new(Sum)
        {
            Curvature = Shape.Affine,
            NonNegative = When.EveryOperandIs,
            NonPositive = When.EveryOperandIs,
            Start = ["V $y = V.Zero;"],
            First = ["V $y = $e;"],
            Step = ["$y += $e;"],
            Describe = "Add($n)",
        },
        new(Max)
        {
            NonNegative = When.AnyOperandIs,
            NonPositive = When.EveryOperandIs,
            NeedsOperand = true,
            Start = ["V $y = V.Of(double.NegativeInfinity), $yWinner = V.Zero;"],
            First = ["V $y = $e, $yWinner = V.Zero;"],
            Step = ["$yWinner = V.Select(V.Less($y, $e), V.Of($j), $yWinner);", "$y = V.Max($y, $e);"],
            Slope = "V.Keep(V.Equal($yWinner, V.Of($j)), $a)",
            Kink = "$y - $e",
            Describe = "Max($n)",
        },
        new(Min)
        {
            Curvature = Shape.Concave,
            NonNegative = When.EveryOperandIs,
            NonPositive = When.AnyOperandIs,
            NeedsOperand = true,
            Start = ["V $y = V.Of(double.PositiveInfinity), $yWinner = V.Zero;"],
            First = ["V $y = $e, $yWinner = V.Zero;"],
            Step = ["$yWinner = V.Select(V.Less($e, $y), V.Of($j), $yWinner);", "$y = V.Min($y, $e);"],
            Slope = "V.Keep(V.Equal($yWinner, V.Of($j)), $a)",
            Kink = "$y - $e",
            Describe = "Min($n)",
        },

        // Below 1e-150 the squares lose digits to underflow and e/y could exceed 1, so such a point counts as the kink at zero.
        new(Norm2)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Start = ["V $ySquares = V.Zero;"],
            Step = ["$ySquares += $e * $e;"],
            Value = ["V $y = V.Sqrt($ySquares);", "V $yInverse = V.Drop(V.Less($y, V.Of(1e-150)), V.Of(1) / $y);"],
            Slope = "$a * ($e * $yInverse)",
            Describe = "Norm($n, 2)",
        },

        // With m the largest size so far, Powers is Σ (|e|/m)ᵖ, which neither overflows nor underflows, and for p = ∞ counts the ties.
        new(Norm)
        {
            Monotonicity = Monotonicity.AwayFromZero,
            NonNegative = When.Always,
            Parameter = Requirement.NormOrder,
            Start = ["V $yTop = V.Zero, $yPowers = V.Zero, $yRatio;"],
            Step =
            [
                "$yRatio = V.Pow(V.Min($yTop, V.Abs($e)) / V.Max(V.Max($yTop, V.Abs($e)), V.Of(double.Epsilon)), $P);",
                "$yPowers = V.Select(V.Less($yTop, V.Abs($e)), $yPowers * $yRatio + V.Of(1), $yPowers + $yRatio);",
                "$yTop = V.Max($yTop, V.Abs($e));",
            ],
            Value = ["V $yRoot = V.Pow(V.Max($yPowers, V.Of(1)), 1.0 / $P);", "V $y = $yTop * $yRoot;"],
            Slope = "V.Drop(V.Equal($e, V.Zero), V.Select(V.Less($e, V.Zero), -$a, $a) * V.Pow(V.Abs($e) / $yTop, $P - 1) * $yRoot / $yPowers)",
            Describe = "Norm($n, $P)",
        },
        s_quadForm,

        // Where the form is lost in its own rounding, so is the direction of its gradient, and the point counts as the kink at zero.
        s_quadForm with
        {
            Name = RootQuadForm,
            Value =
            [
                "V $yForm = pass.QuadForm($yMark, $P, out V $yNoise), $y = V.Sqrt($yForm - V.Keep(V.Less($yForm, V.Zero), $yForm));",
                "V $yInverse = V.Keep(V.Less($yNoise, $yForm), V.Of(1) / $y);",
            ],
            Slope = "$a * $yInverse * pass.HalfGradient<V>($yMark, $j)",
            Describe = "RootQuadForm($n, $P)",
        },

        // With m the largest operand so far, Rest is Σ exp(e − m) without m's own 1, so that a tiny rest keeps its digits.
        new(LogSumExp)
        {
            NonNegative = When.AnyOperandIs,
            NeedsOperand = true,
            Start = ["V $yTop = V.Of(double.NegativeInfinity), $yRest = V.Zero, $yRatio;"],
            Step =
            [
                "$yRatio = V.Exp(-V.Abs($yTop - $e));",
                "$yRest = V.Select(V.Less($yTop, $e), ($yRest + V.Of(1)) * $yRatio, $yRest + $yRatio);",
                "$yTop = V.Max($yTop, $e);",
            ],
            Value = ["V $y = $yTop + V.LogOnePlus($yRest);"],
            Slope = "$a * V.Exp($e - $yTop) / ($yRest + V.Of(1))",
            Describe = "LogSumExp($n)",
        },

        // Its kinks are not ranked: zero tells the solver that the row is always near one.
        new("SumLargest")
        {
            NonNegative = When.EveryOperandIs,
            NonPositive = When.EveryOperandIs,
            OneRowAtATime = true,
            ParameterKind = ParameterKind.Whole,
            Start = ["int $yMark = pass.Ranking.Mark;"],
            Step = ["pass.Ranking.Push($e);"],
            Value = ["V $y = pass.Ranking.Pop($yMark, $P, out V $yCutoff, out V $yTieShare);"],
            Slope = "V.Select(V.Less($yCutoff, $e), $a, V.Keep(V.Equal($yCutoff, $e), $a * $yTieShare))",
            Kink = "V.Zero",
            Describe = "SumLargest($n, $P)",
        },
        .. ReductionsWithDomains(),
    ];

    /// <summary>Atoms of a vector that are a reduction of another atom of each element.</summary>
    private static readonly Dictionary<string, (string Reduction, string? Each)> s_composites = new()
    {
        ["Norm1"] = (Sum, Abs),
        ["NormInf"] = (Max, Abs),
        ["SumSquares"] = (Sum, Square),
    };

    private static readonly Dictionary<string, Atom> s_byName = s_scalars.Concat(s_reductions).ToDictionary(atom => atom.Name);

    public static Atom Of(AtomUse use) => s_byName[use.Atom];

    public static Atom? Scalar(string name) => Array.Find(s_scalars, atom => atom.Name == name);

    public static (Atom Reduction, string? Each)? Vector(string name)
    {
        (string reduction, string? each) = s_composites.TryGetValue(name, out var composite) ? composite : (name, null);
        return Array.Find(s_reductions, atom => atom.Name == reduction) is { } found ? (found, each) : null;
    }
}

using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

public partial class BadDataTests
{
    private static readonly Dictionary<string, (Action<Subject> Spoil, string Member, int? Row, double? Value, string Words)> s_cases = new()
    {
        ["NaN"] = (s => s.Targets[2] = double.NaN, "Fit", 2, double.NaN, "Targets[i] is NaN"),
        ["infinite coefficient"] = (s => s.Rows[1][1] = double.PositiveInfinity, "Fit", 1, double.PositiveInfinity, "element 1 of Rows[i]"),
        ["infinity in a piece that never wins"] = (s => s.Floor = double.NegativeInfinity, "Listed", 2, double.NegativeInfinity, "Floor"),
        ["NaN in a long list"] = (s => s.Tabled = double.NaN, "Long", 15, double.NaN, "Tabled"),
        ["null row"] = (s => s.Rows[1] = null!, "Fit", 1, null, "Rows[i] is null"),
        ["null array"] = (s => s.Targets = null!, "Fit", 0, null, "null"),
        ["null collection"] = (s => s.Sites = null!, "Worst", null, null, "Sites is null"),
        ["null element"] = (s => s.Sites[1] = null!, "Worst", 1, null, "null"),
        ["null sparse row"] = (s => (s.Indices, s.Values) = (null!, null!), "Sparse", 0, null, "Indices is null"),
        ["null matrix"] = (s => s.Matrix = null!, "Risk", 0, null, "Matrix is null"),
        ["null variable"] = (s => s.Beta = null!, "Beta", null, null, "null"),
        ["ragged rows"] = (s => s.Rows[2] = [1, 2, 3], "Fit", 2, 3, "Rows[i] has 3 elements"),
        ["ragged sparse row"] = (s => s.Values = [1, 2], "Sparse", 0, 2, "Values has 2"),
        ["short data"] = (s => s.Targets = [1, 2], "Fit", 2, null, "out of range"),
        ["gathered index"] = (s => s.Sites[1] = new Site(1, -1), "Worst", 1, -1, "s.Index"),
        ["stencil index"] = (s => s.Jumps = 2, "Jump", 1, 2, "i + 1"),
        ["stencil offset"] = (s => s.Lag = 1, "Lagged", 1, 2, "i + Lag"),
        ["fixed index"] = (s => s.Pick = 7, "Listed", 1, 7, "Pick"),
        ["loop index"] = (s => s.Turns = 3, "Nested", 0, 2, "Beta has 2 elements"),
        ["sparse index"] = (s => s.Indices = [2], "Sparse", 0, 2, "Indices"),
        ["negative row count"] = (s => s.Jumps = -1, "Jump", null, -1, "Jumps"),
        ["empty maximum"] = (s => s.Sites = [], "Worst", null, 0, "maximum of no pieces"),
        ["empty nested maximum"] = (s => s.Turns = 0, "Nested", 0, 0, "maximum of no pieces"),
        ["empty vector maximum"] = (s => s.Spare = [], "Peak", 0, 0, "Spare.Length"),
        ["negative weight"] = (s => s.Sites[1] = new Site(-2, 0), "Worst", 1, -2, "s.Weight is -2"),
        ["positive weight on a concave term"] = (s => s.Reward = 1, "Concave", 0, 1, "zero or less"),
        ["negative offset"] = (s => s.Offset = -1, "Power", 0, -1, "Offset"),
        ["exponent"] = (s => s.Exponent = 0.5, "Power", 0, 0.5, "1 or more"),
        ["zero divisor"] = (s => s.Divisor = 0, "Jump", 0, 0, "Divisor"),
        ["negative divisor"] = (s => s.Divisor = -1, "Peak", 0, -1, "more than zero"),
        ["tau"] = (s => s.Tau = 1.5, "Fit", 0, 1.5, "from 0 to 1"),
        ["delta"] = (s => s.Delta = -1, "Sparse", 0, -1, "Delta"),
        ["k"] = (s => s.Top = 3, "Risk", 0, 3, "at most 2"),
        ["indefinite matrix"] = (s => s.Matrix = new double[,] { { 1, 2 }, { 2, 1 } }, "Risk", 0, null, "to its diagonal"),
        ["matrix of the wrong size"] = (s => s.Matrix = new double[3, 3], "Risk", 0, null, "3 by 3"),
        ["NaN in a constraint"] = (s => s.Cap = double.NaN, "Capped", 0, double.NaN, "Cap"),
        ["weight in a constraint"] = (s => s.Tightness = -1, "Capped", 0, -1, "Tightness"),
    };

    public static TheoryData<string> Cases => [.. s_cases.Keys];

    [Fact]
    public void The_subject_solves_until_it_is_spoilt() => Assert.True(double.IsFinite(new Subject().Solve(new SolveOptions { MaxEvaluations = 50 }).Value));

    [Theory]
    [MemberData(nameof(Cases))]
    public void Bad_data_names_the_member_the_row_and_the_value(string name)
    {
        (Action<Subject> spoil, string member, int? row, double? value, string words) = s_cases[name];
        var subject = new Subject();
        double[] beta = subject.Beta;
        spoil(subject);
        var error = Assert.Throws<ObjectiveDataException>(() => subject.Solve());
        Assert.Equal((member, row, value), (error.Member, error.Row, error.Value));
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.Equal([7, 8, 9], [subject.X, .. beta]);
    }

    [Fact]
    public void Bounds_that_cross_are_refused() => Assert.Equal("X", Assert.Throws<ObjectiveDataException>(() => new Crossed().Solve()).Member);

    private sealed record Site(double Weight, int Index);

    [Objective]
    private sealed partial class Subject
    {
        public double[][] Rows = [[1, 2], [3, 4], [5, 6]];
        public double[] Targets = [1, 2, 3], Values = [1];
        public List<Site> Sites = [new(1, 0), new(2, 1)];
        public int[] Indices = [1];
        public double[,] Matrix = { { 1, 0 }, { 0, 1 } };
        public int Jumps = 1, Lag, Pick, Turns = 2, Top = 1;
        public double Tau = 0.5, Delta = 1, Floor = -100, Tabled = 1, Reward = -1, Offset = 1, Exponent = 1.5, Divisor = 2, Cap = 100, Tightness = 1;

        [Variable] public double X { get; set; } = 7;
        [Variable] public double[] Beta { get; set; } = [8, 9];
        [Variable] public double[] Spare { get; set; } = [0];

        [MaxOfAffine] public double[] Listed => [X, Beta[Pick], Floor];
        [MaxOfAbs] public double[] Long => [X - 1, X - 2, X - 3, X - 4, X - 5, X - 6, X - 7, X - 8, X - 9, X, -X, X + 1, X + 2, X + 3, X + 4, X + Tabled, X + 5];
        [SumOf] public double Sparse => Huber(Dot(Indices, Values, Beta), Delta);
        [SumOf] public double Risk => QuadForm(Matrix, Beta) + SumLargest(Beta, Top);
        [SumOf] public double Nested => Max(Turns, j => Beta[j]);
        [SumOf] public double Concave => Reward * Math.Min(X, 0);
        [SumOf] public double Power => Math.Pow(Pos(X) + Offset, Exponent);
        [SumOfAbs(Over = nameof(Jumps))] public double Jump(int i) => (Beta[i + 1] - Beta[i]) / Divisor;
        [SumOf] public double Peak => NormInf(Spare) / Divisor;
        [Constraint] public bool Capped => X <= Cap && Tightness * Norm2(Beta) <= 100;

        private int Count => Rows.Length;

        private int Width => Beta.Length;

        [SumOf(Over = nameof(Count))] public double Fit(int i) => Pinball(Dot(Rows[i], Beta) - Targets[i], Tau);
        [MaxOf(Over = nameof(Sites))] public double Worst(Site s) => s.Weight * Square(Beta[s.Index]);
        [SumOfAbs(Over = nameof(Width))] public double Lagged(int i) => Beta[i + Lag];
    }

    [Objective]
    private sealed partial class Crossed
    {
        [Variable(Min = 2, Max = 1)] public double X { get; set; }

        [SumOf] public double Cost => X;
    }
}

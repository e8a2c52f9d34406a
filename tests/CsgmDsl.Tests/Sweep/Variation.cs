namespace CsgmDsl.Tests.Sweep;

/// <summary>A change to a problem that leaves its answer known. Conditions that it adds come last.</summary>
/// <param name="IsOrdinary">Whether everyday data looks like this, so that nearly every solve must be proved.</param>
internal sealed record Variation(string Name, Func<Problem, Random, Problem> Apply, bool IsOrdinary = true)
{
    private const double UnixTime = 1.7e9;

    public static IReadOnlyList<Variation> All { get; } =
    [
        new("plain", (problem, _) => problem),
        new("constant", WithConstant),
        new("origin", (problem, random) => Shifted(problem, random, 1e6)),
        new("unix-time", (problem, random) => Shifted(problem, random, UnixTime)),
        new("units", Rescaled, IsOrdinary: false),
        new("loose-bounds", WithLooseBounds),
        new("loose-rows", WithLooseRows),
        new("negligible", WithNegligibleTerms),
        new("level-face", WithLevelLine, IsOrdinary: false),
        new("big-m", WithFixedSwitch),
        new("fixed", WithFixedOperand),
        new("combined", Combined, IsOrdinary: false),
    ];

    private static Problem WithConstant(Problem problem, Random random)
    {
        double constant = random.Sign() * random.OneOf(1e4, 1e6, 1e8, 1e10);
        Truth truth = problem.Truth with { Least = problem.Truth.Least + constant, Most = problem.Truth.Most + constant };
        return problem.Adding(Term.Linear(new(new double[problem.Variables], constant))) with { Truth = truth };
    }

    private static Problem Shifted(Problem problem, Random random, double distance)
    {
        double[] origin = Draws.Table(problem.Variables, j => j == 0 || random.Chance(0.7) ? distance : 0);
        Rational[] back = Rational.Of(Array.ConvertAll(origin, shift => -shift));
        Affine Shift(Affine form) => form with { Constant = form.At(back).Exactly() };
        Truth truth = problem.Truth with { Point = [.. problem.Truth.Point.Zip(origin, (value, shift) => value + shift)] };
        return problem.Rewriting(Shift, Shift) with { Truth = truth };
    }

    /// <summary>Gives each variable, each condition and the objective a unit between 1e-6 and 1e6.</summary>
    private static Problem Rescaled(Problem problem, Random random)
    {
        double Factor() => random.Chance(0.5) ? random.OneOf(1, 10, 1e2, 1e3, 1e4, 1e6) : Math.ScaleB(5, -random.Whole(3, 22));
        double[] units = Draws.Table(problem.Variables, _ => Factor());
        double price = Factor();
        double[] Divided(double[] values) => [.. values.Zip(units, (value, unit) => value / unit)];
        Affine InUnits(Affine form) => form with { Slopes = [.. form.Slopes.Zip(units, Affine.Product)] };
        Condition Times(Condition condition, double factor) => condition with
        {
            Linear = condition.Linear.Times(factor),
            Curved = Array.ConvertAll(condition.Curved, term => term.Times(factor)),
            Multiplier = condition.Multiplier * price / factor,
        };

        Problem scaled = problem.Rewriting(InUnits, InUnits);
        Truth old = problem.Truth;
        return scaled with
        {
            Terms = Array.ConvertAll(scaled.Terms, term => term.Times(price)),
            Conditions = Array.ConvertAll(scaled.Conditions, condition => Times(condition, Factor())),
            Truth = new(old.Status, old.Least * price, old.Most * price, Divided(old.Point))
            {
                Ray = Divided(old.Ray),
                Units = Divided(old.Units),
            },
        };
    }

    private static Problem WithLooseBounds(Problem problem, Random random)
    {
        double limit = LooseLimit(problem, random);
        int n = problem.Variables;
        IEnumerable<Affine> sides = Draws.Table(2 * n, k => Affine.Single(n, k / 2, k % 2 == 0 ? 1 : -1, -limit));
        return problem.Adding(sides.Where(side => Along(side.Slopes, problem.Truth.Ray) <= 0).Select(side => new Condition(side)));
    }

    private static Problem WithLooseRows(Problem problem, Random random)
    {
        double limit = LooseLimit(problem, random);
        return problem.Adding(Draws.Table(random.Whole(1, 3), _ => new Condition(new(OpenRow(problem, random), -limit))));
    }

    /// <summary>Adds terms w·g(x) with g ≥ 0 on the feasible set. They raise the optimum by between 0 and Σ w·g(solution).</summary>
    private static Problem WithNegligibleTerms(Problem problem, Random random)
    {
        Truth truth = problem.Truth;
        Rational[] point = Rational.Of(truth.Point);
        Condition[] rows = problem.ConditionsOf(Member.Inequality);
        Atom loss = problem.IsPiecewiseLinear ? Atom.Abs : Atom.Huber;
        double scale = Math.Abs(truth.Most.Rounded());
        double rise = (scale == 0 ? 1 : scale) * random.OneOf(1e-9, 1e-12, 1e-15, 1e-20);
        for (int count = random.Whole(1, 10); count > 0; count--)
        {
            bool isSlack = rows.Length > 0 && random.Chance(0.5);
            Affine operand = isSlack ? random.OneOf(rows).Linear.Times(-1) : Near(problem, random.Row(point.Length), random.Whole(-9, 9));
            double mostValue = 1 + Math.Abs(operand.At(point).Rounded()) + (1e-12 * operand.Size(truth.Point));
            Atom atom = isSlack ? Atom.Linear : loss;
            double weight = Math.ScaleB(1, Math.ILogB(rise / mostValue));
            problem = problem.Adding(new Term(atom, weight, [operand], Parameter: atom == Atom.Huber ? 1 : 0));
            truth = truth with { Most = truth.Most + rise };
            rise *= random.OneOf(0.1, 1e-3, 1e-10);
        }

        return problem with { Truth = truth };
    }

    /// <summary>Puts x + z·v for x, so that nothing changes along (−v, 1). The new variable z is free, or has wide bounds.</summary>
    private static Problem WithLevelLine(Problem problem, Random random)
    {
        int n = problem.Variables;
        int first = random.Next(n);
        double[] direction = Draws.Table<double>(n, j => j == first ? 1 : random.OneOf(0, 0, -1, 1));
        double Slope(Affine form) => Rational.Dot(form.Slopes, Rational.Of(direction)).Exactly();
        Problem level = problem.WithVariable(0, Slope, Slope);
        double limit = random.OneOf(1e7, 1e9, 1e12, 1e15);
        Condition[] bounds = [new(Affine.Single(n + 1, n, 1, -limit)), new(Affine.Single(n + 1, n, -1, -limit))];
        return level.Adding(bounds.Take(random.Whole(0, 2)));
    }

    /// <summary>A switch, fixed at 0 or 1, turns some conditions on by a big M, and turns off a row that the solution breaks.</summary>
    private static Problem WithFixedSwitch(Problem problem, Random random)
    {
        double m = random.OneOf(1e3, 1e6, 1e7, 1e8, 1e9, 1e10, 1e12);
        double position = random.Whole(0, 1);
        double slope = position == 1 ? -m : m;
        Affine broken = Near(problem, OpenRow(problem, random), 5);
        Affine off = (broken with { Constant = broken.Constant - m }).With(-slope, position);
        Problem switched = problem.WithVariable(position, _ => 0, _ => random.Chance(0.6) ? slope : 0);
        return FixingLast(switched.Adding(new Condition(off)), random);
    }

    /// <summary>A fixed variable enters operands and rows. In a curved problem, another is held at zero under a root.</summary>
    private static Problem WithFixedOperand(Problem problem, Random random)
    {
        double Slope(Affine form) => random.Whole(-3, 3);
        Problem held = FixingLast(problem.WithVariable(random.OneOf(0, 1, -3, 0.5, 1000), Slope, Slope), random);
        if (problem.IsPiecewiseLinear || random.Chance(0.5))
            return held;
        Term root = new(Atom.NegatedRoot, random.Whole(1, 30), [Affine.Single(held.Variables + 1, held.Variables)], Parameter: 0.5);
        return FixingLast(held.WithVariable(0, _ => 0, _ => 0).Adding(root), random);
    }

    /// <summary>One variation, at a shifted origin or in other units.</summary>
    private static Problem Combined(Problem problem, Random random)
    {
        Func<Problem, Random, Problem> vary = random.OneOf<Func<Problem, Random, Problem>>(
            WithConstant, WithLooseBounds, WithLooseRows, WithNegligibleTerms, WithLevelLine, WithFixedSwitch, WithFixedOperand);
        if (random.Chance(0.5))
            return Rescaled(vary(problem, random), random);
        Problem shifted = Shifted(problem, random, random.OneOf(1e6, UnixTime));
        return shifted.IsExact ? vary(shifted, random) : shifted;
    }

    /// <summary>Holds the last variable at its value, by an equation or by two bounds.</summary>
    private static Problem FixingLast(Problem problem, Random random)
    {
        int last = problem.Variables - 1;
        Affine excess = Affine.Single(last + 1, last, 1, -problem.Truth.Point[last]);
        Condition[] conditions = random.Chance(0.5) ? [new(excess, IsEquation: true)] : [new(excess), new(excess.Times(-1))];
        return problem.Adding(conditions) with { Fixed = [.. problem.Fixed, last] };
    }

    /// <summary>A limit that no row of small whole numbers comes near at the solution.</summary>
    private static double LooseLimit(Problem problem, Random random) => Math.Max(
        random.OneOf(1e7, 1e8, 1e9, int.MaxValue, 1e10, 1e12, 1e15, 1e20, 1e30, double.MaxValue),
        Math.Ceiling(1e3 * problem.Truth.Point.Sum(Math.Abs)));

    /// <summary>A row that does not rise along the ray.</summary>
    private static double[] OpenRow(Problem problem, Random random)
    {
        double[] row = random.Row(problem.Variables);
        return Along(row, problem.Truth.Ray) > 0 ? Array.ConvertAll(row, slope => -slope) : row;
    }

    /// <summary>The row with a whole constant that gives it about this value at the solution.</summary>
    private static Affine Near(Problem problem, double[] row, double value) =>
        new(row, value - Math.Round(Along(row, problem.Truth.Point)));

    private static double Along(double[] row, double[] direction) => row.Zip(direction, (slope, step) => slope * step).Sum();
}

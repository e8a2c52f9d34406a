namespace CsgmDsl.Tests.Sweep;

/// <summary>Any problem of the sweep but a minimax fit. The losses come apart from it, so that a shard can hold some of them.</summary>
[Objective]
internal sealed partial class SweepObjective(Problem problem, Term[] losses)
{
    [Variable] public double[] X { get; } = new double[problem.Variables];

    private Term[] Linears { get; } = Array.FindAll(problem.Terms, term => term.Atom == Atom.Linear);
    private Term[] Absolutes { get; } = Array.FindAll(losses, term => term.Atom == Atom.Abs);
    private Term[] Hubers { get; } = Array.FindAll(losses, term => term.Atom == Atom.Huber);
    private Term[] Squares { get; } = Array.FindAll(problem.Terms, term => term.Atom == Atom.Square);
    private Term[] Forms { get; } = Array.FindAll(problem.Terms, term => term.Atom == Atom.QuadForm);
    private Term[] Others { get; } = Array.FindAll(problem.Terms, term => term.Atom > Atom.QuadForm);
    private Condition[] Equations { get; } = problem.ConditionsOf(Member.Equation);
    private Condition[] Inequalities { get; } = problem.ConditionsOf(Member.Inequality);
    private Condition[] CurvedInequalities { get; } = problem.ConditionsOf(Member.CurvedInequality);

    [SumOf(Over = nameof(Linears))] private double Linear(Term t) => t.Weight * First(t);
    [SumOf(Over = nameof(Absolutes))] private double Absolute(Term t) => t.Weight * Math.Abs(First(t));
    [SumOf(Over = nameof(Hubers))] private double Robust(Term t) => t.Weight * Huber(First(t), t.Parameter);
    [SumOf(Over = nameof(Squares))] private double Squared(Term t) => t.Weight * Square(First(t));
    [SumOf(Over = nameof(Forms))] private double Form(Term t) => t.Weight * QuadForm(t.Matrix, t.Operands.Length, k => At(t.Operands[k]));
    [SumOf(Over = nameof(Others))] private double Other(Term t) => t.Weight * Curved(t);

    [Constraint(Over = nameof(Equations))] private bool Equation(Condition c) => Dot(c.Linear.Slopes, X) == -c.Linear.Constant;
    [Constraint(Over = nameof(Inequalities))] private bool Inequality(Condition c) => Dot(c.Linear.Slopes, X) <= -c.Linear.Constant;

    [Constraint(Over = nameof(CurvedInequalities))]
    private bool CurvedInequality(Condition c) => Sum(c.Curved.Length, k => c.Curved[k].Weight * Curved(c.Curved[k])) + At(c.Linear) <= 0;

    private double At(Affine form) => Dot(form.Slopes, X) + form.Constant;

    private double First(Term t) => At(t.Operands[0]);

    private double Curved(Term t) => t.Atom switch
    {
        Atom.Square => Square(First(t)),
        Atom.Norm2 => Norm2(t.Operands.Length, k => At(t.Operands[k])),
        Atom.QuadOverLin => QuadOverLin(First(t), At(t.Operands[1])),
        Atom.Power => Math.Pow(First(t), t.Parameter),
        Atom.NegatedRoot => -Math.Pow(First(t), t.Parameter),
        Atom.Exp => Math.Exp(First(t)),
        Atom.NegatedLog => -Math.Log(First(t)),
        Atom.Softplus => Softplus(First(t)),
        Atom.LogSumExp => LogSumExp(t.Operands.Length, k => At(t.Operands[k])),
        Atom.NegatedEntropy => -Entropy(First(t)),
        Atom.RelativeEntropy => RelativeEntropy(First(t), At(t.Operands[1])),
        _ => -GeoMean(t.Operands.Length, k => At(t.Operands[k])),
    };
}

/// <summary>A piecewise linear problem with one maximum. It has a class of its own, because a maximum of no rows is an error.</summary>
[Objective]
internal sealed partial class MinimaxObjective(Problem problem, double weight, Affine[] residuals)
{
    [Variable] public double[] X { get; } = new double[problem.Variables];

    private Term[] Linears { get; } = Array.FindAll(problem.Terms, term => term.Atom == Atom.Linear);
    private Term[] Absolutes { get; } = Array.FindAll(problem.Terms, term => term.Atom == Atom.Abs);
    private Condition[] Equations { get; } = problem.ConditionsOf(Member.Equation);
    private Condition[] Inequalities { get; } = problem.ConditionsOf(Member.Inequality);

    [MaxOfAbs(Over = nameof(residuals))] private double Largest(Affine residual) => weight * At(residual);
    [SumOf(Over = nameof(Linears))] private double Linear(Term t) => t.Weight * At(t.Operands[0]);
    [SumOf(Over = nameof(Absolutes))] private double Absolute(Term t) => t.Weight * Math.Abs(At(t.Operands[0]));

    [Constraint(Over = nameof(Equations))] private bool Equation(Condition c) => At(c.Linear) == 0;
    [Constraint(Over = nameof(Inequalities))] private bool Inequality(Condition c) => At(c.Linear) <= 0;

    private double At(Affine form) => Dot(form.Slopes, X) + form.Constant;
}

using CsgmDsl.Sharding;

namespace CsgmDsl.Tests.Sweep;

/// <summary>What the library gives for a problem, from a start at zero.</summary>
internal sealed record Solution(SolveResult Result, double[] Point)
{
    /// <summary>The default tolerances. The time limit only keeps one solve from holding up a sweep.</summary>
    public static SolveOptions Options { get; } = new() { MaxThreads = 1, TimeLimit = TimeSpan.FromSeconds(10) };

    public static Solution Of(Problem problem, SolveOptions options)
    {
        if (Array.Find(problem.Terms, term => term.Atom == Atom.NormInf) is Term largest)
        {
            MinimaxObjective Minimax(Affine[] residuals) => new(problem, largest.Weight, residuals);
            MinimaxObjective fit = Minimax(problem.Shards == 0 ? largest.Operands : []);
            return new(problem.Shards == 0 ? fit.Solve(options) : OverShards(fit, largest.Operands, Minimax), fit.X);
        }

        Term[] losses = Array.FindAll(problem.Terms, term => term.Atom is Atom.Abs or Atom.Huber);
        SweepObjective General(Term[] some) => new(problem, some);
        SweepObjective model = General(problem.Shards == 0 ? losses : []);
        return new(problem.Shards == 0 ? model.Solve(options) : OverShards(model, losses, General), model.X);

        SolveResult OverShards<TObjective, TRow>(TObjective head, TRow[] rows, Func<TRow[], TObjective> create)
            where TObjective : class, CompilerServices.IObjective
        {
            TObjective Load(int shard) => create([.. rows.Where((_, i) => i % problem.Shards == shard)]);
            return ShardSet.InProcess(problem.Shards, Load).SolveAsync(head, options).GetAwaiter().GetResult();
        }
    }
}

using System.ComponentModel;
using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>Any solver of quadratic programs, as a command that reads a problem file and prints its status, objective and time.</summary>
internal sealed record OutsideSolver(string Name, string[] Command)
{
    public const string Absent = "Skipped: no outside solver is given. See --solver under --help.";

    public static OutsideSolver Parse(string argument) =>
        argument.Split('=', 2) is [{ Length: > 0 } name, string command] && command.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, ..] words
            ? new(name, words)
            : throw new BenchmarkException("--solver needs NAME=COMMAND.");

    public Entrant On(string file) => new(Name, string.Join(' ', Command[1..]), cap =>
    {
        try
        {
            return Child.Run(Command[0], cap, [.. Command[1..], file]);
        }
        catch (Win32Exception failure)
        {
            throw new BenchmarkException($"{Name} cannot be run: {failure.Message}");
        }
    });

    /// <summary>Every solver on every formulation. A file lasts until the entrants that read it have been taken.</summary>
    public static IEnumerable<Entrant> OnEach(IEnumerable<OutsideSolver> solvers, IEnumerable<Formulation> formulations)
    {
        foreach (Formulation formulation in formulations)
        {
            using var file = ProblemFile.Of(formulation.Build());
            foreach (Entrant entrant in solvers.Select(solver => solver.On(file.Path)))
                yield return entrant with { Variant = $"{formulation.Name}, {entrant.Variant}", Sign = formulation.IsDual ? -1 : 1 };
        }
    }
}

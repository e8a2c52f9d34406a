using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Tests.Models;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The reference models against other solvers, each in its fastest formulation and back end.</summary>
internal static class ModelRaces
{
    /// <summary>The largest relative error that counts as an answer from a solver that states its own optimality.</summary>
    public const double Agreement = 1e-6;

    /// <summary>A specialist that cannot reach our accuracy still counts within this, and its error is shown.</summary>
    private const double SpecialistAgreement = 1e-3;

    public static void AgainstOutsideSolvers(Settings settings)
    {
        if (settings.Solvers.Count == 0)
            Note(OutsideSolver.Absent);
        foreach (IGrouping<string, OutsideSolver> solver in settings.Solvers.GroupBy(solver => solver.Name))
        {
            var table = new RaceTable($"The LP and QP models against {solver.Key}");
            foreach (ReferenceModel model in settings.Models)
            {
                if (Formulation.Of(model.Name) is [_, ..] formulations)
                    table.Add(model.Name, OurTime.Of(model, settings.Cap), Entrant.Fastest(OutsideSolver.OnEach(solver, formulations), model.Optimum, Agreement, settings.Cap));
            }

            table.Summarise();
        }
    }

    public static void AgainstOrTools(Settings settings)
    {
        Case[] portfolios = Case.Available(Case.All.Where(listed => listed.Name == "cvar" && settings.Wants(listed.Name)));
        var table = new RaceTable($"The LP models against {OrToolsPeer.Version}, without its model building");
        foreach (ReferenceModel model in settings.Models.Where(model => model.Name is "battery" or "transport"))
        {
            using var file = ProblemFile.Of(Formulation.Of(model.Name)[0].Build());
            table.Add(model.Name, OurTime.Of(model, settings.Cap), Fastest(OrToolsPeer.ForFiles.Select(peer => peer.On(file.Path)), model.Optimum));
        }

        foreach (Case measured in portfolios)
        {
            Problem problem = measured.Load();
            var ours = OurTime.Of(problem.Solve, settings.Cap);
            table.Add(measured.Name, ours, Fastest(OrToolsPeer.All.Select(peer => new Entrant(peer.Solver, peer.Variant, cap => peer.Run(measured, problem, cap))), ours.Result.Value));
        }

        table.Summarise();

        Finisher? Fastest(IEnumerable<Entrant> entrants, double optimum) => Entrant.Fastest(entrants.Where(entrant => settings.Admits(entrant.Solver)), optimum, Agreement, settings.Cap);
    }

    public static void AgainstSpecialists(Settings settings)
    {
        Note($"{Specialists.Versions}. Each runs at the loosest tolerance that brings it within 1e-8 of the optimum, and proves nothing about that.");
        var table = new RaceTable("Fits against their specialists, and cones against CVXOPT");
        foreach (ReferenceModel model in settings.Models)
        {
            foreach ((string solver, IEnumerable<Entrant> entrants) in Specialists.For(model.Name, model.Optimum * (1 + Verdict.Tolerance)))
            {
                if (settings.Admits(solver))
                    table.Add(model.Name, OurTime.Of(model, settings.Cap), Entrant.Fastest(entrants, model.Optimum, SpecialistAgreement, settings.Cap));
            }
        }

        table.Summarise();
    }
}

using PaperTables;

Experiment[] first = Experiments.FirstTable(), second = Experiments.SecondTable(), additions = Experiments.Additions();

Console.WriteLine($"Evaluations until the best value on Shor's problem is within each error of {ShorProblem.Optimum}");
Print("Table 1", first);
Print("Table 2", second);
Print("Not in the paper", additions);
Console.WriteLine($"""

    The paper only cites NASGM and DSGM, so these are reconstructions. Its description of Table 2 does not determine the figures.
    The default solve, left to finish: {new ShorProblem().Solve()}
    """);

string path = Path.GetFullPath("convergence.png");
ConvergencePlot.Save([.. first, .. second, .. additions], path);
Console.WriteLine($"Saved {path}");

static void Print(string title, Experiment[] experiments)
{
    Console.WriteLine();
    PrintRow(title, Experiment.Accuracies.Select(accuracy => $"{accuracy:0.#####}"), "Error at the end");
    foreach (Experiment run in experiments)
    {
        string verdict = "";
        if (run.Published.Count > 0 || run.PublishedEnd is not null)
        {
            PrintRow($"{run.Method,-8}paper", run.Published.Select(count => $"{count}"), run.PublishedEnd is var (error, limit) ? End(error, limit) : "");
            verdict = run.Counts.SequenceEqual(run.Published) ? "same" : "differs";
        }

        string end = run.Counts.Count < Experiment.Accuracies.Count ? End(run.Errors[^1], run.Errors.Count) : "";
        PrintRow($"{run.Method,-8}here", run.Counts.Select(count => $"{count}"), end, verdict);
    }
}

static string End(double error, int evaluations) => $"{error:0.######} at {evaluations}";

static void PrintRow(string label, IEnumerable<string> cells, string end, string verdict = "")
{
    string counts = string.Concat(Experiment.Accuracies.Select((_, column) => $"{cells.ElementAtOrDefault(column) ?? "-",9}"));
    Console.WriteLine($"{label,-16}{counts}{end,20}  {verdict}".TrimEnd());
}

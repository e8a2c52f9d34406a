using CsgmDsl;
using QuantileFit.Reading;
using Spectre.Console;

namespace QuantileFit;

/// <summary>Shows the fits as they run and when they are done.</summary>
internal static class Terminal
{
    /// <summary>Solves each fit in turn. A cancellation ends the list with the best point of the fit that was under way.</summary>
    public static List<(QuantileRegression Fit, SolveResult Result)> SolveWithProgress(IEnumerable<QuantileRegression> fits, CancellationToken cancellationToken)
    {
        IAnsiConsole errors = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        List<(QuantileRegression, SolveResult)> solved = [];
        errors.Status().Start("Fitting", status =>
        {
            foreach (QuantileRegression fit in fits)
            {
                solved.Add((fit, fit.Solve(new SolveOptions { Progress = new StatusLine(status, fit.Tau) }, cancellationToken)));
                if (cancellationToken.IsCancellationRequested)
                    break;
            }
        });
        return solved;
    }

    public static void Print(Observations data, IEnumerable<(QuantileRegression Fit, SolveResult Result)> solved)
    {
        Table table = new Table().AddColumns("Quantile", "Status", "Loss", "Term").AddColumn("Coefficient", column => column.RightAligned());
        foreach ((QuantileRegression fit, SolveResult result) in solved)
        {
            table.AddRow($"{fit.Tau}", $"{result.Status}", $"{result.Value:G12}", "(intercept)", $"{fit.Intercept:G9}");
            foreach ((string name, double slope) in data.PredictorNames.Zip(fit.Slopes))
                table.AddRow("", "", "", Markup.Escape(Plain(name)), $"{slope:G9}");
        }

        AnsiConsole.Write(table);
    }

    /// <summary>Keeps text from a file from steering the terminal.</summary>
    public static string Plain(string text) => string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    // Progress<T> would report from the thread pool, out of order and after the solve has ended.
    private sealed class StatusLine(StatusContext status, double tau) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => status.Status($"Quantile {tau}: loss {value.Value:G9} after {value.Evaluations} evaluations");
    }
}

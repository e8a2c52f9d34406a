using System.CommandLine;
using CsgmDsl;
using QuantileFit;
using QuantileFit.Reading;

const int Interrupted = 130;

// Engel's (1857) budgets of 235 Belgian households. Public domain, by way of statsmodels.
Argument<FileInfo?> file = new("file") { Description = "A CSV file. The default is Engel's food budgets.", Arity = ArgumentArity.ZeroOrOne };
Option<string> response = new("--response", "-y") { Description = "The column to predict.", DefaultValueFactory = _ => "foodexp" };
Option<string[]> predictors = new("--predictor", "-x") { Description = "A column to predict from. Repeat it for more.", DefaultValueFactory = _ => ["income"] };
Option<double[]> quantiles = new("--quantile", "-q") { Description = "A quantile between 0 and 1. Repeat it for more.", DefaultValueFactory = _ => [0.1, 0.5, 0.9] };
Option<DecimalMark?> mark = new("--decimal") { Description = "The decimal mark, where the numbers do not show it." };
Option<bool> keep = new("--keep-summaries") { Description = "Fit rows that look like totals or averages too." };
Option<FileInfo> plot = new("--plot") { Description = "The PNG file to save.", DefaultValueFactory = _ => new FileInfo("quantiles.png") };
RootCommand command = new("Fits quantile regressions to the columns of a CSV file.") { file, response, predictors, quantiles, mark, keep, plot };
command.SetAction((arguments, cancellationToken) => Task.Run(() => Run(arguments, cancellationToken), CancellationToken.None));

// Ctrl+C cancels the token. The timeout leaves time to print and plot what there is.
return await command.Parse(args).InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });

int Run(ParseResult arguments, CancellationToken cancellationToken)
{
    try
    {
        double[] taus = arguments.GetRequiredValue(quantiles);
        foreach (double tau in taus.Where(tau => tau is not (> 0 and < 1)))
            return Fail($"The quantile {tau} is not between 0 and 1. Write it with a decimal point, such as 0.9.");
        FileInfo picture = arguments.GetRequiredValue(plot);
        if (!picture.Extension.Equals(".png", StringComparison.OrdinalIgnoreCase))
            return Fail($"The plot is a PNG file, so --plot must end in .png, unlike {picture.Name}.");

        using FileStream table = File.OpenRead(arguments.GetValue(file)?.FullName ?? Path.Combine(AppContext.BaseDirectory, "engel.csv"));
        var options = new ReadOptions(arguments.GetRequiredValue(response), arguments.GetRequiredValue(predictors))
        {
            DecimalMark = arguments.GetValue(mark),
            KeepSummaries = arguments.GetValue(keep),
        };
        var data = Observations.Read(table, options, cancellationToken);
        foreach (string note in data.Notes)
            Console.Error.WriteLine(Terminal.Plain(note));
        Console.WriteLine(Terminal.Plain($"Quantiles of {data.ResponseName}, from {data.Responses.Length} rows"));
        var solved = Terminal.SolveWithProgress(taus.Select(tau => new QuantileRegression(data.Predictors, data.Responses, tau)), cancellationToken);

        Terminal.Print(data, solved);
        FitPlot.Save(data, solved.Select(each => each.Fit), picture.FullName);
        Console.WriteLine($"Saved {picture.FullName}");
        if (cancellationToken.IsCancellationRequested)
            return Fail("Interrupted. These are the best fits so far.", Interrupted);
        return solved.All(each => each.Result.Status == SolveStatus.Optimal) ? 0 : Fail("Not every fit is proved optimal.");
    }
    catch (OperationCanceledException)
    {
        return Fail("Interrupted before the first fit.", Interrupted);
    }
    catch (OutOfMemoryException)
    {
        return Fail("There is not enough memory for the chosen columns. Fit a sample of the rows, or fewer predictors.");
    }
    catch (Exception problem) when (problem is InvalidDataException or IOException or UnauthorizedAccessException or ObjectiveDataException)
    {
        return Fail(problem.Message);
    }
}

static int Fail(string message, int exitCode = 1)
{
    Console.Error.WriteLine(Terminal.Plain(message));
    return exitCode;
}

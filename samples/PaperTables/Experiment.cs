namespace PaperTables;

/// <summary>One method's run on Shor's problem, with what the paper reports for it.</summary>
/// <param name="values">The value at each evaluation, the start included.</param>
/// <param name="published">The paper's evaluation counts, for as many of <see cref="Accuracies"/> as it gives.</param>
/// <param name="publishedEnd">The error at which the paper gave up, and after how many evaluations.</param>
public sealed class Experiment(string method, IEnumerable<double> values, int[] published, (double Error, int Evaluations)? publishedEnd = null)
{
    public static IReadOnlyList<double> Accuracies { get; } = [0.1, 0.01, 0.001, 0.0001, 0.00001];

    public string Method => method;

    public IReadOnlyList<int> Published => published;

    public (double Error, int Evaluations)? PublishedEnd => publishedEnd;

    /// <summary>The least error so far, after each evaluation, until the last accuracy or the paper's own limit.</summary>
    public IReadOnlyList<double> Errors { get; } = BestErrors(values.Take(publishedEnd?.Evaluations ?? 35_000));

    /// <summary>The evaluations taken to reach each accuracy that was reached.</summary>
    public IReadOnlyList<int> Counts =>
        [.. Accuracies.Where(accuracy => Errors[^1] <= accuracy).Select(accuracy => 1 + Errors.Count(error => error > accuracy))];

    private static List<double> BestErrors(IEnumerable<double> values)
    {
        List<double> errors = [];
        double best = double.PositiveInfinity;
        foreach (double value in values)
        {
            best = Math.Min(best, value - ShorProblem.Optimum);
            errors.Add(best);
            if (best <= Accuracies[^1])
                break;
        }

        return errors;
    }
}

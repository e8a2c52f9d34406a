using System.Reflection;
using Microsoft.CodeAnalysis;
using Xunit.Abstractions;

namespace CsgmDsl.Generator.Tests;

public class RandomExpressionTests(ITestOutputHelper output)
{
    private const int Batch = 150;

    /// <summary>The ways to go over the rows. Those that negate the expression are maximised.</summary>
    private static readonly string[] s_members =
    [
        "[SumOf(Over = nameof(N))] double T(int i) => #;",
        "[MaxOf(Over = nameof(N))] double T(int i) => #;",
        "[SumOf(Over = nameof(Any))] double T(int i) => -(#);",
        "[SumOf] double T => Enumerable.Range(0, N).Sum(i => #);",
        "[MinOf] double T => Enumerable.Range(0, N).Min(i => -(#));",
        "[SumOf] double T() { double total = X; for (int i = 0; i < N; i++) total += #; return total; }",
        "[SumOf(Over = nameof(N))] double T(int i) => #;",
    ];

    private static readonly string[] s_signFaults = ["convexity needs", "than zero", "from 0 to 1"];

    /// <summary>Set CSGMDSL_RANDOM_BATCHES for a longer run.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("CSGMDSL_RANDOM_BATCHES"), out int count) ? count : 2)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Whatever_is_accepted_matches_plain_CSharp_and_is_convex(int seed)
    {
        var expressions = new RandomExpressions(seed);
        string[] bodies = [.. Enumerable.Range(0, Batch).Select(k => expressions.Next(depth: 2 + (k % 3)))];
        static string Term(int k, string body) => s_members[k % s_members.Length].Replace("#", body, StringComparison.Ordinal);
        Build build = Build.Of([.. bodies.Select((body, k) => $$"""
            using static CsgmDsl.Atoms;
            [Objective(Maximize = {{(s_members[k % s_members.Length].Contains("-(#)", StringComparison.Ordinal) ? "true" : "false")}})]
            partial class Case{{k}} { {{RandomExpressions.Members}} {{Term(k, body)}} }
            """)]);
        Diagnostic[] errors = [.. build.Findings.Where(finding => finding.Severity == DiagnosticSeverity.Error)];
        Assert.All(errors, error => Assert.True(error.Id is "CSGM0001" or "CSGM0002", error.ToString()));

        Assembly assembly = build.LoadAccepted();
        bool IsRefused(int k) => errors.Any(error => error.Location.SourceTree!.FilePath == $"File{k}.cs");
        int[] accepted = [.. Enumerable.Range(0, Batch).Where(k => !IsRefused(k))];
        int passed = accepted.Count(k => Passes(Activator.CreateInstance(assembly.GetType($"Case{k}")!)!, bodies[k], seed));
        output.WriteLine($"{Batch - accepted.Length} refused when compiled, {accepted.Length - passed} when read, {passed} checked");
        Assert.InRange(passed, Batch / 4, Batch * 3 / 4);
    }

    /// <summary>Returns false if the data has a sign that breaks convexity.</summary>
    private static bool Passes(object objective, string body, int seed)
    {
        try
        {
            OracleCheck.At(4, objective, points: 24, seed, hasDomains: true);
            new PartCheck(objective).Run(points: 3);
            return true;
        }
        catch (ObjectiveDataException refusal) when (s_signFaults.Any(words => refusal.Message.Contains(words, StringComparison.Ordinal)))
        {
            return false;
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException(body, failure);
        }
    }
}

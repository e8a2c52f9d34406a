using System.Reflection;
using CsgmDsl.Generator.Tests.Corpus;

namespace CsgmDsl.Generator.Tests;

/// <summary>The corpus is compiled twice: with this project, as the latest C#, and by the older compiler that the tests drive.</summary>
public class CorpusTests
{
    private static readonly Lazy<Assembly> s_older = new(() => Build.Of(
        [.. typeof(Sample).Assembly.GetManifestResourceNames().Where(name => name.StartsWith("Corpus/", StringComparison.Ordinal)).Select(Build.Resource)]).Load());

    public static TheoryData<string> Names => [.. typeof(Sample).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Sample))).Select(type => type.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_oracle_is_right_at_every_row_count_and_width(string name)
    {
        for (int count = 0; count <= 70; count++)
        {
            foreach (int width in OracleCheck.Widths)
                OracleCheck.At(width, Create(typeof(Sample).Assembly, name, count), points: 4, seed: count);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Constraints_scans_and_replays_agree_with_the_members(string name)
    {
        foreach (int count in new[] { 0, 1, 3, 16, 37 })
        {
            foreach (int width in OracleCheck.Widths)
                new PartCheck(Create(typeof(Sample).Assembly, name, count), width).Run();
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_older_compiler_gives_a_right_oracle_too(string name)
    {
        OracleCheck.At(4, Create(s_older.Value, name, 21));
        new PartCheck(Create(s_older.Value, name, 21)).Run();
    }

    private static object Create(Assembly assembly, string name, int count) =>
        Activator.CreateInstance(assembly.GetType($"{typeof(Sample).Namespace}.{name}", throwOnError: true)!, count)!;
}

using System.Reflection;

namespace CsgmDsl.Generator.Tests;

/// <summary>Each release's own corpus, which later edits to today's corpus cannot change.</summary>
public class ReleasedCorpusTests
{
    private const int Rows = 21;

    [HistoryTheory]
    [InlineData(Release.FirstCommit)]
    [InlineData(Release.SecondCommit)]
    public void What_a_release_compiled_runs_on_todays_runtime(string commit)
    {
        Release release = Release.At(commit);
        AssertAgreesWithMembers(release.Load(release.Corpus));
    }

    [HistoryTheory]
    [InlineData(Release.FirstCommit)]
    [InlineData(Release.SecondCommit)]
    public void What_a_release_accepted_still_compiles_without_a_warning_and_keeps_its_meaning(string commit)
    {
        Build build = Build.Of(Release.At(commit).Corpus);
        Assert.Empty(build.Findings);
        AssertAgreesWithMembers(build.Load());
    }

    private static void AssertAgreesWithMembers(Assembly corpus)
    {
        Type[] objectives = [.. corpus.GetTypes().Where(type => type.BaseType?.Name == nameof(Corpus.Sample))];
        Assert.NotEmpty(objectives);
        foreach (Type type in objectives)
            OracleCheck.At(4, Activator.CreateInstance(type, Rows)!);
    }
}

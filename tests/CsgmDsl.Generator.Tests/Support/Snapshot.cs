using System.Runtime.CompilerServices;

namespace CsgmDsl.Generator.Tests.Support;

internal static class Snapshot
{
    [ModuleInitializer]
    public static void Configure()
    {
        VerifySourceGenerators.Initialize();
        DiffEngine.DiffRunner.Disabled = true;
    }

    public static VerifySettings Named(string folder, string name)
    {
        var settings = new VerifySettings();
        settings.UseDirectory("Snapshots/" + folder);
        settings.UseFileName(name);
        return settings;
    }
}

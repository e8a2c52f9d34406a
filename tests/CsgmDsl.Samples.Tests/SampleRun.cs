using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace CsgmDsl.Samples.Tests;

/// <summary>A sample running as a user would run it: as a process, in an empty folder of its own.</summary>
internal sealed class SampleRun : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("csgm-sample");
    private Process? _process;

    /// <summary>Ends a test that hangs.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(3);

    /// <summary>The most bytes that the sample's heap may take. Zero is no limit.</summary>
    public long HeapLimit { get; init; }

    public Process Process => _process ?? throw new InvalidOperationException("The sample has not been started.");

    public string PathOf(string file) => Path.Combine(_folder.FullName, file);

    public void Start(string sample, params string[] arguments) => _process = Process.Start(
        new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, sample + ".dll"), .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["NO_COLOR"] = "1", ["DOTNET_GCHeapHardLimit"] = $"{HeapLimit:X}" },
        });

    public Task<SampleOutput> Run(string sample, params string[] arguments)
    {
        Start(sample, arguments);
        return Finish();
    }

    public async Task<SampleOutput> Finish()
    {
        string[] streams = await Task.WhenAll(Process.StandardOutput.ReadToEndAsync(), Process.StandardError.ReadToEndAsync()).WaitAsync(Patience);
        await Process.WaitForExitAsync();
        return new SampleOutput(Process.ExitCode, streams[0], streams[1]);
    }

    /// <summary>Checks that a file is a picture with coloured curves on it, since axes and text are grey.</summary>
    public void AssertPlot(string file)
    {
        using var picture = SkiaSharp.SKBitmap.Decode(PathOf(file));
        Assert.NotNull(picture);
        Assert.InRange(picture.Pixels.Count(pixel => Math.Abs(pixel.Red - pixel.Blue) > 50), 500, int.MaxValue);
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Delete(recursive: true);
    }
}

internal sealed record SampleOutput(int ExitCode, string Text, string Errors)
{
    public void AssertSuccess() => Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Text}\n{Errors}");

    /// <summary>The first number after a pattern, on the same line.</summary>
    public double NumberAfter(string pattern)
    {
        Match match = Regex.Match(Text, pattern + @"[^-\d\n]*(?<number>-?[\d.]+)");
        Assert.True(match.Success, $"No number follows {pattern} in:\n{Text}");
        return double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
    }
}

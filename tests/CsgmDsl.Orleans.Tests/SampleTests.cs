using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace CsgmDsl.Tests.Clusters;

public sealed partial class SampleTests
{
    [Fact]
    public async Task ShardedFit_recovers_the_quantile_that_its_data_was_drawn_from()
    {
        using var sample = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "ShardedFit.dll")]) { RedirectStandardOutput = true })!;
        string output = await sample.StandardOutput.ReadToEndAsync();
        await sample.WaitForExitAsync();
        Assert.True(sample.ExitCode == 0, output);
        Assert.Contains("round  1", output);
        Assert.Contains("Optimal", output);

        // The delay is exponential with mean 2 + 0.5·distance, and its 0.9 quantile is ln 10 times that.
        double[] expected = [10 + (2 * Math.Log(10)), 3 + (0.5 * Math.Log(10)), 4, 6];
        double[] fitted = [.. Coefficient().Matches(output).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))];
        Assert.Equal(expected, fitted, (a, b) => Math.Abs(a - b) < 0.25);
    }

    [GeneratedRegex(@"^  \w+ +(-?\d+\.\d+) ", RegexOptions.Multiline)]
    private static partial Regex Coefficient();
}

using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CsgmDsl.Benchmarks.Measuring;

internal static class Hardware
{
    public static string Describe()
    {
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;
        double gibibytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (double)(1 << 30);
        return $"{Processor()}, {Environment.ProcessorCount} cores, {(bits > 0 ? $"{bits}-bit" : "no")} vectors, {gibibytes:F0} GiB; "
            + $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}.";
    }

    private static string Processor()
    {
        const string LinuxInfo = "/proc/cpuinfo";
        string? model = File.Exists(LinuxInfo)
            ? File.ReadLines(LinuxInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        return model ?? RuntimeInformation.ProcessArchitecture.ToString();
    }
}

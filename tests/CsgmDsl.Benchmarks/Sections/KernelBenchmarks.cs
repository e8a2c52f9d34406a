using System.Numerics;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Kernels;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>Three ways through the rows of a median fit, each on one thread.</summary>
public class KernelBenchmarks
{
    private Problem _problem = null!;
    private IOracle _oracle = null!;
    private double[] _sameBytes = [];
    private double[] _point = [];
    private double[] _subgradient = [];

    public static IEnumerable<string> CaseNames { get; set; } = [];

    [ParamsSource(nameof(CaseNames))]
    public string CaseName { get; set; } = "";

    [GlobalSetup]
    public void Load()
    {
        _problem = Case.Find(CaseName)!.Load();
        _oracle = new MedianFit(_problem.Rows, _problem.Targets).CreateOracle();
        ((DeclaredOracle)_oracle).Runner.MaxThreads = 1;
        _sameBytes = [.. _problem.Rows.SelectMany(row => row), .. _problem.Targets];
        _point = [.. Enumerable.Range(1, _oracle.Dimension).Select(j => Math.Sin(j))];
        _subgradient = new double[_oracle.Dimension];

        double[] generated = [Oracle(), .. _subgradient];
        double[] plain = [PlainLoop(), .. _subgradient];
        if (!generated.Zip(plain).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9 * (1 + Math.Abs(pair.Second))))
            throw new BenchmarkException($"The oracle and the plain loop disagree on {CaseName}.");
    }

    [Benchmark]
    public double Oracle() => _oracle.Evaluate(_point, _subgradient);

    /// <summary>The floor for any pass: it loads as many bytes, with enough sums that no addition waits for another.</summary>
    [Benchmark]
    public double VectorRead()
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(_sameBytes);
        Vector<double> a = default, b = default, c = default, d = default;
        for (; vectors.Length >= 4; vectors = vectors[4..])
        {
            a += vectors[0];
            b += vectors[1];
            c += vectors[2];
            d += vectors[3];
        }

        return Vector.Sum(a + b + c + d);
    }

    /// <summary>The value and subgradient as one would write them by hand.</summary>
    [Benchmark]
    public double PlainLoop()
    {
        (double[][] rows, double[] targets, double[] x, double[] subgradient) = (_problem.Rows, _problem.Targets, _point, _subgradient);
        Array.Clear(subgradient);
        double value = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i];
            double residual = x[0] - targets[i];
            for (int j = 0; j < row.Length; j++)
                residual += row[j] * x[j + 1];
            double sign = Math.CopySign(1, residual);
            value += Math.Abs(residual);
            subgradient[0] += sign;
            for (int j = 0; j < row.Length; j++)
                subgradient[j + 1] += sign * row[j];
        }

        return value;
    }
}

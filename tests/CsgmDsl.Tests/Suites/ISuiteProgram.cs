namespace CsgmDsl.Tests.Suites;

/// <summary>A public problem that has been read. It can check a point in plain C#, apart from the solver.</summary>
internal interface ISuiteProgram
{
    (SolveResult Result, double[] Point) Solve(SolveOptions? options);

    double ValueAt(double[] x);

    /// <summary>The most by which a point misses a condition, as a share of the sizes of its terms, or of 1 if they are smaller.</summary>
    double ViolationAt(double[] x);
}

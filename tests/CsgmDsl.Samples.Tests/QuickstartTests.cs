namespace CsgmDsl.Samples.Tests;

public class QuickstartTests
{
    [Fact]
    public async Task Prints_the_fit_that_HiGHS_finds()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("Quickstart");

        output.AssertSuccess();
        Assert.Equal(42.0811594203, output.NumberAfter("Objective"), 42 * 1e-8);
        Assert.Equal(-39.68985507, output.NumberAfter("Intercept"), 1e-5);
        Assert.Equal(0.83188406, output.NumberAfter("Air flow"), 1e-6);
        Assert.Equal(0.57391304, output.NumberAfter("Water temperature"), 1e-6);
        Assert.Equal(-0.06086957, output.NumberAfter("Acid concentration"), 1e-6);
    }
}

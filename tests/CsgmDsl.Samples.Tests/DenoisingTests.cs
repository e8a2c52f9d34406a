using Denoising;

namespace CsgmDsl.Samples.Tests;

public class DenoisingTests
{
    [Fact]
    public async Task Most_of_the_noise_goes_and_both_images_are_drawn()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("Denoising");

        // Noise that is uniform over a width of 0.5 has this standard deviation.
        output.AssertSuccess();
        Assert.Equal(0.5 / Math.Sqrt(12), output.NumberAfter("before"), 0.003);
        Assert.InRange(output.NumberAfter("after"), 0, 0.04);
        using var picture = SkiaSharp.SKBitmap.Decode(sample.PathOf("denoising.png"));
        Assert.InRange(Roughness(picture, left: 0), 3 * Roughness(picture, left: picture.Width / 2), double.MaxValue);
    }

    // The corner pays √2 for its height above the other three, which merge. So it sinks by √2·0.1, and they share that.
    [Fact]
    public void A_bright_corner_sinks_as_worked_out_by_hand()
    {
        var model = new TotalVariation(new double[,] { { 1, 0 }, { 0, 0 } }, smoothing: 0.1);
        double drop = 0.1 * Math.Sqrt(2);

        Assert.Equal(SolveStatus.Optimal, model.Solve().Status);
        Assert.Equal([1 - drop, drop / 3, drop / 3, drop / 3], model.Image.Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-4);
    }

    private static double Roughness(SkiaSharp.SKBitmap picture, int left) =>
        Enumerable.Range(left + 30, 300).Sum(x => Math.Abs(picture.GetPixel(x, 100).Red - picture.GetPixel(x + 1, 100).Red)) + 1;
}

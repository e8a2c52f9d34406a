using CsgmDsl;
using Denoising;

const int Size = 96;
var random = new Random(1);
double[,] clean = new double[Size, Size], noisy = new double[Size, Size];
for (int row = 0; row < Size; row++)
{
    for (int column = 0; column < Size; column++)
    {
        clean[row, column] = Scene((double)column / Size, (double)row / Size);
        noisy[row, column] = clean[row, column] + 0.5 * (random.NextDouble() - 0.5);
    }
}

var model = new TotalVariation(noisy, smoothing: 0.16);
SolveResult result = model.Solve();

(double before, double after) = (Error(noisy), Error(model.Image));
string path = Path.GetFullPath("denoising.png");
ImagePlot.Save(path, ($"Before: error {before:F3}", noisy), ($"After: error {after:F3}", model.Image));
Console.WriteLine($"""
    {result}
    Root mean square error of {Size} by {Size} pixels: before {before:F4}, after {after:F4}
    Saved {path}
    """);
return result.Status == SolveStatus.Optimal ? 0 : 1;

double Error(double[,] image) => Math.Sqrt(image.Cast<double>().Zip(clean.Cast<double>(), (a, b) => (a - b) * (a - b)).Average());

// A sun, a house and a hill, from 0 for black to 1 for white.
static double Scene(double x, double y) =>
    double.Hypot(x - 0.75, y - 0.25) < 0.13 ? 0.95
    : Math.Abs(x - 0.33) < 0.05 && y is > 0.64 and < 0.82 ? 0.1
    : Math.Abs(x - 0.33) < 0.17 && y is > 0.52 and < 0.82 ? 0.85
    : y <= 0.52 && y > 0.3 + Math.Abs(x - 0.33) ? 0.15
    : y > 0.75 - 0.06 * Math.Sin(5 * x + 4) ? 0.3
    : 0.58;

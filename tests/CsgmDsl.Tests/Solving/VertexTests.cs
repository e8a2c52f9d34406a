namespace CsgmDsl.Tests.Solving;

/// <summary>The answers of the simplex finish under constraints.</summary>
public sealed class VertexTests
{
    [Fact]
    public void A_vertex_of_whole_numbers_is_hit_exactly()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            // The cost is a positive combination of the active rows, which are diagonally dominant, so they meet at the only minimiser.
            var random = new Random(seed);
            int n = 2 + random.Next(8);
            double[] vertex = Draws.Table(n, _ => (double)random.Next(-99, 100));
            double[][] rows = Draws.Table(n, i => Draws.Table(n, j => i == j ? 30 : i == 0 ? 0.0 : random.Next(-3, 4)));
            double[] prices = Draws.Table(n, _ => 0.1 + random.NextDouble());
            var programme = new Mixture { Free = random.Normals(n), Positive = [], Boxed = [] };
            programme.Candidates.Add(new(Draws.Table(n, j => -rows.Select((row, i) => prices[i] * row[j]).Sum()), [], [], 0));
            programme.Inequalities.AddRange(rows.Select(row => new MixtureRow(row, [], [], -Dot(row, vertex))));

            SolveResult result = programme.Solve(new SolveOptions { Omit = Omit.InteriorPoint });

            Assert.Equal((SolveStatus.Optimal, 0), (result.Status, result.MaxViolation));
            Assert.Equal(vertex, programme.Free);
        }
    }

}

using System.Text.Json;
using AllocationApi;
using Microsoft.AspNetCore.Http;

namespace CsgmDsl.Samples.Tests;

public class AllocationApiTests(AllocationServer server) : IClassFixture<AllocationServer>
{
    private static readonly string s_example = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "request.json"));

    // Harbour gets its minimum. The rest goes where a unit saves most: North up to its capacity, saving 4 at the last,
    // then South, whose 41st to 43rd units save 0.5 each. The stores then expect to lose 50, 18.5 and 10.
    [Fact]
    public async Task The_example_gets_the_allocation_worked_out_by_hand()
    {
        AllocationResponse answer = await Allocate(s_example);

        Assert.Equal(78.5, answer.ExpectedCost, 78.5 * 1e-8);
        Assert.InRange(answer.LowerBound, 78.5 * (1 - 1e-8), 78.5);
        Assert.Equal(45, answer.Units["North"]);
        Assert.Equal(43, answer.Units["South"]);
        Assert.Equal(12, answer.Units["Harbour"]);
    }

    // One more unit goes to South and saves 0.5. One moved from there saves 4 at North, and nothing at Harbour.
    [Fact]
    public async Task The_example_gets_the_shadow_prices_worked_out_by_hand()
    {
        ShadowPrices prices = (await Allocate(s_example)).ShadowPrices;

        Assert.Equal(-0.5, prices.Supply, 1e-7);
        Assert.Equal([("North", -3.5), ("South", 0), ("Harbour", 0)], prices.Capacity.Select(price => (price.Key, Math.Round(price.Value, 7))));
        Assert.Equal([("North", 0), ("South", 0), ("Harbour", 0.5)], prices.Minimum.Select(price => (price.Key, Math.Round(price.Value, 7))));
    }

    // A unit forced on the second store saves 1 there, and costs the first 5.
    [Fact]
    public async Task A_store_that_gets_nothing_has_a_price_on_its_minimum()
    {
        AllocationResponse answer = await Allocate(Json(10, [new("Dear", [20], 5, 1), new("Cheap", [20], 1, 1)]));

        Assert.Equal(4, answer.ShadowPrices.Minimum["Cheap"], 1e-7);
    }

    [Fact]
    public async Task Requests_at_the_same_time_get_their_own_answers()
    {
        int[] supplies = [.. Enumerable.Range(0, 16)];
        AllocationResponse[] answers = await Task.WhenAll(supplies.Select(supply => Allocate(Json(supply, [new("Only", [20], 3, 1)]))));

        Assert.All(supplies, supply => Assert.Equal(3 * (20 - supply), answers[supply].ExpectedCost, 1e-6));
    }

    [Fact]
    public void The_largest_request_matches_a_greedy_allocation()
    {
        var random = new Random(1);
        Store[] stores = [.. Enumerable.Range(0, AllocationRequest.MaxStores).Select(i => new Store(
            $"Store {i}", [.. Enumerable.Range(0, AllocationRequest.MaxDemands).Select(_ => (double)random.Next(40))], random.Next(1, 10), random.Next(1, 4)))];
        const int Supply = 700;

        // Each store's cost is convex, with kinks at whole numbers, so the best units are those that save most.
        static double Cost(Store store, int units) => store.Demand.Average(d => Math.Max(store.ShortageCost * (d - units), store.SurplusCost * (units - d)));
        IEnumerable<double> savings = stores.SelectMany(store => Enumerable.Range(0, 40).Select(units => Cost(store, units) - Cost(store, units + 1)));
        double least = stores.Sum(store => Cost(store, 0)) - savings.Where(saving => saving > 0).OrderDescending().Take(Supply).Sum();
        SolveResult result = new StockAllocation(Supply, stores).Solve();

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(least, result.Value, least * 1e-8);
    }

    [Theory]
    [InlineData("\"supply\": 100", "\"supply\": 10", 422, "the minimum of Harbour")]
    [InlineData("\"minimum\": 12", "\"minimum\": 12, \"capacity\": 11", 422, "The minimum of Harbour, 12, is above its capacity, 11.")]
    [InlineData("\"supply\": 100", "\"supply\": -1", 400, "\"$.supply\":[\"must be a number between 0 and 1e12, not -1")]
    [InlineData("\"supply\": 100", "\"supply\": 1e999", 400, "supply")]
    [InlineData("\"supply\": 100", "\"supply\": \"many\"", 400, "must be a number between 0 and 1e12, not \\\"many")]
    [InlineData("\"supply\": 100", "\"supply\": 100, \"supply\": 5", 400, "Duplicate property 'supply'")]
    [InlineData("\"South\"", "7", 400, "\"$.stores[1].name\":[\"must be text that names no other store, not 7")]
    [InlineData("\"South\"", "\"\\ud800\"", 400, "not valid JSON")]
    [InlineData("[20, 30, 40, 50]", "20", 400, "must be a list of 1 to 500 numbers, not 20")]
    [InlineData("\"supply\": 100,", "", 400, "\"$.supply\":[\"is missing")]
    [InlineData("\"capacity\"", "\"capcity\"", 400, "capcity")]
    [InlineData("\"South\"", "\"North\"", 400, "stores[1].name")]
    [InlineData("[20, 30, 40, 50]", "[]", 400, "stores[1].demand")]
    [InlineData("[20, 30, 40, 50]", "null", 400, "stores[1].demand")]
    [InlineData("[20, 30, 40, 50]", "[20, -30]", 400, "stores[1].demand[1]")]
    [InlineData("\"shortageCost\": 5", "\"shortageCost\": -5", 400, "stores[1].shortageCost")]
    [InlineData("\"stores\": [", "\"stores\": [null,", 400, "\"$.stores[0]\":[\"must be an object, not null\"]}")]
    [InlineData("\"stores\": [", "\"stores\": [,", 400, "LineNumber: 2")]
    public async Task A_bad_request_is_told_the_cause(string good, string bad, int status, string cause) =>
        AssertProblem(status, cause, await server.Post(s_example.Replace(good, bad)));

    [Fact]
    public async Task An_oversized_request_is_told_the_limit()
    {
        var store = new Store("Store", [1], 1, 1);

        AssertProblem(400, "1 to 50 stores, not a list of 51", await server.Post(Json(1, [.. Enumerable.Repeat(store, 51)])));
        AssertProblem(400, "1 to 500 numbers, not a list of 501", await server.Post(Json(1, [store with { Demand = new double[501] }])));
        AssertProblem(413, "1000000", await server.Post(s_example + new string(' ', 1_000_000)));
    }

    [Fact]
    public async Task A_body_that_is_no_request_is_refused()
    {
        AssertProblem(415, "application/json", await server.Post(s_example, "text/plain"));
        AssertProblem(400, "not null", await server.Post("null"));
        AssertProblem(400, "JSON", await server.Post(""));
    }

    [Fact]
    public async Task The_time_limit_ends_a_solve()
    {
        using var hurried = new AllocationServer { Arguments = ["--TimeLimitSeconds", "0"] };
        await hurried.InitializeAsync();

        AssertProblem(503, "time limit", await hurried.Post(s_example));
    }

    [Fact]
    public void The_requests_token_ends_a_solve()
    {
        AllocationRequest request = JsonSerializer.Deserialize<AllocationRequest>(s_example, JsonSerializerOptions.Web)!;

        IResult result = new AllocationEndpoint(SampleRun.Patience).Solve(request, new CancellationToken(canceled: true));

        Assert.Equal(499, Assert.IsAssignableFrom<IStatusCodeHttpResult>(result).StatusCode);
    }

    private static string Json(double supply, Store[] stores) => JsonSerializer.Serialize(new AllocationRequest(supply, stores), JsonSerializerOptions.Web);

    private static void AssertProblem(int status, string cause, (int Status, string Body) response)
    {
        Assert.Contains(cause, response.Body);
        Assert.DoesNotMatch(@"System\.|AllocationApi|\.NET", response.Body);
        Assert.Equal(status, response.Status);
    }

    private async Task<AllocationResponse> Allocate(string json)
    {
        (int status, string body) = await server.Post(json);
        Assert.True(status == 200, $"{status}: {body}");
        return JsonSerializer.Deserialize<AllocationResponse>(body, JsonSerializerOptions.Web)!;
    }
}

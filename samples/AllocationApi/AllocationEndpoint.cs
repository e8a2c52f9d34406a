using System.Text.Json;
using CsgmDsl;

namespace AllocationApi;

public sealed record AllocationResponse(Dictionary<string, double> Units, double ExpectedCost, double LowerBound);

/// <summary>Solves one allocation for each request.</summary>
public sealed class AllocationEndpoint(TimeSpan timeLimit)
{
    // Strict, so that a misspelt "capacity" is refused and not taken for no limit.
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Strict) { PropertyNamingPolicy = JsonNamingPolicy.CamelCase };

    // The body is read here because parameter binding would answer a bare 400, without the cause.
    public async Task<IResult> Post(HttpRequest http, CancellationToken cancellationToken)
    {
        if (!http.HasJsonContentType())
            return Results.Problem("The Content-Type must be application/json.", statusCode: StatusCodes.Status415UnsupportedMediaType);
        try
        {
            AllocationRequest request = await JsonSerializer.DeserializeAsync<AllocationRequest>(http.Body, s_json, cancellationToken)
                ?? throw new JsonException("The body must be an object, not null.");
            return request.Validate() is { Count: > 0 } errors ? Results.ValidationProblem(errors) : Solve(request, cancellationToken);
        }
        catch (JsonException malformed)
        {
            return Results.ValidationProblem(new Dictionary<string, string[]> { [malformed.Path ?? "$"] = [malformed.Message] });
        }
        catch (BadHttpRequestException refused)
        {
            return Results.Problem(refused.Message, statusCode: refused.StatusCode);
        }
    }

    public IResult Solve(AllocationRequest request, CancellationToken cancellationToken)
    {
        // One thread for each solve, since the server already runs requests side by side.
        var allocation = new StockAllocation(request.Supply, request.Stores);
        SolveResult result = allocation.Solve(new SolveOptions { TimeLimit = timeLimit, MaxThreads = 1 }, cancellationToken);
        return result.Status switch
        {
            SolveStatus.Optimal => Results.Ok(new AllocationResponse(
                request.Stores.Select(store => store.Name).Zip(allocation.Units).ToDictionary(), result.Value, result.LowerBound)),
            SolveStatus.Infeasible => Results.Problem(
                $"These cannot all hold: {string.Join(", ", result.Conflicts)}.", statusCode: StatusCodes.Status422UnprocessableEntity),
            SolveStatus.Cancelled => Results.StatusCode(StatusCodes.Status499ClientClosedRequest),
            SolveStatus.TimeLimit => Results.Problem(
                $"No allocation was proved best within the time limit of {timeLimit.TotalSeconds} s.", statusCode: StatusCodes.Status503ServiceUnavailable),
            _ => Results.Problem($"The solve ended with {result}"),
        };
    }
}

using System.Text.Json;
using CsgmDsl;

namespace AllocationApi;

public sealed record AllocationResponse(Dictionary<string, double> Units, double ExpectedCost, double LowerBound);

/// <summary>Solves one allocation for each request.</summary>
public sealed class AllocationEndpoint(TimeSpan timeLimit)
{
    // The body is read here because parameter binding would answer a bare 400, without the cause.
    public async Task<IResult> Post(HttpRequest http, CancellationToken cancellationToken)
    {
        if (!http.HasJsonContentType())
            return Results.Problem("The Content-Type must be application/json.", statusCode: StatusCodes.Status415UnsupportedMediaType);
        var reader = new RequestReader();
        AllocationRequest request;
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(http.Body, new JsonDocumentOptions { AllowDuplicateProperties = false }, cancellationToken);
            request = reader.Read(body.RootElement);
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            // Text that is not valid Unicode gives the second.
            return Results.Problem($"The body is not valid JSON. {malformed.Message}", statusCode: StatusCodes.Status400BadRequest);
        }
        catch (BadHttpRequestException refused)
        {
            return Results.Problem(refused.Message, statusCode: refused.StatusCode);
        }

        return reader.Errors.Count > 0 ? Results.ValidationProblem(reader.Errors) : Solve(request, cancellationToken);
    }

    public IResult Solve(AllocationRequest request, CancellationToken cancellationToken)
    {
        if (Array.Find(request.Stores, store => store.Minimum > store.Capacity) is { } small)
            return Impossible($"The minimum of {small.Name}, {small.Minimum}, is above its capacity, {small.Capacity}.");

        // One thread for each solve, since the server already runs requests side by side.
        var allocation = new StockAllocation(request.Supply, request.Stores);
        SolveResult result = allocation.Solve(new SolveOptions { TimeLimit = timeLimit, MaxThreads = 1 }, cancellationToken);
        return result.Status switch
        {
            SolveStatus.Optimal => Results.Ok(new AllocationResponse(
                request.Stores.Select(store => store.Name).Zip(allocation.Units).ToDictionary(), result.Value, result.LowerBound)),
            SolveStatus.Infeasible => Impossible($"These cannot all hold: {string.Join(", ", result.Conflicts)}."),
            SolveStatus.Cancelled => Results.StatusCode(StatusCodes.Status499ClientClosedRequest),
            SolveStatus.TimeLimit => Results.Problem(
                $"No allocation was proved best within the time limit of {timeLimit.TotalSeconds} s.", statusCode: StatusCodes.Status503ServiceUnavailable),
            _ => Results.Problem($"The solve ended with {result}"),
        };
    }

    private static IResult Impossible(string cause) => Results.Problem(cause, statusCode: StatusCodes.Status422UnprocessableEntity);
}

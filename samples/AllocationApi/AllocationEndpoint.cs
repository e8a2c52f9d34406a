using System.Text.Json;
using CsgmDsl;

namespace AllocationApi;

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
        SolveResult result = allocation.Solve(new SolveOptions { TimeLimit = timeLimit, MaxThreads = 1, ReportDuals = true }, cancellationToken);
        return result.Status switch
        {
            SolveStatus.Optimal => Results.Ok(AllocationResponse.Of(request, allocation, result)),
            SolveStatus.Infeasible => Impossible($"These cannot all hold: {string.Join(", ", result.ConflictingRows.Select(row => Describe(row, request)).Distinct())}."),
            SolveStatus.Cancelled => Results.StatusCode(StatusCodes.Status499ClientClosedRequest),
            SolveStatus.TimeLimit => Results.Problem(
                $"No allocation was proved best within the time limit of {timeLimit.TotalSeconds} s.", statusCode: StatusCodes.Status503ServiceUnavailable),
            _ => Results.Problem($"The solve ended with {result}"),
        };
    }

    private static string Describe(ConflictingRow row, AllocationRequest request) => row.Member switch
    {
        nameof(StockAllocation.Supply) => "the supply",
        nameof(StockAllocation.Capacity) => $"the capacity of {request.Stores[row.Row].Name}",
        _ => $"the minimum of {request.Stores[row.Row].Name}",
    };

    private static IResult Impossible(string cause) => Results.Problem(cause, statusCode: StatusCodes.Status422UnprocessableEntity);
}

using System.Text;
using System.Text.RegularExpressions;

namespace CsgmDsl.Samples.Tests;

/// <summary>The allocation sample, listening on a free loopback port.</summary>
public sealed partial class AllocationServer : IAsyncLifetime, IDisposable
{
    private readonly SampleRun _sample = new();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = SampleRun.Patience });

    public string[] Arguments { get; init; } = [];

    public async Task InitializeAsync()
    {
        _sample.Start("AllocationApi", ["--urls", "http://127.0.0.1:0", .. Arguments]);
        while (_client.BaseAddress is null)
        {
            string line = await _sample.Process.StandardOutput.ReadLineAsync().WaitAsync(SampleRun.Patience)
                ?? throw new InvalidOperationException((await _sample.Finish()).Errors);
            if (Listening().Match(line) is { Success: true } address)
                _client.BaseAddress = new Uri(address.Groups[1].Value);
        }
    }

    public async Task<(int Status, string Body)> Post(string body, string mediaType = "application/json")
    {
        // Waiting for "100 Continue" lets the server refuse a large body before it is sent.
        using var request = new HttpRequestMessage(HttpMethod.Post, "/allocations") { Content = new StringContent(body, Encoding.UTF8, mediaType) };
        request.Headers.ExpectContinue = true;
        using HttpResponseMessage response = await _client.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        _client.Dispose();
        _sample.Dispose();
    }

    [GeneratedRegex(@"listening on: (http://127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}

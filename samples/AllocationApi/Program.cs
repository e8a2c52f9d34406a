using AllocationApi;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080");
builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = AllocationRequest.MaxBytes);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

WebApplication app = builder.Build();
var endpoint = new AllocationEndpoint(TimeSpan.FromSeconds(app.Configuration.GetValue("TimeLimitSeconds", 5.0)));
app.MapPost("/allocations", endpoint.Post);
app.Run();

namespace CsgmDsl.Sharding;

/// <summary>A user's factory, as a service of the silo.</summary>
internal sealed record ShardFactory(string Name, Func<ShardContext, Task<object?>> Load);

using System.Text.Json;

namespace AllocationApi;

/// <summary>Reads a request and finds all that is wrong with it. The serializer would stop at the first fault, and speak of .NET's types.</summary>
public sealed class RequestReader
{
    private const int MaxQuoted = 40;

    private readonly HashSet<string> _names = [];

    /// <summary>What is wrong with each field, by its path in the JSON. The request is of use only if there is nothing.</summary>
    public Dictionary<string, string[]> Errors { get; } = [];

    public AllocationRequest Read(JsonElement body)
    {
        Func<string, Field> field = Fields(new Field("$", body), "supply", "stores");
        return new AllocationRequest(Amount(field("supply")), List(field("stores"), AllocationRequest.MaxStores, "stores", ReadStore));
    }

    private Store ReadStore(Field store)
    {
        Func<string, Field> field = Fields(store, "name", "demand", "shortageCost", "surplusCost", "minimum", "capacity");
        return new Store(
            Name(field("name")), List(field("demand"), AllocationRequest.MaxDemands, "numbers", Amount),
            Amount(field("shortageCost")), Amount(field("surplusCost")), OptionalAmount(field("minimum")) ?? 0, OptionalAmount(field("capacity")));
    }

    // An unknown field is refused, so that a misspelt "capacity" is not taken for no limit.
    private Func<string, Field> Fields(Field owner, params string[] known)
    {
        if (!Require(owner, owner.Value.ValueKind == JsonValueKind.Object, "an object"))
            return _ => owner;
        if (owner.Value.EnumerateObject().Select(property => property.Name).FirstOrDefault(name => !known.Contains(name)) is string unknown)
            Errors[$"{owner.Path}.{Shorten(unknown)}"] = [$"is not one of the fields: {string.Join(", ", known)}"];
        return name => new Field($"{owner.Path}.{name}", owner.Value.TryGetProperty(name, out JsonElement value) ? value : default);
    }

    private T[] List<T>(Field field, int most, string items, Func<Field, T> read) =>
        Require(field, field.Value.ValueKind == JsonValueKind.Array && field.Value.GetArrayLength() is > 0 and int count && count <= most, $"a list of 1 to {most} {items}")
            ? [.. field.Value.EnumerateArray().Select((item, k) => read(new Field($"{field.Path}[{k}]", item)))]
            : [];

    private string Name(Field field)
    {
        string name = field.Value.ValueKind == JsonValueKind.String ? field.Value.GetString()! : "";
        Require(field, !string.IsNullOrWhiteSpace(name) && _names.Add(name), "text that names no other store");
        return name;
    }

    private double Amount(Field field)
    {
        double amount = field.Value.ValueKind == JsonValueKind.Number ? field.Value.GetDouble() : double.NaN;
        Require(field, amount is >= 0 and <= 1e12, "a number between 0 and 1e12");
        return amount;
    }

    private double? OptionalAmount(Field field) => field.Value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? null : Amount(field);

    private bool Require(Field field, bool holds, string expected)
    {
        if (!holds)
        {
            Errors.TryAdd(field.Path, [field.Value.ValueKind switch
            {
                JsonValueKind.Undefined => $"is missing, and must be {expected}",
                JsonValueKind.Array => $"must be {expected}, not a list of {field.Value.GetArrayLength()}",
                _ => $"must be {expected}, not {Shorten(field.Value.GetRawText())}",
            }]);
        }

        return holds;
    }

    private static string Shorten(string text) => text.Length <= MaxQuoted ? text : text[..MaxQuoted] + "...";

    private readonly record struct Field(string Path, JsonElement Value);
}

namespace QuantileFit.Reading;

/// <summary>Keeps a message short, whatever the file holds.</summary>
internal static class Excerpt
{
    private const int MaxCharacters = 40;

    public static string Of(string text) => text.Length <= MaxCharacters ? text : text[..MaxCharacters] + "...";

    public static string Quote(string text) => $"\"{Of(text)}\"";

    public static string List<T>(IEnumerable<T> first, long count, int most) =>
        string.Join(", ", first.Take(most)) + (count > most ? $" and {count - most:N0} more" : "");
}

using System.Globalization;

namespace CsgmDsl.Sweep;

/// <summary>The command line. Each option is taken out as it is read, so that what is left over can be refused.</summary>
internal sealed class Arguments(IEnumerable<string> words)
{
    private readonly List<string> _words = [.. words];

    public bool Flag(string name) => _words.Remove(name);

    public string? Text(string name)
    {
        int at = _words.IndexOf(name);
        if (at < 0)
            return null;
        if (at + 1 == _words.Count)
            throw new UsageException($"{name} needs a value.");
        string value = _words[at + 1];
        _words.RemoveRange(at, 2);
        return value;
    }

    public int? Number(string name, int least) => Text(name) switch
    {
        null => null,
        string text when int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least => value,
        string text => throw new UsageException($"{name} takes a whole number of {least} or more, and not {text}."),
    };

    /// <summary>The words that no option took. Each must be known.</summary>
    public IReadOnlyList<string> Rest(Func<string, bool> isKnown) =>
        _words.Find(word => !isKnown(word)) is string unknown ? throw UsageException.Unknown(unknown) : _words;
}

internal sealed class UsageException(string message) : Exception(message)
{
    public static UsageException Unknown(string word) => new($"{word} is not known.");
}

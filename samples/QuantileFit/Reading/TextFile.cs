using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace QuantileFit.Reading;

/// <summary>Streams the lines of a text file, in whichever encoding it was saved.</summary>
internal static partial class TextFile
{
    public const int MaxLineLength = 1_000_000;

    private static readonly Encoding s_windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>A byte-order mark decides. Without one, a line that is not UTF-8 is Windows-1252.</summary>
    public static IEnumerable<string> Lines(Stream file)
    {
        // Latin-1 keeps each byte as it is, so a line can be decoded once it is whole.
        using var reader = new StreamReader(file, Encoding.Latin1, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16, leaveOpen: true);
        char[] buffer = new char[MaxLineLength + 2];
        int start = 0, end = reader.ReadBlock(buffer);
        RequireTable(buffer.AsSpan(0, end));
        for (long number = 1; ; number++)
        {
            // The last character waits for the next block, since it may be half of a CR LF.
            int length = buffer.AsSpan(start..end).IndexOfAny('\r', '\n');
            if (length < 0 || start + length == end - 1)
            {
                buffer.AsSpan(start..end).CopyTo(buffer);
                (start, end) = (0, end - start);
                end += reader.ReadBlock(buffer.AsSpan(end));
                if (end == 0)
                    yield break;
                length = buffer.AsSpan(..end).IndexOfAny('\r', '\n') is int found and >= 0 ? found : end;
            }

            if (length > MaxLineLength)
                throw new InvalidDataException($"Line {number} is over the limit of {MaxLineLength:N0} characters. It starts with {Excerpt.Quote(new string(buffer, start, 100))}.");
            string line = new(buffer, start, length);
            start += length;
            start = Math.Min(end, start + (buffer.AsSpan(start..end).StartsWith("\r\n") ? 2 : 1));
            yield return Ascii.IsValid(line) || reader.CurrentEncoding != Encoding.Latin1 ? line : Decode(Encoding.Latin1.GetBytes(line));
        }
    }

    private static string Decode(byte[] line) => (Utf8.IsValid(line) ? Encoding.UTF8 : s_windows1252).GetString(line);

    private static void RequireTable(ReadOnlySpan<char> start)
    {
        string? kind = start.Contains('\0') ? "is not a text file, or is UTF-16 with no byte-order mark"
            : Json().IsMatch(start) ? "looks like JSON, not a table"
            : Markup().IsMatch(start) ? "looks like XML or a web page, not a table"
            : null;
        if (kind is not null)
            throw new InvalidDataException($"This {kind}. Save it as CSV.");
    }

    [GeneratedRegex("""\A\s*(\{\s*["}]|\[\s*[\[{"])""")]
    private static partial Regex Json();

    [GeneratedRegex(@"\A\s*<(\?xml|!doctype|html|table)", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();
}

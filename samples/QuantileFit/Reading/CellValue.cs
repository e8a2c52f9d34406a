using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace QuantileFit.Reading;

/// <summary>What a cell means under each decimal mark: NaN where it is no number under that mark.</summary>
/// <param name="Unit">Its currency or percent sign, or nothing.</param>
internal readonly partial record struct CellValue(double WithPoint, double WithComma, string Unit = "")
{
    private const string UnitPattern = @"(?<unit>%|[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|kr\.?|Fr\.|zł|Kč|Ft|円|元)";

    private static readonly SearchValues<char> s_plain = SearchValues.Create("0123456789+-.eE");

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Whether the cell is empty, or holds one of the usual marks for no value, or a spreadsheet's error in any language.</summary>
    public static bool IsMissing(string text) => Missing().IsMatch(text);

    public static CellValue Parse(string text)
    {
        if (!text.AsSpan().ContainsAnyExcept(s_plain) && text is not [.., '-'])
            return new CellValue(Digits(text, '.'), Digits(text, ','));

        // Full-width forms are ASCII at a fixed offset.
        text = string.Concat(text.Select(character => character switch { '−' or '–' => '-', >= '！' and <= '～' => (char)(character - '！' + '!'), _ => character }));
        Match match = Decorated().Match(text);
        (Group unit, Group digits) = (match.Groups["unit"], match.Groups["digits"]);
        int minuses = match.Groups["minus"].Captures.Count + match.Groups["open"].Captures.Count;
        if (!match.Success || minuses > 1 || unit.Captures.Count > 1 || match.Groups["open"].Success != match.Groups["close"].Success)
            return new CellValue(double.NaN, double.NaN);

        // The accounting format writes zero as a currency sign and a dash.
        if (!digits.Success)
            return unit.Success && match.Groups["minus"].Success ? new CellValue(0, 0, unit.Value) : new CellValue(double.NaN, double.NaN);
        double sign = minuses > 0 ? -1 : 1;
        return new CellValue(sign * Digits(digits.Value, '.'), sign * Digits(digits.Value, ','), unit.Value);
    }

    private static double Digits(string text, char decimalMark)
    {
        if (decimalMark == ',' && text.AsSpan().ContainsAny('.', ','))
            text = text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        if (text.AsSpan().ContainsAnyExcept(s_plain))
        {
            if (Grouped().Match(text) is not { Success: true } grouped)
                return double.NaN;
            text = text.Replace(grouped.Groups["mark"].Value, "");
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : double.NaN;
    }

    // NumberStyles.AllowThousands takes a mark anywhere, so it would read 12,5 as 125. The second form is India's 12,34,567.
    [GeneratedRegex(@"^[+-]?[1-9]([0-9]{0,2}(?<mark>[,'’\s])([0-9]{3}\k<mark>)*|[0-9]?(?<mark>,)([0-9]{2},)+)[0-9]{3}(\.[0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex($$"""
        ^(?>((?<open>\()|(?<minus>-)|\+|{{UnitPattern}})\s*){0,3}
        (?<digits>[.,]?[0-9](?>[0-9.,'’]|\s(?=[0-9]))*(?>[eE][+-]?[0-9]+)?)?
        (?>\s*((?<close>\))|(?<minus>-)|{{UnitPattern}})){0,3}$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();

    [GeneratedRegex(@"^(n[./]?a\.?|<na>|nan|null|none|nil|missing|\\N|[-–—.?:]{0,3}|Err:[0-9]{3}|#[¡¿]?\p{L}[\p{L}/.0_ ]{1,15}[!?]?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Dates and clock times as people write them. Without a zone they are taken as UTC.</summary>
internal static partial class DateText
{
    private const DateTimeStyles Universal =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static readonly string[] CompactFormats =
    [
        "yyyyMMdd",
        "yyyyMMddHH",
        "yyyyMMddHHmm",
        "yyyyMMddHHmmss",
    ];

    public static bool IsDate(string text) =>
        Parse(text, dayFirst: true) is not null || Parse(text, dayFirst: false) is not null;

    /// <summary>Whether day and month are numbers before the year, with dots between them or not.</summary>
    public static bool NeedsOrder(string text) => YearLast().IsMatch(text);

    public static DateTime? Parse(string text, bool dayFirst)
    {
        if (text.Length is < 6 or > 60)
        {
            return null;
        }

        if (!YearLast().IsMatch(text) && !YearFirstOrNamedMonth().IsMatch(text))
        {
            return null;
        }

        text = YearLast()
            .Replace(text, dayFirst ? "$2/$1/$3" : "$1/$2/$3")
            .Replace(" UTC", "Z", StringComparison.OrdinalIgnoreCase);
        bool isMidnight = EndOfDay().IsMatch(text);
        text = EndOfDay().Replace(text, "00:00");
        bool isDate = DateTime.TryParse(text, CultureInfo.InvariantCulture, Universal, out var date);
        if (!isDate || date.Year is <= 1 or >= 9999)
        {
            return null;
        }

        return date.AddDays(isMidnight ? 1 : 0);
    }

    /// <summary>20200131, with or without hours, minutes and seconds.</summary>
    public static DateTime? ParseCompact(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        return DateTime.TryParseExact(text, CompactFormats, culture, Universal, out var date) ? date : null;
    }

    /// <summary>h:mm or h:mm:ss, in seconds.</summary>
    public static double? ParseClock(string text)
    {
        if (Clock().Match(text) is not { Success: true } clock)
        {
            return null;
        }

        double hours = Part(1);
        var halfOfDay = clock.Groups[4];
        if (halfOfDay.Success)
        {
            hours = hours % 12 + (halfOfDay.Value is "p" or "P" ? 12 : 0);
        }

        return 3600 * hours + 60 * Part(2) + Part(3);

        double Part(int n) => NumberText.ParseWord(clock.Groups[n].Value) ?? 0;
    }

    public static string Format(DateTime date) =>
        date.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?=$|[ T,])")]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^\d{4}[-/.]\d\d?[-/.]\d|^(\d\d?\.?[- ]?[a-z]{3,9}\.?[- ]?\d\d|[a-z]{3,9}\.? \d\d?,? \d{4})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex YearFirstOrNamedMonth();

    [GeneratedRegex(@"(?<=[ T])24:00")]
    private static partial Regex EndOfDay();

    [GeneratedRegex(@"^(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([AaPp])[Mm])?$")]
    private static partial Regex Clock();
}

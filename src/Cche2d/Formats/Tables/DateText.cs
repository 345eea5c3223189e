using System.Globalization;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Which number leads a date such as 03/04/20.</summary>
internal enum DateOrder
{
    Day,
    Month,
    Year,
}

/// <summary>A date as it is written, before its zone is applied.</summary>
/// <param name="Seconds">Its time of day; 0 if it has none.</param>
/// <param name="Zone">Empty if it names none.</param>
internal readonly record struct WrittenDate(DateTime Day, double Seconds, string Zone = "");

/// <summary>Dates and clock times as people write them.</summary>
internal static partial class DateText
{
    private const RegexOptions Loosely =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    /// <summary>Cuts a day into its parts, which <see cref="DayFormats"/> then read.</summary>
    private const string Days = """
        (?<part>[0-9]{1,4}) ([-/年]|\.\ ?) (?<part>[0-9]{1,2}) ([-/月]|\.\ ?) (?<part>[0-9]{1,4}) 日?
        |(?<part>[0-9]{1,4}) (\.|st|nd|rd|th)? [-/\ ]? (?<part>[\p{L}\uFFFD]{3,9}) \.?,?[-/\ ]? (?<part>[0-9]{1,4})
        |(?<part>[\p{L}\uFFFD]{3,9}) \.?[-\ ] (?<part>[0-9]{1,2}) (st|nd|rd|th)? (,?\ |-) (?<part>[0-9]{4})
        |(?<part>(18|19|20|21)[0-9]{2}) (?<part>[0-9]{2}) (?<part>[0-9]{2}) (?=[T\ _-]+[0-9]{1,2}[0-9:])
        |(?<part>(18|19|20|21)[0-9]{2}) - (?<part>[0-9]{2}) $
        """;

    private const string TimesOfDay = """
        (?<h>[0-9]{1,2}) [:.h] (?<min>[0-5][0-9]) ([:.] (?<s>[0-5][0-9]([.,][0-9]+)?))?
        |(?<h>[0-9]{2}) (?<min>[0-5][0-9]) (?<s>[0-5][0-9])?
        |(?<=T) (?<h>[0-9]{2})
        |(?<h>[0-9]{1,2}) (?=\s*[AP]\.?M)
        """;

    private const string Ending =
        @"\s*((?<half>[AP])\.?M\b\.?)?\s*\(?(?<zone>[-+][0-9][0-9:]*|[A-Z][A-Z0-9_/:+-]*)?\)?$";

    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;
    private static readonly string[] Named = ["d MMM yyyy", "d MMM yy", "MMM d yyyy", "yyyy MMM d"];

    /// <summary>By <see cref="DateOrder"/>. Years of two digits run from 1950 to 2049.</summary>
    private static readonly string[][] DayFormats =
    [
        ["d M yyyy", "d M yy", "yyyy M d", "yyyy MM", .. Named],
        ["M d yyyy", "M d yy", "yyyy M d", "yyyy MM", .. Named],
        ["yy M d", "yyyy M d", "yyyy MM", .. Named, "yy MMM d"],
    ];

    private static readonly string[] Iso = ["yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-ddTHH:mm:ss"];
    private static readonly string[] Compact = ["yyyyMMdd", "yyyyMMddHH", "yyyyMMddHHmm", "yyyyMMddHHmmss"];

    /// <summary>The first letters of each month, in English, German, French, Spanish and Dutch.</summary>
    private static readonly string[][] Months = Array.ConvertAll(
        [
            .. "jan jän ene, feb fév fev, mar mär mrz mrt maa, apr avr abr, may mai mei, jun juin".Split(','),
            .. "jul juil, aug aoû aou ago, sep, oct okt, nov, dec dez déc dic".Split(','),
        ],
        names => ColumnTitle.Plain(names).Split(' ')
    );

    public static bool IsDate(string text) =>
        (Parse(text, DateOrder.Day) ?? Parse(text, DateOrder.Month)) is not null;

    public static bool IsClock(string text) => Clock().IsMatch(text);

    /// <summary>Whether day and month are numbers before the year, with dots between them or not.</summary>
    public static bool NeedsOrder(string text) => YearLast().IsMatch(text);

    public static WrittenDate? Parse(string text, DateOrder order)
    {
        // The commonest dates are read several times as fast without the pattern.
        if (text is [_, _, _, _, '-', ..] && Exactly(text, Iso) is { } iso)
        {
            return new WrittenDate(iso.Date, iso.TimeOfDay.TotalSeconds);
        }

        if (text.Length is < 6 or > 70 || DateAndTime().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var day = Day(match.Groups["part"].Captures.Select(part => part.Value), order);
        double seconds = Seconds(match.Groups);
        return day is null || seconds > 86400
            ? null
            : new WrittenDate(day.Value, seconds, match.Groups["zone"].Value);
    }

    /// <summary>20200131, with or without hours, minutes and seconds.</summary>
    public static WrittenDate? ParseCompact(string text)
    {
        bool endsDay = text.Length > 8 && text.AsSpan(8).TrimEnd('0') is "24";
        return Exactly(endsDay ? text[..8] : text, Compact) is { } date
            ? new WrittenDate(date.Date, endsDay ? 86400 : date.TimeOfDay.TotalSeconds)
            : null;
    }

    /// <summary>h:mm or h:mm:ss, in seconds, and its zone if it names one.</summary>
    public static (double Seconds, string Zone)? ParseClock(string text) =>
        Clock().Match(text) is { Success: true } clock
            ? (Seconds(clock.Groups), clock.Groups["zone"].Value)
            : null;

    /// <summary>From its year, month and day. Null if there is no such day.</summary>
    public static DateTime? Day(IEnumerable<string> parts, DateOrder order) =>
        Exactly(string.Join(' ', parts.Select(InEnglish)), DayFormats[(int)order]);

    public static string Format(DateTime date) => date.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", Culture);

    /// <summary>How dates are written, as in dd/mm/yyyy or hh:mm.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(yy(yy)?|jjjj|mmm?|dd|tt|hh|h(?=:)|ss)([-/.: T]?(yy(yy)?|jjjj|mmm?|dd|tt|hh|ss))+(?![a-z])",
        Loosely
    )]
    public static partial Regex Pattern();

    /// <summary>The ends of the calendar would leave no room for a zone.</summary>
    private static DateTime? Exactly(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Culture, DateTimeStyles.None, out var date)
        && date.Year is > 1 and < 9999
            ? date
            : null;

    /// <summary>A month's name as the three letters that the formats know; any other part as it is.</summary>
    private static string InEnglish(string part)
    {
        string word = part is [> '9', ..] ? ColumnTitle.Plain(part) : "";
        return Array.Find(Months, names => names.Any(name => word.AsSpan().StartsWith(name)))?[0] ?? part;
    }

    private static double Seconds(GroupCollection clock)
    {
        double hours = Part("h");
        if (clock["half"].Success)
        {
            hours = hours % 12 + (clock["half"].ValueSpan is "p" or "P" ? 12 : 0);
        }

        return 3600 * hours + 60 * Part("min") + Part("s");

        double Part(string name) =>
            clock[name].Success ? double.Parse(clock[name].Value.Replace(',', '.'), Culture) : 0;
    }

    [GeneratedRegex(@"^\d\d?([-/]|\. ?)\d\d?([-/]|\. ?)(\d{4}|\d\d)(?!\d)")]
    private static partial Regex YearLast();

    [GeneratedRegex(
        $@"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\ )?({Days})(?![0-9])"
            + $@"((T|[\s,_:]+|-(?=[0-9]{{4}}))({TimesOfDay})(?![0-9]))?{Ending}",
        Loosely
    )]
    private static partial Regex DateAndTime();

    [GeneratedRegex(
        $@"^(?<h>[0-9]{{1,6}}):(?<min>[0-5][0-9])(:(?<s>[0-5][0-9]([.,][0-9]+)?))?{Ending}",
        Loosely
    )]
    private static partial Regex Clock();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Which number leads a date such as 03/04/20.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>A date as it is written, before its zone is applied.</summary>
/// <param name="Seconds">Its time of day; 0 if it has none.</param>
/// <param name="Zone">Empty if it names none.</param>
internal readonly record struct WrittenDate(DateTime Day, double Seconds, string Zone);

/// <summary>Dates and clock times as people write them.</summary>
internal static partial class DateText
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private const string Dates = """
        (?<y>[0-9]{4})(?:[-/.]|年)(?<m>[0-9]{1,2})(?:[-/.]|月)(?<d>[0-9]{1,2})日?
        |(?<a>[0-9]{1,2})(?:[-/]|\.\ ?)(?<b>[0-9]{1,2})(?:[-/]|\.\ ?)(?<y>[0-9]{4}|[0-9]{2})
        |(?<d>[0-9]{1,2})(?:\.|st|nd|rd|th)?[-/\ ]?(?<m>\p{L}{3,9})\.?,?[-/\ ]?(?<y>[0-9]{4}|[0-9]{2})
        |(?<m>\p{L}{3,9})\.?[-\ ](?<d>[0-9]{1,2})(?:st|nd|rd|th)?(?:,?\ |-)(?<y>[0-9]{4})
        |(?<y>[0-9]{4})[-\ ](?<m>\p{L}{3,9})[-\ ](?<d>[0-9]{1,2})
        |(?<y>(?:18|19|20|21)[0-9]{2})(?<m>[0-9]{2})(?<d>[0-9]{2})(?=[T\ _-]+[0-9]{1,2}[0-9:])
        |(?<y>(?:18|19|20|21)[0-9]{2})-(?<m>[0-9]{2})$
        """;

    private const string TimesOfDay = """
        (?<h>[0-9]{1,2})[:.h](?<min>[0-5][0-9])(?:[:.](?<s>[0-5][0-9](?:[.,][0-9]+)?))?
        |(?<h>[0-9]{2})(?<min>[0-5][0-9])(?<s>[0-5][0-9])?
        |(?<=T)(?<h>[0-9]{2})
        |(?<h>[0-9]{1,2})(?=\s*[AP]\.?M)
        """;

    private const string Ending =
        @"\s*((?<half>[AP])\.?M\b\.?)?\s*\(?(?<zone>[-+][0-9][0-9:]*|[A-Z][A-Z0-9_/:+-]*)?\)?$";

    /// <summary>The first letters of each month, in English, German, French, Spanish and Dutch.</summary>
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene"],
        ["feb", "fév", "fev"],
        ["mar", "mär", "mrz", "mrt", "maa"],
        ["apr", "avr", "abr"],
        ["may", "mai", "mei"],
        ["jun", "juin"],
        ["jul", "juil"],
        ["aug", "aoû", "aou", "ago"],
        ["sep"],
        ["oct", "okt"],
        ["nov"],
        ["dec", "dez", "déc", "dic"],
    ];

    private static readonly string[] IsoFormats =
    [
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-dd HH:mm:ss",
        "yyyy-MM-ddTHH:mm:ss",
    ];

    private static readonly string[] CompactFormats =
    [
        "yyyyMMdd",
        "yyyyMMddHH",
        "yyyyMMddHHmm",
        "yyyyMMddHHmmss",
    ];

    public static bool IsDate(string text) =>
        Parse(text, DateOrder.DayFirst) is not null || Parse(text, DateOrder.MonthFirst) is not null;

    public static bool IsClock(string text) => Clock().IsMatch(text);

    /// <summary>Whether day and month are numbers before the year, with dots between them or not.</summary>
    public static bool NeedsOrder(string text) => YearLast().IsMatch(text);

    public static WrittenDate? Parse(string text, DateOrder order)
    {
        // The commonest dates are read several times as fast without the pattern.
        if (
            text is [_, _, _, _, '-', ..]
            && DateTime.TryParseExact(
                text,
                IsoFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var iso
            )
            && iso.Year is >= 100 and < 9999
        )
        {
            return new WrittenDate(iso.Date, iso.TimeOfDay.TotalSeconds, "");
        }

        if (text.Length is < 6 or > 70 || DateAndTime().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var parts = match.Groups;
        var (year, month, day) = (parts["a"].Success, order) switch
        {
            (false, _) => (parts["y"], parts["m"], parts["d"]),
            (_, DateOrder.DayFirst) => (parts["y"], parts["b"], parts["a"]),
            (_, DateOrder.MonthFirst) => (parts["y"], parts["a"], parts["b"]),
            _ => (parts["a"], parts["b"], parts["y"]),
        };
        var date = Day(Whole(year), Month(month.Value), day.Success ? Whole(day) : 1);
        double seconds = Seconds(parts);
        return date is null || seconds > 86400
            ? null
            : new WrittenDate(date.Value, seconds, parts["zone"].Value);
    }

    /// <summary>20200131, with or without hours, minutes and seconds.</summary>
    public static WrittenDate? ParseCompact(string text)
    {
        bool endsDay = text.Length > 8 && text.AsSpan(8).TrimEnd('0') is "24";
        string digits = endsDay ? text[..8] : text;
        var culture = CultureInfo.InvariantCulture;
        if (
            !DateTime.TryParseExact(digits, CompactFormats, culture, DateTimeStyles.None, out var date)
            || date.Year is <= 1 or >= 9999
        )
        {
            return null;
        }

        return new WrittenDate(date.Date, endsDay ? 86400 : date.TimeOfDay.TotalSeconds, "");
    }

    /// <summary>h:mm or h:mm:ss, in seconds, and its zone if it names one.</summary>
    public static (double Seconds, string Zone)? ParseClock(string text) =>
        Clock().Match(text) is { Success: true } clock
            ? (Seconds(clock.Groups), clock.Groups["zone"].Value)
            : null;

    /// <summary>Null if there is no such day. Years of two digits run from 1950 to 2049.</summary>
    public static DateTime? Day(int year, int month, int day)
    {
        if (year is >= 0 and < 100)
        {
            year += year < 50 ? 2000 : 1900;
        }

        bool exists =
            year is > 1 and < 9999
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateTime(year, month, day) : null;
    }

    /// <summary>From its number or its name; 0 if it is neither.</summary>
    public static int Month(string text) =>
        int.TryParse(text, out int number)
            ? number
            : 1
                + Array.FindIndex(Months, names =>
                    names.Any(name => text.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                );

    public static string Format(DateTime date) =>
        date.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>How dates are written, as in dd/mm/yyyy or hh:mm.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(yy(yy)?|jjjj|mmm?|dd|tt|hh|h(?=:)|ss)([-/.: T]?(yy(yy)?|jjjj|mmm?|dd|tt|hh|ss))+(?![a-z])",
        Loosely
    )]
    public static partial Regex Pattern();

    private static int Whole(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static double Seconds(GroupCollection clock)
    {
        int hours = Whole(clock["h"]);
        if (clock["half"].Success)
        {
            hours = hours % 12 + (clock["half"].ValueSpan is "p" or "P" ? 12 : 0);
        }

        double seconds = clock["s"].Success
            ? double.Parse(clock["s"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        return 3600.0 * hours + 60 * Whole(clock["min"]) + seconds;
    }

    [GeneratedRegex(@"^\d\d?([-/]|\. ?)\d\d?([-/]|\. ?)(\d{4}|\d\d)(?!\d)", Loosely)]
    private static partial Regex YearLast();

    [GeneratedRegex(
        $@"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\ )?({Dates})(?![0-9])"
            + $@"((T|[\s,_:]+|-(?=[0-9]{{4}}))({TimesOfDay})(?![0-9]))?{Ending}",
        Loosely | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex DateAndTime();

    [GeneratedRegex(
        $@"^(?<h>[0-9]{{1,6}}):(?<min>[0-5][0-9])(:(?<s>[0-5][0-9]([.,][0-9]+)?))?{Ending}",
        Loosely
    )]
    private static partial Regex Clock();
}

using System.Globalization;
using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;
using NodaTime;

namespace Cche2d.Formats.Times;

/// <summary>Time zones by abbreviation, by offset, or by their name in the IANA database.</summary>
internal static partial class TimeZones
{
    public const string Remedy = "Give time_zone=, such as \"+01:00\" or \"Europe/Paris\"";

    /// <summary>
    /// Hours ahead of UTC. Where an abbreviation has several meanings, that of the USGS holds.
    /// </summary>
    private static readonly Dictionary<string, double> Abbreviations = new (double Hours, string Names)[]
    {
        (-11, "SST"),
        (-10, "HST"),
        (-9, "AKST HDT"),
        (-8, "PST AKDT"),
        (-7, "MST PDT"),
        (-6, "CST MDT"),
        (-5, "EST CDT"),
        (-4, "AST EDT"),
        (-3.5, "NST"),
        (-3, "ADT"),
        (-2.5, "NDT"),
        (0, "UTC GMT UT Z WET"),
        (1, "CET MEZ MET/CET BST WEST"),
        (2, "CEST MESZ EET SAST"),
        (3, "EEST MSK"),
        (8, "AWST HKT SGT"),
        (9, "JST KST"),
        (9.5, "ACST"),
        (10, "AEST GST CHST"),
        (10.5, "ACDT"),
        (11, "AEDT"),
        (12, "NZST"),
        (13, "NZDT"),
    }
        .SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Hours)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>Names for a clock that changes with the seasons.</summary>
    private static readonly Dictionary<string, string> Seasonal = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CET/CEST"] = "Europe/Berlin",
        ["MEZ/MESZ"] = "Europe/Berlin",
        ["GMT/BST"] = "Europe/London",
        ["EST/EDT"] = "America/New_York",
        ["CST/CDT"] = "America/Chicago",
        ["MST/MDT"] = "America/Denver",
        ["PST/PDT"] = "America/Los_Angeles",
    };

    /// <summary>Null if it is not known.</summary>
    public static DateTimeZone? Find(string text)
    {
        text = text.Trim().Replace('\u2212', '-');
        if (Abbreviations.TryGetValue(text, out double hours))
        {
            return Fixed(hours);
        }

        if (Offset().Match(text) is { Success: true } offset)
        {
            double minutes = Number(offset.Groups["minutes"]);
            hours = Number(offset.Groups["hours"]) + minutes / 60;
            return hours <= 14 ? Fixed(offset.Groups["sign"].Value == "-" ? -hours : hours) : null;
        }

        string region = Seasonal.GetValueOrDefault(text, text);
        return region.Contains('/') ? DateTimeZoneProviders.Tzdb.GetZoneOrNull(region) : null;

        static double Number(Group digits) =>
            digits.Success ? double.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>
    /// The zone that a text names. An offset beats an abbreviation, which may have several meanings.
    /// </summary>
    /// <param name="anyCase">
    /// Whether "est" and "west" are zones too, as they are in the title of a time.
    /// </param>
    public static string? NamedIn(string text, bool anyCase) =>
        ZoneLike()
            .Matches(text)
            .Select(match => match.Value)
            .Where(word =>
                (anyCase || !word.All(char.IsLetter) || word.All(char.IsUpper)) && Find(word) is not null
            )
            .OrderBy(word => word.All(char.IsLetter))
            .FirstOrDefault();

    /// <summary>A date in UTC; null if it is none, is ambiguous, or has a zone that is not known.</summary>
    /// <param name="usualZone">For a date that names none.</param>
    public static DateTime? ParseDate(string text, string usualZone = "UTC")
    {
        if (DateText.NeedsOrder(text) || DateText.Parse(text.Trim(), DateOrder.Year) is not { } date)
        {
            return null;
        }

        var zone = Find(date.Zone == "" ? usualZone : date.Zone);
        return zone is null ? null : ToUtc(date.Day.AddSeconds(date.Seconds), zone, after: null);
    }

    /// <summary>Null in the hour that clocks skip in spring.</summary>
    /// <param name="after">
    /// The time of the row above, which tells the two passes of an autumn hour apart.
    /// </param>
    public static DateTime? ToUtc(DateTime local, DateTimeZone zone, DateTime? after)
    {
        if (zone.MinOffset == zone.MaxOffset)
        {
            return local - zone.MinOffset.ToTimeSpan();
        }

        var passes = zone.MapLocal(LocalDateTime.FromDateTime(local));
        DateTime? first = passes.Count > 0 ? passes.First().ToDateTimeUtc() : null;
        return first <= after ? passes.Last().ToDateTimeUtc() : first;
    }

    private static DateTimeZone Fixed(double hours) =>
        DateTimeZone.ForOffset(NodaTime.Offset.FromSeconds((int)Math.Round(3600 * hours)));

    [GeneratedRegex(
        @"^(UTC|GMT)? ?(?<sign>[-+])? ?(?<hours>[0-9]{1,2}(\.[0-9]+)?)(:?(?<minutes>[0-5][0-9]))?(:00)? ?h?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Offset();

    [GeneratedRegex(
        @"(?<![A-Za-z])((Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)/[\w/+-]+"
            + @"|(?i:UTC|GMT) ?[-+\u2212] ?\d\d?(\.\d+|:?\d\d)?|[A-Z]{3}/[A-Z]{3,4}|(?<=[(\[ ])[-+]\d\d:\d\d"
            + @"|[A-Za-z]{3,4})(?![A-Za-z])",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex ZoneLike();
}

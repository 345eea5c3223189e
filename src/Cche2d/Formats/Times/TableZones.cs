using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;
using NodaTime;

namespace Cche2d.Formats.Times;

/// <summary>
/// The zone of each row of a table: that in its cell, that in a column of zones, the user's, that in the
/// title, or that in the notes, in this order. Without any it is UTC.
/// </summary>
internal sealed partial class TableZones
{
    private readonly Table table;
    private readonly int[] timeColumns;
    private readonly DateTimeZone? given;
    private readonly Dictionary<string, DateTimeZone?> known = [];
    private readonly Lazy<DateTimeZone?> common;
    private Row? firstWithZone;
    private Row? firstWithout;

    /// <param name="timeColumns">Those of the dates and clocks, whose titles may name a zone.</param>
    public TableZones(Table table, int[] timeColumns)
    {
        this.table = table;
        this.timeColumns = timeColumns;
        if (table.Options.TimeZone is { } name)
        {
            given = TimeZones.Find(name)
                ?? throw table.File.Error(
                    $"time_zone={Names.Quote(name)} is not known. "
                        + "It is an offset such as \"+01:00\", or a name such as \"Europe/Paris\""
                );
        }

        int next = timeColumns.Max() + 1;
        bool isFollowed =
            next < table.Width && table.SampleOf(next) is [_, ..] cells && cells.All(IsZoneName);
        Column = table.Find(ColumnNames.Zone) ?? (isFollowed ? next : null);
        common = new Lazy<DateTimeZone?>(() => given ?? FromTitles() ?? FromNotes());
    }

    public int? Column { get; }

    /// <param name="written">The zone in the row's date or clock; empty if there is none.</param>
    public DateTimeZone Of(Row row, string written)
    {
        string text = written == "" && Column is { } column ? row[column] : written;
        if (text == "")
        {
            firstWithout ??= row;
            return common.Value ?? DateTimeZone.Utc;
        }

        if (!known.TryGetValue(text, out var zone))
        {
            zone = known[text] = TimeZones.Find(text) ?? given;
        }

        if (zone != DateTimeZone.Utc)
        {
            firstWithZone ??= row;
        }

        return zone
            ?? throw table.File.Error(
                row.Line,
                $"the time zone {Names.Quote(text)} is not known. {TimeZones.Remedy}"
            );
    }

    /// <summary>Once all rows are read: one without a zone is not in UTC if others are not.</summary>
    public void RefuseMixture()
    {
        if (firstWithZone is { } zoned && firstWithout is { } bare && common.Value is null)
        {
            throw table.File.Error(
                bare.Line,
                $"it has no time zone, though {table.File.LineName(zoned.Line)} has one. {TimeZones.Remedy}"
            );
        }
    }

    private static bool IsZoneName(string cell) =>
        cell.Length > 2 && TimeZones.NamedIn($" {cell}", anyCase: false) == cell;

    private DateTimeZone? FromTitles()
    {
        string titles = string.Join(' ', timeColumns.Select(column => table.Title(column).Text));
        return TimeZones.NamedIn(titles, anyCase: true) is { } name ? TimeZones.Find(name) : null;
    }

    private DateTimeZone? FromNotes()
    {
        // The time at which a file was made says nothing of its data, and neither do other columns' titles.
        string[] lines =
        [
            .. table.Notes.Prose.Where(line => ZoneEntry().IsMatch(line) || !TimeOfDay().IsMatch(line)),
        ];
        string[] names = [.. lines.Where(line => TimeWords().IsMatch(line)).Select(ZoneIn).OfType<string>()];
        DateTimeZone?[] zones = [.. names.Select(TimeZones.Find).Distinct()];
        if (zones is [{ } only])
        {
            return only;
        }

        string titles = string.Join(' ', timeColumns.Select(column => table.Title(column).Text));
        var unclear = UnknownZone().Match(titles);
        var mentions = lines.Select(line =>
            TimeZones.NamedIn(line, anyCase: false) ?? LocalTime().Match(line).Value
        );
        string? doubt = unclear.Success
            ? unclear.Value
            : names
                .Concat(mentions)
                .FirstOrDefault(name => name != "" && TimeZones.Find(name) != DateTimeZone.Utc);
        if (doubt is not null)
        {
            table.Warn(
                $"it mentions {Names.Quote(doubt)}, but its dates are read as UTC. {TimeZones.Remedy}"
            );
        }

        return null;
    }

    /// <summary>
    /// The value of an entry such as "time zone: -5" is a zone, whether it is known or not.
    /// </summary>
    private static string? ZoneIn(string line)
    {
        var entry = ZoneEntry().Match(line);
        string value = entry.Groups["zone"].Value.Trim();
        if (!entry.Success || value == "")
        {
            return TimeZones.NamedIn(line, anyCase: false);
        }

        return TimeZones.Find(value) is null ? TimeZones.NamedIn(value, anyCase: true) ?? value : value;
    }

    [GeneratedRegex(
        @"\b(time[ _]?zone|zeitzone|zeitbezug|tz|fuseau horaire|utc[ _]offset)"
            + @"""? *[:=,;\t][ :=,;\t""]*(?<zone>[^,;\t""]*)",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ZoneEntry();

    [GeneratedRegex(@"time|date|zeit|heure|hora|\btz\b|offset", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWords();

    [GeneratedRegex(@"(?<![-+\d])\d\d?:\d\d")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"(?i:local|ortszeit)|(?<=[(\[, _])(?!DT)[A-Z]{1,3}[SD]?T(?![A-Za-z])")]
    private static partial Regex UnknownZone();

    [GeneratedRegex(
        @"(local|standard|daylight|summer|eastern|central|mountain|pacific) time|ortszeit|(sommer|winter)zeit",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LocalTime();
}

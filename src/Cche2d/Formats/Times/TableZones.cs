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
    private readonly string titles;
    private readonly DateTimeZone? given;
    private readonly Dictionary<string, DateTimeZone?> known = [];
    private readonly Lazy<DateTimeZone?> common;
    private Row? firstWithZone;
    private Row? firstWithout;

    public TableZones(Table table, Column dates, Column? clock)
    {
        this.table = table;
        titles = $"{dates.Title.Text} {clock?.Title.Text}";
        given = table.Options.TimeZone is { } name
            ? TimeZones.Find(name) ?? throw table.Error(Unknown(name))
            : null;
        var next = clock?.Index > dates.Index ? clock.Next : dates.Next;
        Column = table.Find(ColumnNames.Zone)
            ?? (next?.Sample is [_, ..] cells && cells.All(IsZoneName) ? next : null);
        var titled = TimeZones.Find(TimeZones.NamedIn(titles, anyCase: true) ?? "");
        common = new(() => given ?? titled ?? FromNotes());
    }

    public Column? Column { get; }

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

        firstWithZone ??= zone == DateTimeZone.Utc ? null : row;
        return zone ?? throw table.Error(row.Line, Unknown(text));
    }

    /// <summary>Once all rows are read: one without a zone is not in UTC if others are not.</summary>
    public void RefuseMixture()
    {
        if (firstWithZone is { } zoned && firstWithout is { } bare && common.Value is null)
        {
            string other = table.File.LineName(zoned.Line);
            throw table.Error(bare.Line, $"it has no time zone, though {other} has one. {TimeZones.Remedy}");
        }
    }

    private static bool IsZoneName(string cell) =>
        cell.Length > 2 && TimeZones.NamedIn($" {cell}", anyCase: false) == cell;

    private static bool IsLocal(string zone) =>
        ColumnTitle.Plain(zone).Split(' ')[0] is "local" or "ortszeit";

    private static string Unknown(string zone) =>
        $"the time zone {Names.Quote(zone)} is not known. {TimeZones.Remedy}";

    private DateTimeZone? FromNotes()
    {
        // The time at which a file was made says nothing of its data, and neither do other columns' titles.
        var lines = table.Notes.Prose.Where(line => ZoneEntry().IsMatch(line) || !TimeOfDay().IsMatch(line));
        string[] names = [.. lines.Where(line => TimeWords().IsMatch(line)).Select(ZoneIn).OfType<string>()];
        if (names.Select(TimeZones.Find).Distinct().ToArray() is [{ } only])
        {
            return only;
        }

        if (lines.Any(ZoneEntry().IsMatch) && names.Any(name => !IsLocal(name)))
        {
            string named = string.Join(" and ", names.Select(Names.Quote));
            throw table.Error($"it names {named}, and not one known zone. {TimeZones.Remedy}");
        }

        var mentions = lines.Select(line =>
            TimeZones.NamedIn(line, anyCase: false) ?? LocalTime().Match(line).Value
        );
        string[] doubts = [UnknownZone().Match(titles).Value, .. names, .. mentions];
        if (Array.Find(doubts, name => name != "" && TimeZones.Find(name) != DateTimeZone.Utc) is { } doubt)
        {
            table.Warn(
                $"it mentions {Names.Quote(doubt)}, but its dates are read as UTC. {TimeZones.Remedy}"
            );
        }

        return null;
    }

    /// <summary>The value of an entry such as "time zone: -5" is a zone, known or not.</summary>
    private static string? ZoneIn(string line) =>
        ZoneEntry().Match(line).Groups["zone"].Value.Trim() is not [_, ..] value
            ? TimeZones.NamedIn(line, anyCase: false)
        : TimeZones.Find(value) is null ? TimeZones.NamedIn(value, anyCase: true) ?? value
        : value;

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

using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The times of a table: numbers in some unit, clock times, or dates.</summary>
/// <param name="Columns">All that are about time, and so hold no values.</param>
/// <param name="Seconds">From <paramref name="Start"/>, if there is one.</param>
/// <param name="Start">The date of time 0, in UTC.</param>
internal sealed partial record TimeColumn(int[] Columns, double[] Seconds, DateTime? Start)
{
    public static TimeColumn Read(Table table)
    {
        var roles = new TimeRoles(table);
        if (roles.HasDates)
        {
            return new DateReader(table, roles).Read();
        }

        int column = roles.Elapsed;
        bool isChosen = table.Options is not { TimeUnit: null, TimeColumn: null };
        if (
            !isChosen
            && roles.Parts is { Year: null, Month: { } month }
            && (roles.Clock is not null || roles.Parts.Columns.Contains(column))
        )
        {
            throw table.File.Error(
                $"{table.Describe(month)} is part of a date, but no column holds its year"
            );
        }

        if (roles.Clock is { } clock)
        {
            return new TimeColumn(roles.Columns, ReadClock(table, roles, clock), Start: null);
        }

        var since = Since().Match(table.Options.TimeUnit ?? table.Title(column).Text);
        return since.Success
            ? ReadSince(table, roles, since.Groups["unit"].Value, since.Groups["origin"].Value.Trim())
            : new TimeColumn(roles.Columns, ReadNumbers(table, roles), Start: null);
    }

    private static double[] ReadClock(Table table, TimeRoles roles, ClockColumn clock)
    {
        double[] seconds = table.Complete(
            clock.Column,
            table.Rows.Map(row => clock.Read(row)?.Seconds ?? double.NaN)
        );
        if (roles.DayCount is not { } column)
        {
            return seconds;
        }

        double[] days = table.Complete(column, table.Numbers(column));
        return
        [
            .. table.Rows.Select(
                (row, n) => 86400 * days[n] + seconds[n] + roles.Parts.SecondsPastHour(table, row)
            ),
        ];
    }

    /// <summary>Times such as "hours since 2020-01-01".</summary>
    private static TimeColumn ReadSince(Table table, TimeRoles roles, string unit, string originText)
    {
        var origin = TimeZones.ParseDate(originText, table.Options.TimeZone ?? "UTC")
            ?? throw table.File.Error(
                $"its times count from {Names.Quote(originText)}, which is no date such as 2020-01-31 in a known zone"
            );
        double[] seconds = InSeconds(table, roles.Elapsed, unit).Values;
        double earliest = seconds.Min();
        if (
            earliest < (DateTime.MinValue - origin).TotalSeconds + 1
            || earliest > (DateTime.MaxValue - origin).TotalSeconds - 1
        )
        {
            throw table.File.Error($"its times count from {Names.Quote(originText)} to beyond the calendar");
        }

        // A fraction of a day is seldom a whole number of seconds exactly.
        var start = origin.AddSeconds(Math.Round(earliest, 3));
        return new TimeColumn(
            roles.Columns,
            Array.ConvertAll(seconds, time => Math.Round(time - earliest, 3)),
            start
        );
    }

    private static double[] ReadNumbers(Table table, TimeRoles roles)
    {
        const string Remedy =
            "Give time_unit=, such as \"h\", \"seconds since 1970-01-01\" or, for Excel, \"days since 1899-12-30\"";
        int column = roles.Elapsed;
        string? given = table.Options.TimeUnit;
        if (given is null && ColumnNames.Date.Contains(table.Name(column)) && table.Title(column).Unit == "")
        {
            throw table.File.Error($"{table.Describe(column)} holds numbers, not dates. {Remedy}");
        }

        var (seconds, unit) = InSeconds(table, column, given);
        bool isPadded = table
            .SampleOf(column)
            .Any(cell => cell is ['0', >= '0' and <= '9', _, _] && cell != "0000");
        bool isDayCount =
            seconds is [> 20_000 and < 80_000, _, ..] && seconds[1] - seconds[0] is > 0 and <= 1;
        if (given is null && unit is null && (seconds[0] > 1e7 || isDayCount || isPadded))
        {
            table.Warn(
                $"{table.Describe(column)} may hold dates or clock times, but is read as seconds. {Remedy}"
            );
        }

        return seconds;
    }

    private static Measured InSeconds(Table table, int column, string? unit)
    {
        var seconds = table.InSI(column, Quantity.Time, unit, option: "time_unit", isAlone: true);
        table.Complete(column, seconds.Values);
        return seconds;
    }

    [GeneratedRegex(@"(?<unit>[a-z]+)[ _]since[ _](?<origin>\d[^)\]]*)", RegexOptions.IgnoreCase)]
    private static partial Regex Since();
}

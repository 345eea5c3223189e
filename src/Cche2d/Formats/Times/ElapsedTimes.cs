using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The times of a table that has no dates: a clock, or numbers in some unit.</summary>
internal static partial class ElapsedTimes
{
    /// <param name="column">That of the times, unless one of the others is a clock.</param>
    public static TimeColumn Read(Column column, Column[] others, DateParts parts)
    {
        var table = column.Table;
        string? unit = table.Options.TimeUnit;
        bool isChosen = table.Options.TimeColumn is not null;

        // Times that are chosen, or have a name and a unit, come before a clock.
        bool isSettled = isChosen || (column.Title.HasTimeUnit && column.IsCalled(ColumnNames.Time));
        var clock = ClockColumn.WithColons(isSettled ? [column] : others);
        bool hasDigits =
            unit is null && column.Title.Text.Contains("hhmm", StringComparison.OrdinalIgnoreCase);
        bool hasHours = !isSettled && parts is { DayOfYear: not null, Hour: not null };
        clock ??= hasDigits || hasHours ? ClockColumn.OfNumbers(parts.Hour ?? column, parts.Hour) : null;
        bool lacksYear = parts is { Year: null, Month: not null } && !isChosen && unit is null;
        if (lacksYear && (clock is not null || parts.Columns.Contains(column)))
        {
            throw table.Error($"{parts.Month} is part of a date, but no column holds its year");
        }

        if (clock is not null)
        {
            return ReadClock(clock, isChosen ? null : parts);
        }

        var since = Since().Match(unit ?? column.Title.Text);
        return since.Success
            ? ReadSince(column, since.Groups["unit"].Value, since.Groups["origin"].Value.Trim())
            : new TimeColumn([column], ReadNumbers(column, unit));
    }

    /// <summary>A column of whole days adds to the clock.</summary>
    private static TimeColumn ReadClock(ClockColumn clock, DateParts? parts)
    {
        var table = clock.Column.Table;
        double[] seconds = clock.Column.Complete(table.Map(row => clock.Read(row)?.Seconds ?? double.NaN));
        if (parts?.DayOfYear is not { } count || !count.Sample.All(cell => cell.All(char.IsAsciiDigit)))
        {
            return new TimeColumn([clock.Column], seconds);
        }

        double[] days = count.Complete(count.Numbers());
        var times = table.Rows.Select((row, n) => 86400 * days[n] + seconds[n] + parts.SecondsPastHour(row));
        return new TimeColumn([clock.Column, .. parts.Columns], [.. times]);
    }

    /// <summary>Times such as "hours since 2020-01-01".</summary>
    private static TimeColumn ReadSince(Column column, string unit, string date)
    {
        var table = column.Table;
        var origin = TimeZones.ParseDate(date, table.Options.TimeZone ?? "UTC")
            ?? throw table.Error(
                $"its times count from {Names.Quote(date)}, which is no date such as 2020-01-31 in a known zone"
            );
        double[] seconds = InSeconds(column, unit).Values;
        double earliest = seconds.Min();
        double sinceYearOne = (origin - DateTime.MinValue).TotalSeconds + earliest;
        if (sinceYearOne < 1 || sinceYearOne > (DateTime.MaxValue - DateTime.MinValue).TotalSeconds - 1)
        {
            throw table.Error($"its times count from {Names.Quote(date)} to beyond the calendar");
        }

        // A fraction of a day is seldom a whole number of seconds exactly.
        double[] times = Array.ConvertAll(seconds, time => Math.Round(time - earliest, 3));
        return new TimeColumn([column], times, origin.AddSeconds(Math.Round(earliest, 3)));
    }

    private static double[] ReadNumbers(Column column, string? given)
    {
        var (seconds, unit) = InSeconds(column, given);
        if (given is not null || column.Title.Unit != "")
        {
            return seconds;
        }

        // A spreadsheet counts its days from 1900, and records step by up to a day, a week, a month or a year.
        bool areDays =
            seconds is [> 20_000 and < 80_000, _, ..]
            && Math.Abs(seconds[1] - seconds[0]) is (> 0 and <= 1) or 7 or (>= 28 and <= 31) or 365 or 366;
        bool isPadded = column.Sample.Any(cell => cell is ['0', >= '0' and <= '9', _, _] and not "0000");
        if (column.IsCalled(ColumnNames.Date) || (unit is null && (areDays || isPadded || seconds[0] > 1e7)))
        {
            var dayZero = column.Table.File.DayZero ?? new DateTime(1899, 12, 30);
            throw column.Table.Error(
                $"{column} holds numbers that may be dates or clock times. Give time_unit=, such as \"s\", "
                    + $"\"seconds since 1970-01-01\" or, for Excel, \"days since {dayZero:yyyy-MM-dd}\""
            );
        }

        return seconds;
    }

    private static Measured InSeconds(Column column, string? unit)
    {
        var seconds = column.InSI(Quantity.Time, unit, option: "time_unit", isAlone: true);
        column.Complete(seconds.Values);
        return seconds;
    }

    [GeneratedRegex(@"(?<unit>[a-z]+)[ _]since[ _](?<origin>\d[^)\]]*)", RegexOptions.IgnoreCase)]
    private static partial Regex Since();
}

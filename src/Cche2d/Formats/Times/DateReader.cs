using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>Puts each row's date, clock and zone together.</summary>
/// <param name="dates">The column of whole dates. Without one, they are those of the parts.</param>
internal sealed class DateReader(Table table, Column? dates, DateParts parts, ClockColumn? clock)
{
    private readonly TableZones zones = new(table, dates ?? parts.Year!, clock?.Column);
    private readonly DateOrder order = dates is null ? DateOrder.Year : FindOrder(dates);
    private WrittenDate? dateAbove;
    private DateTime? timeAbove;
    private Row? firstWithoutClock;

    public TimeColumn Read()
    {
        DateTime? origin = null;
        double[] seconds = table.Map(row =>
        {
            timeAbove = ReadRow(row);
            origin ??= timeAbove;
            return (timeAbove - origin).Value.TotalSeconds;
        });
        double earliest = seconds.Min();
        foreach (ref double time in seconds.AsSpan())
        {
            time -= earliest;
        }

        zones.RefuseMixture();
        if (firstWithoutClock is not null)
        {
            table.Warn(firstWithoutClock.Line, $"{clock!.Column} has no time. Such rows are put at 00:00");
        }

        Column[] columns = zones.Column is { } column ? [column] : [];
        return new TimeColumn(columns, seconds, origin?.AddSeconds(earliest));
    }

    /// <summary>A date or the title must show the order. Only day-first calendars write dots.</summary>
    private static DateOrder FindOrder(Column column)
    {
        if (column.Table.Options.DayFirst is { } dayFirst)
        {
            return dayFirst ? DateOrder.Day : DateOrder.Month;
        }

        string pattern = DateText.Pattern().Match(column.Title.Text).Value.ToLowerInvariant();
        var byYear = column.Sample.Select(cell => DateText.Parse(cell, DateOrder.Year));
        if (pattern is ['y', 'y', not 'y', ..] && !byYear.Contains(null))
        {
            return DateOrder.Year;
        }

        Row? ambiguous = null;
        foreach (var row in column.Table.Rows.Where(row => DateText.NeedsOrder(row[column])))
        {
            var byDay = DateText.Parse(row[column], DateOrder.Day);
            var byMonth = DateText.Parse(row[column], DateOrder.Month);
            if (byDay.HasValue != byMonth.HasValue)
            {
                return byDay.HasValue ? DateOrder.Day : DateOrder.Month;
            }

            ambiguous ??= byDay != byMonth && !row[column][..3].Contains('.') ? row : null;
        }

        return pattern is ['m', ..] ? DateOrder.Month
            : pattern is ['d' or 't', ..] || ambiguous is null ? DateOrder.Day
            : throw column.Error(ambiguous, "may have day or month first. Give day_first=True or False");
    }

    private DateTime ReadRow(Row row)
    {
        var (day, seconds, zone) = dates is null ? new WrittenDate(parts.Read(row), 0) : ReadDate(row, dates);
        if (clock is not null)
        {
            (seconds, string clockZone) = ReadClock(row, clock);
            zone = clockZone == "" ? zone : clockZone;
        }

        const string Remedy = "If they keep winter time, give time_zone= its offset";
        var local = day.AddSeconds(seconds);
        return TimeZones.ToUtc(local, zones.Of(row, zone), timeAbove)
            ?? throw table.Error(row.Line, $"the clocks of its zone skip {DateText.Format(local)}. {Remedy}");
    }

    /// <summary>Beside a clock, the date may be written only where it changes.</summary>
    private WrittenDate ReadDate(Row row, Column column)
    {
        string cell = row[column];
        bool continuesDay = cell == "" && clock?.Read(row) is not null;
        dateAbove = continuesDay ? dateAbove : DateColumns.Parse(column, cell, order);
        return dateAbove ?? throw column.Error(row, $"is not a date{How()}");

        string How() =>
            DateText.NeedsOrder(cell) ? $" with the {order.ToString().ToLowerInvariant()} first" : "";
    }

    private (double Seconds, string Zone) ReadClock(Row row, ClockColumn times)
    {
        if (times.Read(row) is (< 1e7, _) time)
        {
            return (time.Seconds + (times.Column == parts.Hour ? parts.SecondsPastHour(row) : 0), time.Zone);
        }

        firstWithoutClock ??= row;
        return row[times.Column].Any(char.IsDigit)
            ? throw times.Column.Error(row, "is no time of day")
            : (0, "");
    }
}

using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>Puts each row's date, clock and zone together.</summary>
internal sealed class DateReader
{
    private readonly Table table;
    private readonly TimeRoles roles;
    private readonly TableZones zones;
    private readonly DateOrder order;
    private WrittenDate? dateAbove;
    private Row? firstWithoutClock;

    public DateReader(Table table, TimeRoles roles)
    {
        this.table = table;
        this.roles = roles;
        int first = roles.Date ?? roles.Parts.Year!.Value;
        zones = new TableZones(table, [first, roles.Clock?.Column ?? first]);
        order = roles.Date is { } column ? FindOrder(column) : DateOrder.YearFirst;
    }

    public TimeColumn Read()
    {
        DateTime? above = null;
        double[] seconds = new double[table.Rows.Count];
        var origin = ReadRow(table.Rows[0], above);
        for (int n = 0; n < seconds.Length; n++)
        {
            above = ReadRow(table.Rows[n], above);
            seconds[n] = (above.Value - origin).TotalSeconds;
        }

        double earliest = seconds.Min();
        foreach (ref double time in seconds.AsSpan())
        {
            time -= earliest;
        }

        zones.RefuseMixture();
        if (firstWithoutClock is { } row)
        {
            table.Warn(
                row.Line,
                $"{table.Describe(roles.Clock!.Column)} has no time. Such rows are put at 00:00"
            );
        }

        int[] columns = zones.Column is { } zone ? [.. roles.Columns, zone] : roles.Columns;
        return new TimeColumn(columns, seconds, origin.AddSeconds(earliest));
    }

    /// <param name="above">The time of the row above.</param>
    private DateTime ReadRow(Row row, DateTime? above)
    {
        var (day, seconds, zone) = roles.Date is { } column
            ? ReadDate(row, column)
            : new WrittenDate(roles.Parts.Read(table, row), 0, "");
        if (roles.Clock is { } clock)
        {
            (seconds, string clockZone) = ReadClock(row, clock);
            zone = clockZone == "" ? zone : clockZone;
        }

        var local = day.AddSeconds(seconds);
        return TimeZones.ToUtc(local, zones.Of(row, zone), above)
            ?? throw table.File.Error(
                row.Line,
                $"the clocks of its zone skip {DateText.Format(local)}. "
                    + "If they keep winter time, give time_zone= its offset"
            );
    }

    /// <summary>Beside a clock, the date may be written only where it changes.</summary>
    private WrittenDate ReadDate(Row row, int column)
    {
        string cell = row[column];
        bool continuesDay = cell == "" && roles.Clock?.Read(row) is not null;
        dateAbove = continuesDay ? dateAbove : DateText.Parse(cell, order) ?? DateText.ParseCompact(cell);
        if (dateAbove is { } date)
        {
            return date;
        }

        string first = order
            .ToString()
            .Replace("First", " first", StringComparison.Ordinal)
            .ToLowerInvariant();
        string how = DateText.NeedsOrder(cell) ? $" with the {first}" : "";
        throw table.File.Error(
            row.Line,
            cell == "" ? $"{table.Describe(column)} has no date" : $"{Names.Quote(cell)} is not a date{how}"
        );
    }

    private (double Seconds, string Zone) ReadClock(Row row, ClockColumn clock)
    {
        string cell = row[clock.Column];
        if (clock.Read(row) is (< 1e7, _) time)
        {
            double pastHour = clock.Column == roles.Parts.Hour ? roles.Parts.SecondsPastHour(table, row) : 0;
            return (time.Seconds + pastHour, time.Zone);
        }

        if (cell.Any(char.IsDigit))
        {
            throw table.File.Error(
                row.Line,
                $"{table.Describe(clock.Column)} has {Names.Quote(cell)}, which is no time of day"
            );
        }

        firstWithoutClock ??= row;
        return (0, "");
    }

    /// <summary>
    /// Some date must show the order, or the title must, unless dots part them, which only day-first
    /// calendars use.
    /// </summary>
    private DateOrder FindOrder(int column)
    {
        if (table.Options.DayFirst is { } dayFirst)
        {
            return dayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
        }

        var titled = OrderInTitle(column);
        if (
            titled == DateOrder.YearFirst
            && table.SampleOf(column).All(cell => DateText.Parse(cell, DateOrder.YearFirst) is not null)
        )
        {
            return DateOrder.YearFirst;
        }

        Row? ambiguous = null;
        foreach (var row in table.Rows.Where(row => DateText.NeedsOrder(row[column])))
        {
            var byDay = DateText.Parse(row[column], DateOrder.DayFirst);
            var byMonth = DateText.Parse(row[column], DateOrder.MonthFirst);
            if (byDay.HasValue != byMonth.HasValue)
            {
                return byDay.HasValue ? DateOrder.DayFirst : DateOrder.MonthFirst;
            }

            bool isDotted = row[column][..3].Contains('.', StringComparison.Ordinal);
            if (byDay != byMonth && !isDotted)
            {
                ambiguous ??= row;
            }
        }

        if (titled is DateOrder.DayFirst or DateOrder.MonthFirst)
        {
            return titled.Value;
        }

        if (ambiguous is { } first)
        {
            throw table.File.Error(
                first.Line,
                $"the date '{first[column]}' is ambiguous: day or month may come first. "
                    + "Give day_first=True or day_first=False"
            );
        }

        return DateOrder.DayFirst;
    }

    private DateOrder? OrderInTitle(int column) =>
        DateText.Pattern().Match(table.Title(column).Text).Value.ToLowerInvariant() switch
        {
            ['d' or 't', ..] => DateOrder.DayFirst,
            ['m', ..] => DateOrder.MonthFirst,
            ['y', 'y', not 'y', ..] => DateOrder.YearFirst,
            _ => null,
        };
}

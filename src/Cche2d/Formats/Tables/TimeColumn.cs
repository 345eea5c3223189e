namespace Cche2d.Formats.Tables;

/// <summary>
/// The times of a table: numbers in some unit, clock times, or dates with perhaps a clock and a zone beside
/// them.
/// </summary>
internal sealed class TimeColumn
{
    /// <summary>Hours ahead of UTC, by the codes of USGS files.</summary>
    private static readonly Dictionary<string, int> Zones = new(StringComparer.OrdinalIgnoreCase)
    {
        ["UTC"] = 0,
        ["GMT"] = 0,
        ["AST"] = -4,
        ["ADT"] = -3,
        ["EST"] = -5,
        ["EDT"] = -4,
        ["CST"] = -6,
        ["CDT"] = -5,
        ["MST"] = -7,
        ["MDT"] = -6,
        ["PST"] = -8,
        ["PDT"] = -7,
        ["AKST"] = -9,
        ["AKDT"] = -8,
        ["HST"] = -10,
        ["HDT"] = -9,
        ["SST"] = -11,
        ["GST"] = 10,
        ["CHST"] = 10,
        ["CET"] = 1,
        ["CEST"] = 2,
    };

    private readonly Table table;

    public TimeColumn(Table table)
    {
        this.table = table;
        int[] candidates = [.. table.ValueColumns];
        int? dated = FirstOf(candidates, HoldsDates);
        int? clock = FirstOf(candidates, HoldsClockTimes);
        int? named = table.Find("time", "t", "elapsed time", "elapsed", "zeit", "temps");
        int column = dated ?? clock ?? named ?? FirstOf(candidates, HasTimeUnit) ?? candidates[0];
        Columns = [column, clock ?? column];
        if (dated is not null)
        {
            var dates = ReadDates(column, clock);
            Start = dates.Min();
            Seconds = [.. dates.Select(date => (date - Start.Value).TotalSeconds)];
        }
        else if (IsCalledDate(column) && table.Options.TimeUnit is null)
        {
            throw table.File.Error(
                $"{table.Describe(column)} holds numbers, not dates. Save it as dates, or give time_unit="
            );
        }
        else
        {
            Seconds = clock is null ? ReadNumbers(column) : ReadClock(column);
        }
    }

    public int[] Columns { get; }

    /// <summary>From <see cref="Start"/>, if there is one.</summary>
    public double[] Seconds { get; }

    /// <summary>The earliest date, in UTC.</summary>
    public DateTime? Start { get; }

    private static int? FirstOf(int[] columns, Predicate<int> matches)
    {
        int found = Array.FindIndex(columns, matches);
        return found >= 0 ? columns[found] : null;
    }

    private bool IsCalledDate(int column) => table.Name(column) is "date" or "datetime" or "datum";

    private bool Holds(int column, Func<string, bool> isKind) =>
        table.Rows.Take(5).Any(row => isKind(row[column]));

    private bool HoldsDates(int column) =>
        Holds(column, DateText.IsDate)
        || (IsCalledDate(column) && Holds(column, cell => DateText.ParseCompact(cell) is not null));

    private bool HoldsClockTimes(int column) => Holds(column, cell => DateText.ParseClock(cell) is not null);

    private bool HasTimeUnit(int column) => Units.Find(table.UnitText(column))?.Quantity == Quantity.Time;

    private double[] ReadNumbers(int column)
    {
        string? unit = table.Options.TimeUnit;
        double[] seconds = table.Values(column, held => held == Quantity.Time, unit, argument: "time_unit");
        return table.Complete(column, seconds);
    }

    private double[] ReadClock(int column) =>
        table.Complete(column, [.. table.Rows.Select(row => DateText.ParseClock(row[column]) ?? double.NaN)]);

    private DateTime[] ReadDates(int column, int? clock)
    {
        bool dayFirst = table.Options.DayFirst ?? FindOrder(column);
        int? zone = table.Find("tz_cd", "tz", "timezone", "time zone");
        double[]? clocks = clock is null ? null : ReadClock(clock.Value);
        var dates = new DateTime[table.Rows.Length];
        foreach (var (n, row) in table.Rows.Index())
        {
            var date = ReadDate(row, column, dayFirst);
            double timeOfDay = Math.Min(clocks?[n] ?? 0, 1e7);
            int hoursAhead = zone is null ? 0 : ReadZone(row, zone.Value);
            dates[n] = date.AddSeconds(timeOfDay - 3600 * hoursAhead);
        }

        return dates;
    }

    private DateTime ReadDate(Row row, int column, bool dayFirst)
    {
        string cell = row[column];
        var date = DateText.Parse(cell, dayFirst) ?? DateText.ParseCompact(cell);
        if (date is null)
        {
            string first = dayFirst ? "day" : "month";
            string order = DateText.NeedsOrder(cell) ? $" with the {first} first" : "";
            throw table.File.Error(row.Line, $"{Names.Quote(cell)} is not a date{order}");
        }

        return date.Value;
    }

    /// <summary>Hours ahead of UTC.</summary>
    private int ReadZone(Row row, int column)
    {
        if (!Zones.TryGetValue(row[column], out int hours))
        {
            throw table.File.Error(
                row.Line,
                $"the time zone {Names.Quote(row[column])} is not known. "
                    + "Write the dates with an offset, such as +01:00"
            );
        }

        return hours;
    }

    /// <summary>
    /// Whether the day comes first. Some date must show it, unless dots part them, which only day-first
    /// calendars use.
    /// </summary>
    private bool FindOrder(int column)
    {
        Row? ambiguous = null;
        foreach (var row in table.Rows.Where(row => DateText.NeedsOrder(row[column])))
        {
            var byDay = DateText.Parse(row[column], dayFirst: true);
            var byMonth = DateText.Parse(row[column], dayFirst: false);
            if (byDay.HasValue != byMonth.HasValue)
            {
                return byDay.HasValue;
            }

            bool isDotted = row[column][..3].Contains('.', StringComparison.Ordinal);
            if (byDay != byMonth && !isDotted)
            {
                ambiguous ??= row;
            }
        }

        if (ambiguous is { } first)
        {
            throw table.File.Error(
                first.Line,
                $"the date '{first[column]}' is ambiguous: day or month may come first. "
                    + "Give day_first=True or day_first=False"
            );
        }

        return true;
    }
}

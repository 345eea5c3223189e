namespace Cche2d.Formats.Tables;

/// <summary>The times of a table: numbers in some unit, clock times, or dates with perhaps a clock and a zone beside them.</summary>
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
        int? dated = candidates
            .Where(n =>
                Holds(n, DateText.IsDate)
                || (IsCalledDate(n) && Holds(n, cell => DateText.ParseCompact(cell) is not null))
            )
            .Cast<int?>()
            .FirstOrDefault();
        int? clock = candidates
            .Where(n => Holds(n, cell => DateText.ParseClock(cell) is not null))
            .Cast<int?>()
            .FirstOrDefault();
        int column = dated
            ?? clock
            ?? table.Find("time", "t", "elapsed time", "elapsed", "zeit", "temps")
            ?? candidates.FirstOrDefault(
                n => Units.Find(table.UnitText(n))?.Quantity == Quantity.Time,
                candidates[0]
            );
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
            Seconds = clock is null
                ? table.Complete(
                    column,
                    table.Values(
                        column,
                        quantity => quantity == Quantity.Time,
                        table.Options.TimeUnit,
                        "time_unit"
                    )
                )
                : ReadClock(column);
        }
    }

    public int[] Columns { get; }

    /// <summary>From <see cref="Start"/>, if there is one.</summary>
    public double[] Seconds { get; }

    /// <summary>The earliest date, in UTC.</summary>
    public DateTime? Start { get; }

    private bool IsCalledDate(int column) => table.Name(column) is "date" or "datetime" or "datum";

    private bool Holds(int column, Func<string, bool> isKind) =>
        table.Rows.Take(5).Any(row => isKind(row[column]));

    private double[] ReadClock(int column) =>
        table.Complete(column, [.. table.Rows.Select(row => DateText.ParseClock(row[column]) ?? double.NaN)]);

    private DateTime[] ReadDates(int column, int? clock)
    {
        bool dayFirst = table.Options.DayFirst ?? FindOrder(column);
        int? zone = table.Find("tz_cd", "tz", "timezone", "time zone");
        double[]? clocks = clock is null ? null : ReadClock(clock.Value);
        return
        [
            .. table.Rows.Select(
                (row, n) => Date(row).AddSeconds(Math.Min(clocks?[n] ?? 0, 1e7) - 3600 * Offset(row))
            ),
        ];

        DateTime Date(Row row) =>
            DateText.Parse(row[column], dayFirst)
            ?? DateText.ParseCompact(row[column])
            ?? throw table.File.Error(
                row.Line,
                $"{Names.Quote(row[column])} is not a date{(DateText.NeedsOrder(row[column]) ? $" with the {(dayFirst ? "day" : "month")} first" : "")}"
            );

        int Offset(Row row) =>
            zone is null ? 0
            : Zones.TryGetValue(row[zone.Value], out int hours) ? hours
            : throw table.File.Error(
                row.Line,
                $"the time zone {Names.Quote(row[zone.Value])} is not known. Write the dates with an offset, such as +01:00"
            );
    }

    /// <summary>Whether the day comes first. Some date must show it, unless dots part them, which only day-first calendars use.</summary>
    private bool FindOrder(int column)
    {
        Row? ambiguous = null;
        foreach (var row in table.Rows.Where(row => DateText.NeedsOrder(row[column])))
        {
            var byDay = DateText.Parse(row[column], true);
            var byMonth = DateText.Parse(row[column], false);
            if (byDay is null != byMonth is null)
            {
                return byMonth is null;
            }

            ambiguous ??=
                byDay == byMonth || row[column][..3].Contains('.', StringComparison.Ordinal) ? null : row;
        }

        return ambiguous is not { } first
            ? true
            : throw table.File.Error(
                first.Line,
                $"the date '{first[column]}' is ambiguous: day or month may come first. Give day_first=True or day_first=False"
            );
    }
}

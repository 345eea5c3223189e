using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>Which columns of a table tell the time: dates, their parts, a clock, or numbers.</summary>
internal sealed class TimeRoles
{
    private readonly Table table;
    private readonly DateColumns dates;

    /// <summary>The user's column of times.</summary>
    private readonly int? chosen;

    public TimeRoles(Table table)
    {
        this.table = table;
        chosen = table.Options.TimeColumn is { } name ? table.Choose(name) : null;
        int? named = chosen ?? table.Find(ColumnNames.Time);
        int? withUnit = table.ValueColumns.FirstOrNull(column => table.Title(column).HasTimeUnit);
        Elapsed = named ?? withUnit ?? table.ValueColumns.FirstOrDefault();
        dates = new DateColumns(table, Elapsed);
        Date = chosen is null ? dates.Choose() : dates.All.FirstOrNull(column => column == chosen);
        Parts = DateParts.Find(table);
        IsSplit = Date is null && PartsMakeDates(hasNamedTimes: named is not null);

        int[] others = [.. table.ValueColumns.Except(dates.All)];
        if (HasDates)
        {
            Clock = FindTimeOfDay(others);
            var repeats = others.Where(column => IsClock(column) || (column == named && column == withUnit));
            Columns = [.. dates.All, .. repeats, .. Parts.Columns];
        }
        else
        {
            Clock = FindElapsedClock(others);
            Elapsed = Clock?.Column ?? Elapsed;
            DayCount = Clock is not null && chosen is null ? CountOfDays() : null;
            Columns = DayCount is null ? [Elapsed, .. dates.All] : [Elapsed, .. Parts.Columns];
        }
    }

    /// <summary>The column of whole dates.</summary>
    public int? Date { get; }

    public DateParts Parts { get; }

    /// <summary>Whether the dates are those of <see cref="Parts"/>.</summary>
    public bool IsSplit { get; }

    public bool HasDates => Date is not null || IsSplit;

    public ClockColumn? Clock { get; }

    /// <summary>The column of times, if there are no dates.</summary>
    public int Elapsed { get; }

    /// <summary>The column of whole days to which the clock adds, if there are no dates.</summary>
    public int? DayCount { get; }

    /// <summary>All that are about time, and so hold no values.</summary>
    public int[] Columns { get; }

    private bool IsClock(int column) =>
        column == Clock?.Column
        || ClockColumn.IsCalledClock(table, column)
        || table.SampleOf(column).Take(5).Any(DateText.IsClock);

    private bool PartsMakeDates(bool hasNamedTimes)
    {
        if (Parts.Year is not { } year || (chosen ?? year) != year)
        {
            return false;
        }

        // A year alone is only a label beside a column of times, and only a number if it is given a unit.
        bool isAlone = Parts is { Month: null, DayOfYear: null };
        bool isOther = chosen is null && isAlone && (hasNamedTimes || table.Options.TimeUnit is not null);
        return !isOther && table.SampleOf(year).Any(cell => cell.Length >= 2);
    }

    private int? CountOfDays() =>
        Parts.DayOfYear is { } days && table.SampleOf(days).All(cell => cell.All(char.IsAsciiDigit))
            ? days
            : null;

    /// <summary>Dates that have their own time of day need no clock.</summary>
    private ClockColumn? FindTimeOfDay(int[] others)
    {
        if (Date is { } date && dates.HasTimeOfDay(date))
        {
            return null;
        }

        int next = (Date ?? Parts.Day ?? Parts.DayOfYear ?? Parts.Year!.Value) + 1;
        int[] columns =
        [
            .. others.Where(column => !BelongsToOtherDates(column)).OrderBy(column => column != next),
        ];
        return ClockColumn.WithColons(table, columns)
            ?? ClockColumn.OfNumbers(table, columns, Parts.Hour, next);

        bool BelongsToOtherDates(int column) =>
            column != next && dates.All.Contains(column - 1) && !ClockColumn.IsCalledClock(table, column);
    }

    /// <summary>
    /// A clock without dates. Times that are chosen, or have a name and a unit, come before it.
    /// </summary>
    private ClockColumn? FindElapsedClock(int[] others)
    {
        var title = table.Title(Elapsed);
        bool isSettled = chosen is not null || (title.HasTimeUnit && ColumnNames.Time.Contains(title.Name));
        int[] columns = isSettled ? [Elapsed] : others;
        bool hasHours = !isSettled && Parts.Hour is not null && CountOfDays() is not null;
        bool hasDigits =
            table.Options.TimeUnit is null && title.Text.Contains("hhmm", StringComparison.OrdinalIgnoreCase);
        var withColons = ClockColumn.WithColons(table, columns);
        return withColons is null && (hasHours || hasDigits)
            ? ClockColumn.OfNumbers(table, columns, Parts.Hour, Elapsed)
            : withColons;
    }
}

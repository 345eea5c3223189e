using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>Which columns of a table tell the time: dates, their parts, a clock, or numbers.</summary>
internal sealed class TimeRoles
{
    /// <summary>The most by which two zones' clocks differ.</summary>
    private static readonly TimeSpan WidestZoneGap = TimeSpan.FromHours(14);

    private readonly Table table;
    private readonly int[] candidates;

    public TimeRoles(Table table)
    {
        this.table = table;
        candidates = [.. table.ValueColumns];
        int? chosen = table.Options.TimeColumn is { } name ? table.Choose(name) : null;
        int? named = chosen ?? table.Find(ColumnNames.Time);
        Elapsed = named ?? candidates.FirstOrNull(HasTimeUnit) ?? candidates[0];
        int[] dated = [.. candidates.Where(HoldsDates)];
        Parts = DateParts.Find(table);
        Date = chosen is null ? ChooseDates(dated) : dated.FirstOrNull(column => column == chosen);

        // A year alone, beside a column of times, is only a label.
        bool isLabel = Parts is { Month: null, DayOfYear: null } && named is not null;
        bool holdsYears =
            Parts.Year is { } year && table.SampleOf(year).All(cell => cell.Length is 2 or 4 or 6);
        IsSplit =
            Date is null
            && holdsYears
            && !isLabel
            && (chosen is null || chosen == Parts.Year)
            && table.Options.TimeUnit is null;
        int[] others = [.. candidates.Except(dated)];
        // A clock that follows other dates belongs to them.
        bool FollowsOtherDates(int column) =>
            Date != column - 1 && dated.Contains(column - 1) && !ClockColumn.IsCalledClock(table, column);
        Clock = FindClock([.. others.Where(column => !FollowsOtherDates(column))], chosen);
        if (HasDates)
        {
            var clocks = others.Where(n =>
                ClockColumn.IsCalledClock(table, n) || HoldsClockTimes(n) || (n == named && HasTimeUnit(n))
            );
            Columns = [.. dated, .. clocks, .. Parts.Columns, .. Clock is null ? [] : new[] { Clock.Column }];
        }
        else
        {
            Elapsed = Clock?.Column ?? Elapsed;
            DayCount = Clock is not null && chosen is null ? CountOfDays() : null;
            Columns = DayCount is null ? [Elapsed, .. dated] : [Elapsed, .. Parts.Columns];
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

    public static bool IsCalledDate(Table table, int column) =>
        table
            .Title(column)
            .Words.Any(word =>
                ColumnNames.Date.Contains(word) || word.StartsWith("yyyymmdd", StringComparison.Ordinal)
            );

    private static WrittenDate? Roughly(string cell) =>
        DateText.Parse(cell, DateOrder.DayFirst)
        ?? DateText.Parse(cell, DateOrder.MonthFirst)
        ?? DateText.ParseCompact(cell);

    private bool HasTimeUnit(int column) => Units.Find(table.Title(column).Unit)?.Quantity == Quantity.Time;

    private bool HoldsClockTimes(int column) => table.SampleOf(column).Take(5).Any(DateText.IsClock);

    private bool HasTimeOfDay(int column) => table.SampleOf(column).Any(cell => Roughly(cell)?.Seconds > 0);

    /// <summary>Bare digits are dates if they are called so, or if they are the times and all look like it.</summary>
    private bool HoldsDates(int column)
    {
        string[] cells = table.SampleOf(column);
        if (cells.Take(5).Any(DateText.IsDate))
        {
            return true;
        }

        if (IsCalledDate(table, column))
        {
            return cells.Take(5).Any(cell => DateText.ParseCompact(cell) is not null);
        }

        bool isTime =
            column == Elapsed || column == candidates[0] || (!table.HasHeader && candidates[^1] != column);
        bool hasUnit = table.Options.TimeUnit is not null || HasTimeUnit(column);
        int dates = cells.Count(cell => DateText.ParseCompact(cell)?.Day.Year is >= 1800 and <= 2200);
        bool isStation = table.Survey[column].FirstChange is null && column != Elapsed;
        return isTime
            && !hasUnit
            && !isStation
            && !ColumnNames.IsRemark(table.Name(column))
            && dates > 0.6 * cells.Length;
    }

    private int? ChooseDates(int[] dated)
    {
        dated = Prefer(dated, column => !table.Title(column).Words.Any(ColumnNames.Bookkeeping.Contains));
        dated = Prefer(dated, column => table.SampleOf(column).Length == table.Sample.Length);
        dated = Prefer(dated, column => table.Survey[column].FirstChange is not null);
        if (dated.Length < 2)
        {
            return dated.FirstOrNull(_ => true);
        }

        if (
            dated.FirstOrNull(column => table.Title(column).Words.Any(ColumnNames.IntervalStart.Contains)) is
            { } start
        )
        {
            table.Warn(
                $"of {table.Describe(dated)}, the start of each interval is read. Give time_column= to choose"
            );
            return start;
        }

        // Of columns that tell the same time, the best has a clock, and says which zone it is in.
        int best = Prefer(Prefer(dated, HasTimeOfDay), NamesZone)[0];
        if (dated.All(other => table.Sample.All(row => Agree(best, other, row))))
        {
            return best;
        }

        throw table.File.Error(
            $"it has several columns of dates: {table.Describe(dated)}. Give time_column= to choose one"
        );

        static int[] Prefer(int[] columns, Func<int, bool> isBetter) =>
            columns.Any(isBetter) ? [.. columns.Where(isBetter)] : columns;
    }

    private bool NamesZone(int column) =>
        TimeZones.NamedIn(table.Title(column).Text, anyCase: true) is not null
        || table.SampleOf(column).Any(cell => Roughly(cell)?.Zone.Length > 0);

    private bool Agree(int best, int other, Row row) =>
        row[best] == ""
        || row[other] == ""
        || Readings(row[best])
            .Any(one =>
                Readings(row[other])
                    .Any(two =>
                        (one.Day == two.Day && (two.Seconds == 0 || two.Seconds == one.Seconds))
                        || (
                            (one.Day.AddSeconds(one.Seconds) - two.Day.AddSeconds(two.Seconds)).Duration()
                                <= WidestZoneGap
                            && NamesZone(best)
                        )
                    )
            );

    private static IEnumerable<WrittenDate> Readings(string cell) =>
        new[] { Roughly(cell), DateText.Parse(cell, DateOrder.MonthFirst) }.OfType<WrittenDate>();

    private int? CountOfDays() =>
        Parts.DayOfYear is { } days && table.SampleOf(days).All(cell => cell.All(char.IsAsciiDigit))
            ? days
            : null;

    /// <summary>Dates that have their own time of day need no clock.</summary>
    private ClockColumn? FindClock(int[] others, int? chosen)
    {
        if (!HasDates)
        {
            int? own = chosen
                ?? (HasTimeUnit(Elapsed) && ColumnNames.Time.Contains(table.Name(Elapsed)) ? Elapsed : null);
            int[] columns = own is null ? others : [own.Value];
            bool hasHours = own is null && Parts.Hour is not null && CountOfDays() is not null;
            bool hasDigits =
                table.Options.TimeUnit is null
                && table.Title(Elapsed).Text.Contains("hhmm", StringComparison.OrdinalIgnoreCase);
            return ClockColumn.WithColons(table, columns)
                ?? (
                    hasHours || hasDigits ? ClockColumn.OfNumbers(table, columns, Parts.Hour, Elapsed) : null
                );
        }

        if (Date is { } date && HasTimeOfDay(date))
        {
            return null;
        }

        int next = (Date ?? Parts.Day ?? Parts.DayOfYear ?? Parts.Year!.Value) + 1;
        bool isChosenAlone = chosen is not null && table.Options.TimeUnit is null && !IsSplit;
        int[] nearestFirst = [.. others.OrderBy(column => column != next)];
        return ClockColumn.WithColons(table, nearestFirst)
            ?? (isChosenAlone ? null : ClockColumn.OfNumbers(table, others, Parts.Hour, next));
    }
}

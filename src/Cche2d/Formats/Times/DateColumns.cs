using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The columns of a table that hold whole dates, and which is the time of its values.</summary>
internal static class DateColumns
{
    /// <summary>The most by which a zone's clock differs from UTC.</summary>
    private static readonly TimeSpan WidestOffset = TimeSpan.FromHours(14);

    /// <param name="likelyTimes">The column that would be read as times if there were no dates.</param>
    public static Column[] Find(Table table, Column likelyTimes)
    {
        Column[] columns = table.ValueColumns;
        return [.. columns.Where(column => HoldsDates(column, column == likelyTimes || LeadsValues(column)))];

        bool LeadsValues(Column column) =>
            column.Varies && (column == columns[0] || (!table.HasHeader && column != columns[^1]));
    }

    public static bool HasTimeOfDay(Column column) => Readings(column).Any(date => date.Seconds > 0);

    public static WrittenDate? Parse(Column column, string cell, DateOrder order) =>
        DateText.Parse(cell, order)
        ?? DateText.ParseCompact(cell)
        ?? Workbook.SerialDate(column.Table.File, cell);

    /// <summary>Null if there are no dates.</summary>
    public static Column? Choose(Table table, Column[] dates)
    {
        Column[] columns = Prefer(dates, column => !column.HasWord(ColumnNames.Bookkeeping));
        columns = Prefer(columns, column => column.Sample.Length == table.Sample.Length);
        columns = Prefer(columns, column => column.Varies);
        if (columns.Length < 2)
        {
            return columns.FirstOrDefault();
        }

        // Of columns that tell the same time, the best has a clock, and says which zone it is in.
        var best = Prefer(Prefer(columns, HasTimeOfDay), NamesZone)[0];
        var slack = NamesZone(best) ? WidestOffset : TimeSpan.Zero;
        string titles = Column.Describe(columns);
        return columns.All(other => table.Sample.All(row => Agree(row, best, other, slack)))
            ? best
            : throw table.Error($"it has several columns of dates: {titles}. Give time_column= to choose");
    }

    private static Column[] Prefer(Column[] columns, Func<Column, bool> isBetter) =>
        columns.Any(isBetter) ? [.. columns.Where(isBetter)] : columns;

    /// <summary>The order of day and month is not known yet.</summary>
    private static IEnumerable<WrittenDate> Readings(Column column, string cell) =>
        new[] { DateOrder.Day, DateOrder.Month }
            .Select(order => Parse(column, cell, order))
            .OfType<WrittenDate>();

    private static IEnumerable<WrittenDate> Readings(Column column) =>
        column.Sample.SelectMany(cell => Readings(column, cell));

    private static bool Agree(Row row, Column best, Column other, TimeSpan slack)
    {
        return row[best] == ""
            || row[other] == ""
            || Readings(best, row[best])
                .Any(one => Readings(other, row[other]).Any(two => AreSame(one, two)));

        bool AreSame(WrittenDate one, WrittenDate two) =>
            (two.Seconds == 0 && two.Day == one.Day)
            || (one.Day.AddSeconds(one.Seconds) - two.Day.AddSeconds(two.Seconds)).Duration() <= slack;
    }

    private static bool NamesZone(Column column) =>
        TimeZones.NamedIn(column.Title.Text, anyCase: true) is not null
        || Readings(column).Any(date => date.Zone != "");

    /// <summary>Bare digits are dates if they are called so, or are the times and look like it.</summary>
    private static bool HoldsDates(Column column, bool mayBeTimes)
    {
        // Any of a sheet's first dates may have lost their format.
        var first = column.Sample.Take(column.Table.File.IsSheet ? column.Sample.Length : 5);
        if (column.HasWord(ColumnNames.Date) || column.Name.StartsWith("yyyymmdd", StringComparison.Ordinal))
        {
            // time_unit= is that of a clock beside the days, or else their own.
            bool hasClock = column.Next is { } next && ClockColumn.IsCalledClock(next);
            bool areCounted = column.Table.Options.TimeUnit is not null && !hasClock;
            return first.Any(cell => Readings(column, cell).Any() && !(areCounted && IsSerial(cell)));
        }

        bool hasUnit = column.Table.Options.TimeUnit is not null || column.Title.HasTimeUnit;
        int compact = column.Sample.Count(cell =>
            DateText.ParseCompact(cell)?.Day.Year is >= 1800 and <= 2200
        );
        return first.Any(DateText.IsDate)
            || (mayBeTimes && !hasUnit && !column.IsRemark && compact > 0.6 * column.Sample.Length);

        bool IsSerial(string cell) => Workbook.SerialDate(column.Table.File, cell) is not null;
    }
}

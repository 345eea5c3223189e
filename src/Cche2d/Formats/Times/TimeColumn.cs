using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The times of a table: dates, their parts, a clock, or numbers in some unit.</summary>
/// <param name="Columns">All that are about time, and so hold no values.</param>
/// <param name="Seconds">From <paramref name="Start"/>, if there is one.</param>
/// <param name="Start">The date of time 0, in UTC.</param>
internal sealed record TimeColumn(Column[] Columns, double[] Seconds, DateTime? Start = null)
{
    public static TimeColumn Read(Table table)
    {
        var chosen = table.Choose(table.Options.TimeColumn);
        var named = chosen ?? table.Find(ColumnNames.Time);
        var withUnit = table.ValueColumns.FirstOrDefault(column => column.Title.HasTimeUnit);
        var likely = named ?? withUnit ?? table.ValueColumns.FirstOrDefault(table.Columns[0]);
        Column[] dates = DateColumns.Find(table, likely);
        Column[] others = [.. table.ValueColumns.Except(dates)];
        var date = chosen is null ? DateColumns.Choose(table, dates) : dates.Only(column => column == chosen);
        var parts = DateParts.Find(table);
        bool hasOtherTimes = named is not null || table.Options.TimeUnit is not null;
        if (date is null && !parts.MakeDates(chosen, hasOtherTimes))
        {
            var elapsed = ElapsedTimes.Read(likely, others, parts);
            return elapsed with { Columns = [.. elapsed.Columns, .. dates] };
        }

        // Dates that have their own time of day need no clock.
        var last = date ?? parts.Day ?? parts.DayOfYear ?? parts.Year!;
        bool needsClock = date is null || !DateColumns.HasTimeOfDay(date);
        var candidates = others.Where(column => !BelongsToOtherDates(column));
        var clock = needsClock ? ClockColumn.Beside(last, candidates, parts.Hour) : null;
        var times = new DateReader(table, date, parts, clock).Read();
        return times with
        {
            Columns = [.. dates, .. others.Where(RepeatsTime), .. parts.Columns, .. times.Columns],
        };

        bool BelongsToOtherDates(Column column) =>
            dates.Any(other => other != date && other.Next == column) && !ClockColumn.IsCalledClock(column);

        bool RepeatsTime(Column column) =>
            column == clock?.Column
            || (column == named && column == withUnit)
            || ClockColumn.IsCalledClock(column)
            || column.Sample.Take(5).Any(DateText.IsClock);
    }
}

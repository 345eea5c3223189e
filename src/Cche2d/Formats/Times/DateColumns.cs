using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>
/// The columns of a table that hold whole dates, and which of them is the time of its values.
/// </summary>
internal sealed class DateColumns
{
    /// <summary>The most by which a zone's clock differs from UTC.</summary>
    private static readonly TimeSpan WidestOffset = TimeSpan.FromHours(14);

    private readonly Table table;

    /// <param name="likelyTimes">The column that would be read as times if there were no dates.</param>
    public DateColumns(Table table, int likelyTimes)
    {
        this.table = table;
        int[] candidates = [.. table.ValueColumns];
        All = [.. candidates.Where(column => HoldsDates(column, MayBeTimes(column)))];

        bool MayBeTimes(int column)
        {
            bool leadsValues = column == candidates[0] || (!table.HasHeader && column != candidates[^1]);
            bool varies = table.Survey[column].FirstChange is not null;
            return column == likelyTimes || (leadsValues && varies);
        }
    }

    public int[] All { get; }

    public bool HasTimeOfDay(int column) =>
        table.SampleOf(column).SelectMany(Readings).Any(date => date.Seconds > 0);

    /// <summary>Null if there are no dates.</summary>
    public int? Choose()
    {
        int[] columns = Prefer(All, column => !HasWord(column, ColumnNames.Bookkeeping));
        columns = Prefer(columns, column => table.SampleOf(column).Length == table.Sample.Length);
        columns = Prefer(columns, column => table.Survey[column].FirstChange is not null);
        if (columns.Length < 2)
        {
            return columns is [int only] ? only : null;
        }

        string titles = table.Describe(columns);
        if (columns.FirstOrNull(column => HasWord(column, ColumnNames.IntervalStart)) is { } start)
        {
            table.Warn($"of {titles}, the start of each interval is read. Give time_column= to choose");
            return start;
        }

        // Of columns that tell the same time, the best has a clock, and says which zone it is in.
        int best = Prefer(Prefer(columns, HasTimeOfDay), NamesZone)[0];
        var slack = NamesZone(best) ? WidestOffset : TimeSpan.Zero;
        bool agree = columns.All(other => table.Sample.All(row => Agree(row[best], row[other], slack)));
        return agree
            ? best
            : throw table.File.Error(
                $"it has several columns of dates: {titles}. Give time_column= to choose one"
            );
    }

    private static int[] Prefer(int[] columns, Func<int, bool> isBetter) =>
        columns.Any(isBetter) ? [.. columns.Where(isBetter)] : columns;

    /// <summary>The order of day and month is not known yet.</summary>
    private static IEnumerable<WrittenDate> Readings(string cell)
    {
        WrittenDate?[] readings =
        [
            DateText.Parse(cell, DateOrder.DayFirst),
            DateText.Parse(cell, DateOrder.MonthFirst),
            DateText.ParseCompact(cell),
        ];
        return readings.OfType<WrittenDate>();
    }

    private static bool Agree(string best, string other, TimeSpan slack)
    {
        return best == ""
            || other == ""
            || Readings(best).Any(one => Readings(other).Any(two => AreSame(one, two)));

        bool AreSame(WrittenDate one, WrittenDate two)
        {
            bool isItsDay = two.Seconds == 0 && two.Day == one.Day;
            var difference = one.Day.AddSeconds(one.Seconds) - two.Day.AddSeconds(two.Seconds);
            return isItsDay || difference.Duration() <= slack;
        }
    }

    private bool HasWord(int column, string[] words) => table.Title(column).Words.Any(words.Contains);

    private bool NamesZone(int column) =>
        TimeZones.NamedIn(table.Title(column).Text, anyCase: true) is not null
        || table.SampleOf(column).SelectMany(Readings).Any(date => date.Zone != "");

    /// <summary>
    /// Bare digits are dates if they are called so, or if they are the times and look like it.
    /// </summary>
    private bool HoldsDates(int column, bool mayBeTimes)
    {
        string[] cells = table.SampleOf(column);
        if (cells.Take(5).Any(DateText.IsDate))
        {
            return true;
        }

        if (
            HasWord(column, ColumnNames.Date)
            || table.Name(column).StartsWith("yyyymmdd", StringComparison.Ordinal)
        )
        {
            return cells.Take(5).Any(cell => DateText.ParseCompact(cell) is not null);
        }

        bool hasUnit = table.Options.TimeUnit is not null || table.Title(column).HasTimeUnit;
        bool isRemark = ColumnNames.IsRemark(table.Name(column));
        int dates = cells.Count(cell => DateText.ParseCompact(cell)?.Day.Year is >= 1800 and <= 2200);
        return mayBeTimes && !hasUnit && !isRemark && dates > 0.6 * cells.Length;
    }
}

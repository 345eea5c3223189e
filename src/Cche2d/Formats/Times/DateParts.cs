using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The columns of a date that is split into its year, month, day, hour and so on.</summary>
internal sealed record DateParts(
    int? Year,
    int? Month,
    int? Day,
    int? DayOfYear,
    int? Hour,
    int? Minute,
    int? Second
)
{
    public IEnumerable<int> Columns =>
        new[] { Year, Month, Day, DayOfYear, Hour, Minute, Second }.OfType<int>();

    public static DateParts Find(Table table) => table.HasHeader ? ByName(table) : ByPlace(table);

    /// <summary>What is not given is the first: a year alone stands for 1 January.</summary>
    public DateTime Read(Table table, Row row)
    {
        int month = Month is { } column ? WholeNumber(row[column]) ?? DateText.Month(row[column]) : 1;
        var date = DateText.Day(Part(Year), month, Part(Day));
        if (date is { } newYear && Month is null)
        {
            int days = Part(DayOfYear) - 1;
            bool isWithinYear = days >= 0 && days < (DateTime.IsLeapYear(newYear.Year) ? 366 : 365);
            date = isWithinYear ? newYear.AddDays(days) : null;
        }

        if (date is null)
        {
            var cells = new[] { Year, Month, Day, DayOfYear }.OfType<int>().Select(n => row[n]);
            throw table.File.Error(
                row.Line,
                $"the year, month and day {Names.Quote(string.Join(' ', cells))} are no date"
            );
        }

        return date.Value;

        int Part(int? part) => part is null ? 1 : WholeNumber(row[part.Value]) ?? -1;
    }

    /// <summary>What the columns of minutes and seconds add to the hour.</summary>
    public double SecondsPastHour(Table table, Row row)
    {
        return 60 * Part(Minute) + Part(Second);

        double Part(int? part)
        {
            if (part is not { } column)
            {
                return 0;
            }

            return NumberText.ParseWord(row[column]) is >= 0 and <= 60 and var value
                ? value
                : throw table.File.Error(
                    row.Line,
                    $"{table.Describe(column)} has {Names.Quote(row[column])}, not 0 to 60"
                );
        }
    }

    private static int? WholeNumber(string cell) =>
        NumberText.ParseWord(cell) is >= 0 and < 10000 and var value && double.IsInteger(value)
            ? (int)value
            : null;

    private static bool Holds(Table table, int column, int least, int most) =>
        table.SampleOf(column) is [_, ..] cells
        && cells.All(cell => WholeNumber(cell) is { } n && n >= least && n <= most);

    /// <summary>
    /// "mm" is the minute after an hour and the month elsewhere, and "min" may be a minimum.
    /// </summary>
    private static DateParts ByName(Table table)
    {
        int? year = table.Find(ColumnNames.Year);
        int? hour = table.Find(ColumnNames.Hour);
        int? minute = After(hour, ColumnNames.Minute);
        int? second = After(minute, ColumnNames.Second);
        int? month = table.Columns.FirstOrNull(n =>
            n != minute
            && ColumnNames.Month.Contains(table.Name(n))
            && (table.Name(n) != "mm" || (year is not null && Holds(table, n, 1, 12)))
        );
        int? day = table.Find(ColumnNames.Day);
        int? dayOfYear = table.Find(ColumnNames.DayOfYear);
        return month is null
            ? new DateParts(year, null, null, dayOfYear ?? day, hour, minute, second)
            : new DateParts(year, month, day, dayOfYear, hour, minute, second);

        int? After(int? column, string[] names) =>
            column + 1 is { } next && next < table.Width && names.Contains(table.Name(next)) ? next : null;
    }

    /// <summary>
    /// Perhaps a station, then a year, a month and a day, and then as much of a clock as leaves a column of
    /// values.
    /// </summary>
    private static DateParts ByPlace(Table table)
    {
        (int Least, int Most)[] ranges = [(1800, 2200), (1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];
        int values = table.Options.Column is { } name
            ? table.Choose(name)
            : table.ValueColumns.LastOrDefault();
        int first = table.Columns.Take(3).FirstOrNull(n => Holds(table, n, 1800, 2200)) ?? 0;
        int count = ranges
            .TakeWhile((range, n) => first + n < values && Holds(table, first + n, range.Least, range.Most))
            .Count();
        bool isDaily =
            table.Sample.DistinctBy(row => (row[first], row[first + 1], row[first + 2])).Count()
            == table.Sample.Length;
        if (At(3) is { } hour && isDaily && table.Survey[hour].FirstChange is not null)
        {
            table.Warn($"{table.Describe(hour)} is read as the hour. If it is not, give the table a header");
        }

        return new DateParts(At(0), At(1), At(2), null, At(3), At(4), At(5));

        int? At(int part) =>
            count >= 3 && part < count && (first == 0 || table.Survey[0].FirstChange is null)
                ? first + part
                : null;
    }
}

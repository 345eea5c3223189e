using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>The columns of a date that is split into its year, month, day, hour and so on.</summary>
internal sealed record DateParts(
    Column? Year,
    Column? Month,
    Column? Day,
    Column? Hour,
    Column? Minute,
    Column? Second
)
{
    public Column? DayOfYear { get; init; }

    public IEnumerable<Column> Columns =>
        new[] { Year, Month, Day, DayOfYear, Hour, Minute, Second }.OfType<Column>();

    public static DateParts Find(Table table) => table.HasHeader ? ByName(table) : ByPlace(table);

    /// <summary>A year alone is only a label beside other times, unless the user chose it.</summary>
    public bool MakeDates(Column? chosen, bool hasOtherTimes) =>
        Year?.Sample.Any(cell => cell.Length >= 2) == true
        && (chosen is null ? !hasOtherTimes || (Month ?? DayOfYear) is not null : chosen == Year);

    /// <summary>What is not given is the first: a year alone stands for 1 January.</summary>
    public DateTime Read(Row row)
    {
        var first = DateText.Day([Part(Year), Part(Month), Part(Day)], DateOrder.Year);
        int days = Month is null ? (WholeNumber(Part(DayOfYear)) ?? 0) - 1 : 0;
        if (first is { } date && days is >= 0 and <= 365 && date.AddDays(days).Year == date.Year)
        {
            return date.AddDays(days);
        }

        string cells = string.Join(' ', new[] { Year, Month, Day, DayOfYear }.OfType<Column>().Select(Part));
        throw Year!.Table.Error(row.Line, $"the year, month and day {Names.Quote(cells)} are no date");

        string Part(Column? column) =>
            column is null ? "1"
            : WholeNumber(row[column]) is { } number ? $"{number:00}"
            : row[column];
    }

    /// <summary>What the columns of minutes and seconds add to the hour.</summary>
    public double SecondsPastHour(Row row)
    {
        return 60 * Part(Minute) + Part(Second);

        double Part(Column? column) =>
            column is null ? 0
            : NumberText.ParseWord(row[column]) is >= 0 and <= 60 and var value ? value
            : throw column.Error(row, "is not 0 to 60");
    }

    private static int? WholeNumber(string cell) =>
        NumberText.ParseWord(cell) is >= 0 and < 10000 and var n && double.IsInteger(n) ? (int)n : null;

    private static bool Holds(Column column, int least, int most) =>
        column.Sample.Length > 0 && column.Sample.Select(WholeNumber).All(n => n >= least && n <= most);

    /// <summary>"mm" is the minute after an hour and the month elsewhere. "min" may be a minimum.</summary>
    private static DateParts ByName(Table table)
    {
        var year = table.Find(ColumnNames.Year);
        var hour = table.Find(ColumnNames.Hour);
        var minute = hour?.Next?.IsCalled(ColumnNames.Minute) == true ? hour.Next : null;
        var second = minute?.Next?.IsCalled(ColumnNames.Second) == true ? minute.Next : null;
        var month = table
            .Columns.Where(column => column != minute && column.IsCalled(ColumnNames.Month))
            .FirstOrDefault(column => column.Name != "mm" || (year is not null && Holds(column, 1, 12)));
        var day = table.Find(ColumnNames.Day);
        var dayOfYear = table.Find(ColumnNames.DayOfYear) ?? (month is null ? day : null);
        return new(year, month, month is null ? null : day, hour, minute, second) { DayOfYear = dayOfYear };
    }

    /// <summary>Perhaps a station, a year, month and day, and as much of a clock as leaves values.</summary>
    private static DateParts ByPlace(Table table)
    {
        (int Least, int Most)[] ranges = [(1800, 2200), (1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];
        int values = (table.Choose(table.Options.Column) ?? table.ValueColumns.LastOrDefault())?.Index ?? 0;
        int first = table.Columns.Take(3).FirstOrDefault(column => Holds(column, 1800, 2200))?.Index ?? 0;
        var candidates = table.Columns.Take(first..values).Take(ranges.Length);
        Column[] parts = [.. candidates.TakeWhile((part, n) => Holds(part, ranges[n].Least, ranges[n].Most))];
        bool areDates = parts.Length >= 3 && (first == 0 || !table.Columns[0].Varies);
        var days = table.Sample.DistinctBy(row => (row[first], row[first + 1], row[first + 2]));
        if (At(3) is { Varies: true } hour && At(4) is null && days.Count() == table.Sample.Length)
        {
            throw table.Error($"{hour} may hold hours or values. Give the table a header");
        }

        return new DateParts(At(0), At(1), At(2), At(3), At(4), At(5));

        Column? At(int part) => areDates ? parts.ElementAtOrDefault(part) : null;
    }
}

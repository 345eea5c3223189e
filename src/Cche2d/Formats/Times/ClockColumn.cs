using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>A column of clock times: h:mm, digits such as 0630, or numbers of hours.</summary>
/// <param name="ReadNumber">Gives the seconds of a cell that has no colon, or null.</param>
internal sealed record ClockColumn(Column Column, Func<string, double?> ReadNumber)
{
    private const double Day = 86400;

    private readonly bool startsWithMinutes =
        DateText.Pattern().Match(Column.Title.Text).Value.ToUpperInvariant() is "MM:SS";

    /// <summary>The column of h:mm, if there is one. A name such as "time" wins among several.</summary>
    public static ClockColumn? WithColons(IEnumerable<Column> candidates)
    {
        var clocks = candidates.Where(column =>
            column.Sample.Where(Row.IsValue).Take(5).Any(DateText.IsClock)
        );
        return clocks.MaxBy(IsCalledClock) is { } clock ? new ClockColumn(clock, _ => null) : null;
    }

    /// <summary>The column that gives the time of day for the dates, if there is one.</summary>
    /// <param name="hour">The column that is known to hold hours.</param>
    public static ClockColumn? Beside(Column dates, IEnumerable<Column> candidates, Column? hour)
    {
        Column[] columns = [.. candidates.OrderBy(column => column != dates.Next)];
        var withColons = WithColons(columns);
        if (withColons is null && (hour ?? columns.FirstOrDefault(IsCalledClock)) is { } named)
        {
            return columns.Contains(named) ? OfNumbers(named, hour) : null;
        }

        // Digits after the dates are a clock without being called one, if they are padded and leave values.
        bool isNext =
            columns is [var next, ..] && next == dates.Next && columns.Any(other => other.Index > next.Index);
        return withColons ?? (isNext && IsPadded(columns[0]) ? OfDigits(columns[0]) : null);
    }

    /// <summary>Null if the numbers count from the start of the record, which the dates tell too.</summary>
    public static ClockColumn? OfNumbers(Column column, Column? hour)
    {
        var table = column.Table;
        var unit = Units.Find(table.Options.TimeUnit ?? column.Title.Unit);
        double? factor = unit is { IsTime: true } ? unit.Factor : (hour is null ? null : 3600);
        double most = column.Sample.Max(NumberText.ParseWord) ?? 0;

        // "Hours" can be those of 0630 too.
        bool hasPattern = DateText.Pattern().IsMatch(column.Title.Text);
        bool showsDigits = hasPattern || most == 0 || Numbers(column).Any(cell => cell.Length > 2);
        bool areNoHours = IsPadded(column) || (hour is not null && most > 24);
        bool mayBeDigits = factor is null || (factor == 3600 && areNoHours);
        if (showsDigits && mayBeDigits && OfDigits(column) is { } digits)
        {
            return digits;
        }

        if (factor is null && table.Options.TimeColumn is null)
        {
            throw table.Error(
                $"{column} is no clock such as 06:30 or 0630. "
                    + "Give time_unit= if it counts from midnight, or time_column= to read the dates alone"
            );
        }

        bool isElapsed =
            table.Options.TimeUnit is null && (factor * most > Day || (factor >= Day && most >= 1));
        if (isElapsed && factor < Day)
        {
            table.Warn($"{column} runs over more than a day, so it is not added to the dates");
        }

        return factor is null || isElapsed ? null : new(column, cell => factor * NumberText.ParseWord(cell));
    }

    public static bool IsCalledClock(Column column) =>
        ColumnNames.Clock.Contains(string.Join(' ', column.Title.Words.Where(word => !IsZone(word))));

    /// <summary>Null if the cell is no time.</summary>
    public (double Seconds, string Zone)? Read(Row row)
    {
        if (DateText.ParseClock(row[Column]) is var (seconds, zone))
        {
            return (startsWithMinutes ? seconds / 60 : seconds, zone);
        }

        return ReadNumber(row[Column]) is >= 0 and < 1e10 and var number ? (number, "") : null;
    }

    private static bool IsZone(string word) =>
        word is "local" or "lst" || TimeZones.NamedIn(word, anyCase: true) is not null;

    private static IEnumerable<string> Numbers(Column column) => column.Sample.Where(NumberText.IsNumber);

    private static int Width(Column column) =>
        column.Name == "hhmmss" || Numbers(column).Any(cell => cell.Length > 4) ? 6 : 4;

    private static bool IsPadded(Column column) =>
        Numbers(column).Min(cell => (int?)cell.Length) == Width(column)
        && Numbers(column).Any(cell => cell[0] == '0');

    /// <summary>hhmm or hhmmss, with or without leading zeros. Null for other numbers.</summary>
    private static ClockColumn? OfDigits(Column column)
    {
        int width = Width(column);
        return Numbers(column).Any() && Numbers(column).All(cell => Seconds(cell) is not null)
            ? new(column, Seconds)
            : null;

        double? Seconds(string cell) =>
            cell.Length > 0 && cell.Length <= width
                ? DateText.ParseCompact($"20000101{cell.PadLeft(width, '0')}")?.Seconds
                : null;
    }
}

using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Times;

/// <summary>A column of clock times: h:mm, digits such as 0630, or numbers of hours.</summary>
internal sealed class ClockColumn
{
    private const double Day = 86400;

    /// <summary>Gives the seconds of a cell that has no colon, or null.</summary>
    private readonly Func<string, double?> readNumber;
    private readonly bool startsWithMinutes;

    private ClockColumn(Table table, int column, Func<string, double?> readNumber)
    {
        Column = column;
        this.readNumber = readNumber;
        string pattern = DateText.Pattern().Match(table.Title(column).Text).Value;
        startsWithMinutes = pattern.Equals("mm:ss", StringComparison.OrdinalIgnoreCase);
    }

    public int Column { get; }

    /// <summary>The column of h:mm, if there is one. A name such as "time" wins among several.</summary>
    public static ClockColumn? WithColons(Table table, IEnumerable<int> candidates)
    {
        int[] clocks =
        [
            .. candidates.Where(n => table.SampleOf(n).Where(Row.IsValue).Take(5).Any(DateText.IsClock)),
        ];
        int? column = clocks.FirstOrNull(n => IsCalledClock(table, n)) ?? clocks.FirstOrNull(_ => true);
        return column is null ? null : new ClockColumn(table, column.Value, _ => null);
    }

    /// <summary>The column of numbers that gives the time of day for the dates, if there is one.</summary>
    /// <param name="hour">The column that is known to hold hours.</param>
    /// <param name="next">The column after the dates, which may be a clock without being called one.</param>
    public static ClockColumn? OfNumbers(Table table, int[] candidates, int? hour, int next)
    {
        int? named = hour ?? candidates.FirstOrNull(n => IsCalledClock(table, n));
        int column = named ?? next;
        if (!candidates.Contains(column))
        {
            return null;
        }

        string[] cells = [.. table.SampleOf(column).Where(NumberText.IsNumber)];
        int digits = cells.Select(cell => cell.Length).DefaultIfEmpty().Max();
        int width = digits > 4 || table.Name(column) == "hhmmss" ? 6 : 4;
        bool isDigits = cells.Length > 0 && cells.All(cell => FromDigits(cell, width) is not null);
        bool isPadded = cells.All(cell => cell.Length == width) && cells.Any(cell => cell[0] == '0');
        if (named is null)
        {
            bool leavesValues = candidates.Any(n => n > column);
            return isDigits && isPadded && leavesValues ? OfDigits() : null;
        }

        var unit = Units.Find(table.Options.TimeUnit ?? table.Title(column).Unit);
        double? factor = unit?.Quantity == Quantity.Time ? unit.Factor : (hour is null ? null : 3600);
        double most = cells.Select(cell => NumberText.ParseWord(cell) ?? 0).DefaultIfEmpty().Max();

        // "Hours" can be those of 0630 too.
        bool showsDigits = digits > 2 || most == 0 || DateText.Pattern().IsMatch(table.Title(column).Text);
        bool areNoHours = isPadded || (hour is not null && most > 24);
        if (isDigits && showsDigits && (factor is null || (factor == 3600 && areNoHours)))
        {
            return OfDigits();
        }

        if (factor is null && table.Options.TimeColumn is null)
        {
            throw table.File.Error(
                $"{table.Describe(column)} stands beside dates, but is no clock such as 06:30 or 0630. "
                    + "Give time_unit= if it counts from midnight, or time_column= to read the dates alone"
            );
        }

        // What outgrows a day counts from the start of the record, which the dates tell too.
        bool isElapsed =
            table.Options.TimeUnit is null && (factor * most > Day || (factor >= Day && most >= 1));
        if (isElapsed && factor < Day)
        {
            table.Warn(
                $"{table.Describe(column)} runs over more than a day, so it is not added to the dates"
            );
        }

        bool isTimeOfDay = factor is not null && !isElapsed;
        return isTimeOfDay
            ? new ClockColumn(table, column, cell => factor * NumberText.ParseWord(cell))
            : null;

        ClockColumn OfDigits() => new(table, column, cell => FromDigits(cell, width));
    }

    public static bool IsCalledClock(Table table, int column)
    {
        var words = table
            .Title(column)
            .Words.Where(word =>
                word is not ("local" or "lst") && TimeZones.NamedIn(word, anyCase: true) is null
            );
        return ColumnNames.Clock.Contains(string.Join(' ', words));
    }

    /// <summary>Null if the cell is no time.</summary>
    public (double Seconds, string Zone)? Read(Row row)
    {
        if (DateText.ParseClock(row[Column]) is var (seconds, zone))
        {
            return (startsWithMinutes ? seconds / 60 : seconds, zone);
        }

        return readNumber(row[Column]) is >= 0 and < 1e10 and var number ? (number, "") : null;
    }

    /// <summary>hhmm or hhmmss, whose leading zeros a spreadsheet may have dropped.</summary>
    private static double? FromDigits(string cell, int width)
    {
        if (cell.Length == 0 || cell.Length > width || !cell.All(char.IsAsciiDigit))
        {
            return null;
        }

        string digits = cell.PadLeft(width, '0').PadRight(6, '0');
        double? seconds = DateText.ParseClock($"{digits[..2]}:{digits[2..4]}:{digits[4..]}")?.Seconds;
        return seconds <= Day ? seconds : null;
    }
}

using Cche2d.Formats.Tables;
using Cche2d.Formats.Times;

namespace Cche2d.Formats.TimeSeries;

/// <param name="Start">The date of time 0 in UTC, if the times were dates.</param>
/// <param name="Quantity">What the values are, if their unit tells.</param>
internal sealed record SeriesData(double[] Times, double[] Values, DateTime? Start, Quantity? Quantity);

/// <summary>Values in time, such as hydrographs, from tables.</summary>
internal static class SeriesFile
{
    /// <param name="wanted">What the series is for, if that is known.</param>
    public static SeriesData Read(Table table, Quantity? wanted = null)
    {
        string? depths = table.Options.Depths;
        if (depths is not null && wanted is not (null or Quantity.Speed))
        {
            throw table.File.Error("depths= is only for rain");
        }

        wanted = depths is null ? wanted : Quantity.Length;
        var time = TimeColumn.Read(table);
        int[] numeric = [.. table.ValueColumns.Except(time.Columns)];
        int[] candidates =
            numeric.Length == 1 && table.Width == 2
                ? numeric
                :
                [
                    .. numeric.Where(n =>
                        !ColumnNames.IsRemark(table.Name(n))
                        && !(n < time.Columns[0] && numeric[^1] > n && IsSerial(table, n))
                    ),
                ];
        int column = table.Options.Column is { } name
            ? table.Choose(name)
            : Choose(table, candidates, wanted);
        bool isAlone = candidates.Length <= 1 || ColumnNames.Value.Contains(table.Name(column));
        var (values, unit) = table.InSI(column, wanted, table.Options.Unit, isAlone: isAlone);
        int[] present = table.Present(column, values);
        int[] kept = RowOrder.Increasing(table, present, time.Seconds, "time", () =>
            WhyOutOfOrder(table, time)
        );
        if (MixedColumn(table) is { } mixed)
        {
            table.Warn(
                table.Survey[mixed].FirstChange!.Value.Line,
                $"{table.Describe(mixed)} changes here, but all rows are read as one series"
            );
        }

        var series = new SeriesData(time.Seconds.At(kept), values.At(kept), time.Start, unit?.Quantity);
        ReportGaps(table, kept, series.Times);
        return depths is null ? series : RainDepths.AsRates(table, series, depths);
    }

    /// <summary>Whether a column without a unit numbers the rows, or has the station's number in each.</summary>
    private static bool IsSerial(Table table, int column)
    {
        string[] cells = [.. table.SampleOf(column).Take(20)];
        bool counts = cells.Index().All(cell => cell.Item == $"{cell.Index + 1}");
        bool isStation =
            table.Survey[column].FirstChange is null
            && cells is [{ Length: > 4 } number, ..]
            && number.All(char.IsAsciiDigit);
        return table.QuantityOf(column) is null && (counts || isStation);
    }

    /// <summary>A column that has lost its values must not leave its place to another in silence.</summary>
    private static int Choose(Table table, int[] candidates, Quantity? wanted)
    {
        int[] empty =
        [
            .. table.Columns.Where(n =>
                !table.Survey[n].HoldsValues
                && !ColumnNames.IsRemark(table.Name(n))
                && (table.QuantityOf(n) is not null || ColumnNames.Value.Contains(table.Name(n)))
            ),
        ];
        int[] all = [.. candidates.Concat(empty).Order()];
        bool hasUsgsDischarge = all.Any(n => Conventions.UnitOf(table, n) == "cfs");
        var sought = wanted ?? (hasUsgsDischarge ? Quantity.Discharge : null);
        int column = Only(n => sought is not null && table.QuantityOf(n) == sought)
            ?? candidates.OnlyOrNull(_ => true)
            ?? Only(n => ColumnNames.Value.Contains(table.Name(n)))
            ?? all.OnlyOrNull(_ => true)
            ?? throw table.File.Error(
                candidates.Length == 0
                    ? "it has times, but no column of values"
                    : $"it has several columns of values: {table.Describe(candidates)}. Give column= to choose one"
            );
        if (
            table.QuantityOf(column) is { } held
            && held != (wanted ?? held)
            && table.StatedUnit(column) == ""
        )
        {
            table.Warn(
                $"{table.Describe(column)} is read as {Units.Describe(wanted!.Value)}, though its name says otherwise"
            );
        }
        else if (sought is null && empty.Length > 0 && !empty.Contains(column))
        {
            table.Warn($"{table.Describe(column)} is read, as there is no number in {table.Describe(empty)}");
        }

        return column;

        int? Only(Func<int, bool> fits) =>
            candidates.Any(fits) ? candidates.OnlyOrNull(fits) : empty.FirstOrNull(fits);
    }

    /// <summary>The column that shows the rows to be of several stations or parameters.</summary>
    private static int? MixedColumn(Table table) =>
        table.Columns.FirstOrNull(n =>
            table.Survey[n].FirstChange is not null
            && (ColumnNames.Station.Contains(table.Name(n)) || ColumnNames.Parameter.Contains(table.Name(n)))
        );

    private static string WhyOutOfOrder(Table table, TimeColumn time)
    {
        if (MixedColumn(table) is { } mixed)
        {
            return $", but {table.Describe(mixed)} shows several series. Keep one to a file";
        }

        bool mayBeLocal =
            time.Start is not null && table.Options.TimeZone is null && table.Find(ColumnNames.Zone) is null;
        bool stepsBackAnHour = time
            .Seconds.Zip(time.Seconds.Skip(1))
            .Any(pair =>
                pair.First - pair.Second is >= 0 and < 3600
                && time.Start?.AddSeconds(pair.First) is { Hour: >= 1 and <= 3, DayOfWeek: DayOfWeek.Sunday }
            );
        return mayBeLocal && stepsBackAnHour
            ? ". If the clocks went back, give time_zone=, such as \"Europe/Paris\""
            : "";
    }

    /// <summary>
    /// Only a regular record can have a gap; a drawn hydrograph has its points where it bends.
    /// </summary>
    private static void ReportGaps(Table table, int[] rows, double[] times)
    {
        double[] sorted = new double[times.Length - 1];
        for (int n = 0; n < sorted.Length; n++)
        {
            sorted[n] = Interval(n);
        }

        Array.Sort(sorted);
        double usual = sorted.ElementAtOrDefault((sorted.Length - 1) / 2);
        int regular = sorted.Count(interval => Math.Abs(interval - usual) < 0.01 * usual);
        int gaps = sorted.Count(interval => interval > 1.5 * usual);
        if (gaps > 0 && regular >= Math.Max(3, 0.7 * sorted.Length))
        {
            int longest = Enumerable.Range(0, sorted.Length).MaxBy(Interval);
            string others = gaps > 1 ? $", the longest of {gaps}" : "";
            table.Warn(
                table.Rows.Line(rows[longest + 1]),
                $"there is a gap of {Interval(longest):G6} s "
                    + $"in a record with steps of {usual:G6} s{others}. A straight line bridges it"
            );
        }

        double Interval(int n) => times[n + 1] - times[n];
    }
}

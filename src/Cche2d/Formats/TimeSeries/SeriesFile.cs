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
        if (time.Start is null && table.Options.TimeZone is not null)
        {
            table.Warn("its times are no dates, so time_zone= is not applied");
        }

        var choice = new ValueColumns(table, time.Columns);
        int column = table.Options.Column is { } name ? table.Choose(name) : choice.Choose(wanted);
        var (values, unit) = table.InSI(column, wanted, table.Options.Unit, isAlone: choice.IsAlone(column));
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
        if (RecordGaps.Find(series.Times) is { } gaps)
        {
            table.Warn(table.Rows.Line(kept[gaps.Before + 1]), gaps.Warning.TrimEnd('.'));
        }

        return depths is null ? series : RainDepths.AsRates(table, series, depths);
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
        bool stepsBack = time
            .Seconds.Zip(time.Seconds.Skip(1))
            .Any(pair => IsChangeOfClocks(pair.First, pair.Second));
        return mayBeLocal && stepsBack
            ? ". If the clocks went back, give time_zone=, such as \"Europe/Paris\""
            : "";

        bool IsChangeOfClocks(double before, double after) =>
            before - after is >= 0 and < 3600
            && time.Start?.AddSeconds(before) is { Hour: >= 1 and <= 3, DayOfWeek: DayOfWeek.Sunday };
    }
}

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
            throw table.Error("depths= is only for rain");
        }

        wanted = depths is null ? wanted : Quantity.Length;
        var time = TimeColumn.Read(table);
        if (time.Start is null && table.Options.TimeZone is not null)
        {
            table.Warn("its times are no dates, so time_zone= is not applied");
        }

        var choice = new ValueColumns(table, time.Columns);
        var column = table.Choose(table.Options.Column) ?? choice.Choose(wanted);
        var (values, unit) = column.InSI(wanted, table.Options.Unit, isAlone: choice.IsAlone(column));

        // The rows may be of several stations or parameters.
        string[] labels = [.. ColumnNames.Station, .. ColumnNames.Parameter];
        var mixed = table.Columns.FirstOrDefault(other =>
            other != column && other.Varies && other.IsCalled(labels)
        );
        if (mixed?.FirstChange is { } change)
        {
            throw table.Error(change.Line, $"{mixed} shows several series. Keep one to a file");
        }

        bool mayBeLocal = time.Start is not null && table.Options.TimeZone is null;
        string advice = mayBeLocal
            ? ". If the clocks went back, give time_zone=, such as \"Europe/Paris\""
            : "";
        int[] kept = RowOrder.Increasing(table, column.Present(values), time.Seconds, "time", advice);
        var series = new SeriesData(time.Seconds.At(kept), values.At(kept), time.Start, unit?.Quantity);
        if (RecordGaps.Find(series.Times) is { } gaps)
        {
            table.Warn(table.Lines[kept[gaps.Before + 1]], gaps.Warning.TrimEnd('.'));
        }

        return depths is null ? series : RainDepths.AsRates(table, series, depths);
    }
}

using Cche2d.Formats.Tables;

namespace Cche2d.Formats;

/// <param name="Start">The date of time 0 in UTC, if the times were dates.</param>
internal sealed record SeriesData(double[] Times, double[] Values, DateTime? Start);

/// <summary>Hydrographs and rating curves, from tables and from USGS RDB files.</summary>
internal static class SeriesFile
{
    private static readonly string[] DischargeNames =
    [
        "q",
        "discharge",
        "flow",
        "streamflow",
        "inflow",
        "outflow",
        "dep",
    ];
    private static readonly string[] LevelNames =
    [
        "level",
        "stage",
        "water level",
        "water_level",
        "elevation",
        "wse",
        "h",
        "gage height",
        "z",
        "indep",
    ];

    /// <param name="wanted">What the series is for, if that is known.</param>
    public static SeriesData Read(Table table, Quantity? wanted = null)
    {
        var time = new TimeColumn(table);
        int column = table.Options.Column is { } name
            ? table.Choose(name)
            : ChooseValues(table, [.. table.ValueColumns.Except(time.Columns)], wanted);
        double[] values = table.Values(
            column,
            quantity => quantity == (wanted ?? quantity) && quantity != Quantity.Time,
            table.Options.Unit ?? UsgsUnit(table, column)
        );
        int[] kept = InOrder(table, table.Present(column, values), time.Seconds, "time");
        double[] times = [.. kept.Select(n => time.Seconds[n])];
        ReportGaps(table, kept, times);
        return new(times, [.. kept.Select(n => values[n])], time.Start);
    }

    public static (double[] Discharges, double[] Levels) ReadRating(Table table)
    {
        int[] columns = [.. table.ValueColumns];
        int? named = Only(table, columns, Quantity.Discharge);
        int? namedLevel = Only(table, columns, Quantity.Length);
        if (columns.Length != 2 && (named is null || namedLevel is null))
        {
            throw table.File.Error("a rating curve needs two columns, headed discharge and level");
        }

        int flow = named ?? columns.First(n => n != namedLevel);
        int level = namedLevel ?? columns.First(n => n != flow);
        if (named is null && namedLevel is null)
        {
            table.Warnings.Add(
                $"{table.File.Path}: no header names the columns, so the first is read as discharge and the second as level."
            );
        }

        double[] discharges = table.Values(
            flow,
            quantity => quantity == Quantity.Discharge,
            table.Options.Unit ?? UsgsUnit(table, flow)
        );
        double[] levels = table.Values(
            level,
            quantity => quantity == Quantity.Length,
            UsgsUnit(table, level)
        );
        int[] kept = InOrder(
            table,
            [.. table.Present(flow, discharges).Intersect(table.Present(level, levels))],
            levels,
            "level"
        );
        return ([.. kept.Select(n => discharges[n])], [.. kept.Select(n => levels[n])]);
    }

    private static string? UsgsUnit(Table table, int column) =>
        table.Title(column).Contains("_00060", StringComparison.Ordinal) || table.Title(column) == "DEP"
            ? "cfs"
        : table.Title(column).Contains("_00065", StringComparison.Ordinal) || table.Title(column) == "INDEP"
            ? "ft"
        : null;

    private static int ChooseValues(Table table, int[] columns, Quantity? wanted)
    {
        columns =
        [
            .. columns.Where(n =>
                table.Name(n) is not ("site_no" or "site" or "station" or "station_id")
                && !table.Name(n).EndsWith("_cd", StringComparison.Ordinal)
            ),
        ];
        bool isUsgs = columns.Any(n => UsgsUnit(table, n) is not null);
        return columns is [var only] ? only
            : (wanted ?? (isUsgs ? Quantity.Discharge : null)) is { } quantity
            && Only(table, columns, quantity) is { } fitting
                ? fitting
            : throw table.File.Error(
                columns.Length == 0
                    ? "it has times, but no column of values"
                    : $"it has several columns of values: {string.Join(", ", columns.Take(12).Select(table.Describe))}. Give column= to choose one"
            );
    }

    /// <summary>The one column whose unit or name says that it holds this quantity.</summary>
    private static int? Only(Table table, int[] columns, Quantity quantity)
    {
        string[] names =
            quantity == Quantity.Discharge ? DischargeNames
            : quantity == Quantity.Length ? LevelNames
            : [];
        return
            columns
                .Where(n =>
                    Units.Find(UsgsUnit(table, n) ?? table.UnitText(n))?.Quantity == quantity
                    || names.Contains(table.Name(n))
                )
                .ToArray()
                is [var only]
            ? only
            : null;
    }

    private static int[] InOrder(Table table, int[] rows, double[] keys, string what)
    {
        if (rows.Length > 1 && rows.Zip(rows.Skip(1)).All(pair => keys[pair.Second] < keys[pair.First]))
        {
            table.Warnings.Add(
                $"{table.File.Path}: the {what}s run backwards, so the rows are read from last to first."
            );
            return [.. rows.Reverse()];
        }

        foreach (
            var (before, after) in rows.Zip(rows.Skip(1))
                .Where(pair => keys[pair.Second] <= keys[pair.First])
                .Take(1)
        )
        {
            throw table.File.Error(
                table.Rows[after].Line,
                $"the {what} {(keys[after] == keys[before] ? "repeats" : "is out of order, and below")} that of line {table.Rows[before].Line + 1}. The {what}s must increase"
            );
        }

        return rows;
    }

    /// <summary>Only a regular record can have a gap; a drawn hydrograph has its points where it bends.</summary>
    private static void ReportGaps(Table table, int[] rows, double[] times)
    {
        double[] intervals = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        double usual = intervals.Order().ElementAtOrDefault((intervals.Length - 1) / 2);
        int regular = intervals.Count(interval => Math.Abs(interval - usual) < 0.01 * usual);
        int[] gaps = [.. Enumerable.Range(0, intervals.Length).Where(n => intervals[n] > 1.5 * usual)];
        if (gaps.Length > 0 && regular >= Math.Max(3, 0.7 * intervals.Length))
        {
            int longest = gaps.MaxBy(n => intervals[n]);
            table.Warnings.Add(
                $"{table.File.Place(table.Rows[rows[longest + 1]].Line)}: there is a gap of {intervals[longest]:G6} s in a record with steps of {usual:G6} s"
                    + $"{(gaps.Length > 1 ? $", the longest of {gaps.Length}" : "")}. A straight line bridges it."
            );
        }
    }
}

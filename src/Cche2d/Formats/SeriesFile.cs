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
        return new SeriesData(times, [.. kept.Select(n => values[n])], time.Start);
    }

    public static (double[] Discharges, double[] Levels) ReadRating(Table table)
    {
        int[] columns = [.. table.ValueColumns];
        int? namedDischarge = Only(table, columns, Quantity.Discharge);
        int? namedLevel = Only(table, columns, Quantity.Length);
        if (columns.Length != 2 && (namedDischarge is null || namedLevel is null))
        {
            throw table.File.Error("a rating curve needs two columns, headed discharge and level");
        }

        int discharge = namedDischarge ?? columns.First(n => n != namedLevel);
        int level = namedLevel ?? columns.First(n => n != discharge);
        if (namedDischarge is null && namedLevel is null)
        {
            table.Warnings.Add(
                $"{table.File.Path}: no header names the columns, "
                    + "so the first is read as discharge and the second as level."
            );
        }

        string? dischargeUnit = table.Options.Unit ?? UsgsUnit(table, discharge);
        string? levelUnit = UsgsUnit(table, level);
        double[] discharges = table.Values(discharge, held => held == Quantity.Discharge, dischargeUnit);
        double[] levels = table.Values(level, held => held == Quantity.Length, levelUnit);
        int[] complete = [.. table.Present(discharge, discharges).Intersect(table.Present(level, levels))];
        int[] kept = InOrder(table, complete, levels, "level");
        return ([.. kept.Select(n => discharges[n])], [.. kept.Select(n => levels[n])]);
    }

    /// <summary>USGS files give a parameter code, or a rating's DEP and INDEP, in place of a unit.</summary>
    private static string? UsgsUnit(Table table, int column)
    {
        string title = table.Title(column);
        if (title.Contains("_00060", StringComparison.Ordinal) || title == "DEP")
        {
            return "cfs";
        }

        return title.Contains("_00065", StringComparison.Ordinal) || title == "INDEP" ? "ft" : null;
    }

    private static bool IsStationOrCode(string name) =>
        name is "site_no" or "site" or "station" or "station_id"
        || name.EndsWith("_cd", StringComparison.Ordinal);

    private static int ChooseValues(Table table, int[] candidates, Quantity? wanted)
    {
        int[] columns = [.. candidates.Where(n => !IsStationOrCode(table.Name(n)))];
        if (columns.Length == 0)
        {
            throw table.File.Error("it has times, but no column of values");
        }

        if (columns.Length == 1)
        {
            return columns[0];
        }

        bool isUsgs = columns.Any(n => UsgsUnit(table, n) is not null);
        wanted ??= isUsgs ? Quantity.Discharge : null;
        if (wanted is not null && Only(table, columns, wanted.Value) is { } fitting)
        {
            return fitting;
        }

        string choices = string.Join(", ", columns.Take(12).Select(table.Describe));
        throw table.File.Error($"it has several columns of values: {choices}. Give column= to choose one");
    }

    /// <summary>The one column whose unit or name says that it holds this quantity.</summary>
    private static int? Only(Table table, int[] columns, Quantity quantity)
    {
        string[] names = quantity switch
        {
            Quantity.Discharge => DischargeNames,
            Quantity.Length => LevelNames,
            _ => [],
        };
        int[] fitting =
        [
            .. columns.Where(n => UnitOf(n)?.Quantity == quantity || names.Contains(table.Name(n))),
        ];
        return fitting.Length == 1 ? fitting[0] : null;

        Unit? UnitOf(int column) => Units.Find(UsgsUnit(table, column) ?? table.UnitText(column));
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

        foreach (var (before, after) in rows.Zip(rows.Skip(1)))
        {
            if (keys[after] <= keys[before])
            {
                string fault = keys[after] == keys[before] ? "repeats" : "is out of order, and below";
                int lineBefore = table.Rows[before].Line;
                throw table.File.Error(
                    table.Rows[after].Line,
                    $"the {what} {fault} that of line {lineBefore + 1}. The {what}s must increase"
                );
            }
        }

        return rows;
    }

    private static void ReportGaps(Table table, int[] rows, double[] times)
    {
        if (RecordGaps.Find(times) is { } gaps)
        {
            string place = table.File.Place(table.Rows[rows[gaps.Before + 1]].Line);
            table.Warnings.Add($"{place}: {gaps.Warning}");
        }
    }
}

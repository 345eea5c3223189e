using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Points;

/// <summary>A table's x, y and levels in metres, with NaN where one is missing.</summary>
internal static class Coordinates
{
    /// <param name="unit">The user's, of x and y.</param>
    public static (double[] X, double[] Y) Places(Table table, AxisColumns axes, string? unit)
    {
        if (axes.AreDegrees && unit != "1")
        {
            throw table.Error($"its coordinates are degrees. {Projection.Remedy}");
        }

        double[] x = axes.X!.InSI(Quantity.Length, unit, option: "xy_unit").Values;
        double[] y = axes.Y!.InSI(Quantity.Length, unit, option: "xy_unit").Values;
        bool isSettled = unit is not null || table.Options.HasCrs || axes.X!.StatedUnit() != "";
        if (!isSettled && Projection.LookLikeDegrees(x, y))
        {
            table.Warn(Projection.LikeDegrees);
        }

        return (x, y);
    }

    /// <summary>Positive up.</summary>
    public static double[] Levels(Table table, AxisColumns axes)
    {
        var column = axes.Z!;
        var (levels, unit) = column.InSI(Quantity.Length, table.Options.Unit);
        if (axes.X!.StatedUnit() == "")
        {
            ReportFeet(table.File.Name, unit, table.Options, table.Warnings);
        }

        bool saysDown = column.HasWord(ColumnNames.Depth) || table.Notes.Lines.Any(SaysPositiveDown);
        if (saysDown && table.Options.IsPositiveDown is null)
        {
            table.Warn(
                $"{column} may be positive down, but is read as a level. Give positive=\"down\" or \"up\""
            );
        }

        return table.Options.IsPositiveDown == true ? Array.ConvertAll(levels, depth => 0 - depth) : levels;
    }

    /// <summary>Where levels are in feet, x and y often are too.</summary>
    public static void ReportFeet(string file, Unit? ofLevels, TableOptions options, List<string> warnings)
    {
        if (ofLevels?.IsImperial == true && options is { XyUnit: null, HasCrs: false })
        {
            warnings.Add($"{file}: its levels are in feet, but x and y are taken as metres. Give xy_unit=.");
        }
    }

    /// <summary>The surveyed points of a terrain.</summary>
    public static (double[] X, double[] Y, double[] Z) ReadPoints(Table table, AxisColumns axes)
    {
        var (x, y) = Places(table, axes, table.Options.XyUnit);
        axes.X!.Complete(x);
        axes.Y!.Complete(y);
        double[] z = Levels(table, axes);
        int[] kept = axes.Z!.Present(z);
        return (x.At(kept), y.At(kept), z.At(kept));
    }

    private static bool SaysPositiveDown(string note) =>
        ColumnTitle.Plain(note).Contains("positive down", StringComparison.Ordinal);
}

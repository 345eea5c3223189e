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
            throw table.File.Error($"its coordinates are degrees. {Projection.Remedy}");
        }

        double[] x = table.InSI(axes.X!.Value, Quantity.Length, unit, option: "xy_unit").Values;
        double[] y = table.InSI(axes.Y!.Value, Quantity.Length, unit, option: "xy_unit").Values;
        if (
            unit is null
            && !table.Options.HasCrs
            && table.StatedUnit(axes.X.Value) == ""
            && Projection.LookLikeDegrees(x, y)
        )
        {
            table.Warn($"its coordinates look like degrees, but are taken as metres. {Projection.Remedy}");
        }

        return (x, y);
    }

    /// <summary>Positive up.</summary>
    public static double[] Levels(Table table, AxisColumns axes)
    {
        int column = axes.Z!.Value;
        var (levels, unit) = table.InSI(column, Quantity.Length, table.Options.Unit);
        if (table.StatedUnit(axes.X!.Value) == "")
        {
            ReportFeet(table.File.Name, unit, table.Options, table.Warnings);
        }

        bool saysDown = AxisColumns.IsDepth(table, column) || table.Notes.Lines.Any(SaysPositiveDown);
        if (saysDown && table.Options.IsPositiveDown is null)
        {
            table.Warn(
                $"{table.Describe(column)} may be a depth, which is positive down, but is read as a level. "
                    + "Give positive=\"down\" or positive=\"up\""
            );
        }

        return table.Options.IsPositiveDown == true ? Array.ConvertAll(levels, depth => 0 - depth) : levels;
    }

    /// <summary>Where levels are in feet, x and y often are too.</summary>
    public static void ReportFeet(string file, Unit? ofLevels, TableOptions options, List<string> warnings)
    {
        if (ofLevels?.IsImperial == true && options is { XyUnit: null, HasCrs: false })
        {
            warnings.Add(
                $"{file}: its levels are in feet, but x and y are taken as metres. "
                    + "Give xy_unit=\"ft\" or xy_unit=\"m\"."
            );
        }
    }

    /// <summary>The surveyed points of a terrain.</summary>
    public static (double[] X, double[] Y, double[] Z) ReadPoints(Table table, AxisColumns axes)
    {
        var (x, y) = Places(table, axes, table.Options.XyUnit);
        table.Complete(axes.X!.Value, x);
        table.Complete(axes.Y!.Value, y);
        double[] z = Levels(table, axes);
        int[] kept = table.Present(axes.Z!.Value, z);
        return (x.At(kept), y.At(kept), z.At(kept));
    }

    private static bool SaysPositiveDown(string note) =>
        ColumnTitle.Plain(note).Contains("positive down", StringComparison.Ordinal);
}

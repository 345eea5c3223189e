using Cche2d.Formats.Tables;

namespace Cche2d.Formats;

/// <summary>Lines, outlines and surveyed points, from tables.</summary>
internal static class PointsFile
{
    private static readonly string[][] AxisNames =
    [
        ["x", "easting", "east", "e"],
        ["y", "northing", "north", "n"],
        ["bed", "n_elevation", "elevation", "z", "zb", "elev", "bed level", "bed_level", "level", "height"],
    ];

    /// <summary>The column of x, y or the bed, by its name.</summary>
    public static int? FindAxis(Table table, int axis) =>
        axis == 2 && table.Options.Column is { } name ? table.Choose(name) : table.Find(AxisNames[axis]);

    /// <summary>x and y, or also z (m).</summary>
    public static double[][] Read(Table table, int axes)
    {
        int?[] named = [.. Enumerable.Range(0, axes).Select(axis => FindAxis(table, axis))];
        Queue<int> others = new(table.ValueColumns.Where(n => !named.Contains(n)));
        int unnamed = named.Count(column => column is null);
        if (table.Find("lat", "latitude", "lon", "longitude") is not null && named[0] is null)
        {
            throw table.File.Error("its coordinates are degrees. Project them to metres first");
        }

        if (unnamed > 0 && others.Count != unnamed)
        {
            string names = axes == 2 ? "x and y" : "x, y and z";
            throw table.File.Error($"it needs {axes} columns, or a header that names {names}");
        }

        int[] columns = [.. named.Select(column => column ?? others.Dequeue())];
        double[][] values = new double[axes][];
        for (int axis = 0; axis < axes; axis++)
        {
            values[axis] = table.Lengths(columns[axis]);
            if (axis < 2)
            {
                table.Complete(columns[axis], values[axis]);
            }
        }

        int[] kept = table.Present(columns[^1], values[^1]);
        return [.. values.Select(axis => kept.Select(n => axis[n]).ToArray())];
    }
}

using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Points;

/// <summary>Cross-sections as distances along the river, distances across it, and levels.</summary>
internal static class StationTable
{
    private static readonly string[] Along = ["river station", "chainage", "section", "rs"];
    private static readonly string[] Across = ["station", "offset", "distance"];

    /// <summary>In metres; null if the table has x and y instead.</summary>
    public static (double[] Along, double[] Across, double[] Levels)? Read(Table table)
    {
        var axes = AxisColumns.Named(table);
        if (axes.X is not null)
        {
            return null;
        }

        return (Lengths(table.Find(Along)), Lengths(table.Find(Across)), Lengths(axes.Z));

        double[] Lengths(Column? column) =>
            column?.Complete(column.InSI(Quantity.Length, given: null).Values)
            ?? throw table.Error("it needs the columns x, y and z, or river station, station and elevation");
    }
}

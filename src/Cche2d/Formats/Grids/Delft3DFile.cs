using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>
/// Delft3D's .grd, in which M counts columns, and its .dep, whose depths are positive down.
/// </summary>
internal static partial class Delft3DFile
{
    public static MeshData Read(string path)
    {
        var file = new TextFile(path);
        var counts = file.WordRows.FirstOrDefault(row => row.Width > 1 && NumberText.IsNumber(row[0]))
            ?? throw file.Error("it has no line with the node counts M and N");
        double missing = ReadHeader(file, counts.Line);
        var mesh = MeshData.Blank(rows: file.Number(counts, 1), columns: file.Number(counts, 0));
        int start = file.WordRows.FirstOrDefault(row => RecordLabel().IsMatch(file[row.Line]))?.Line
            ?? throw file.Error("it has no record that starts with ETA=");
        string grid = $"a grid of {mesh.Columns} × {mesh.Rows}";
        double[] values = file.Numbers(start, 2.0 * mesh.X.Length, grid, RecordLabel());
        for (int node = 0; node < mesh.X.Length; node++)
        {
            double x = values[node];
            double y = values[mesh.X.Length + node];
            // One coordinate of 0 is an ordinary place.
            bool isMissing = missing == 0 ? x == 0 && y == 0 : x == missing || y == missing;
            if (!isMissing)
            {
                mesh.X[node] = x;
                mesh.Y[node] = y;
                mesh.Bed[node] = 0;
            }
        }

        return mesh.WithoutMissing();
    }

    /// <summary>
    /// Bed levels by node; NaN where there is none. The file has one row and one column to spare.
    /// </summary>
    public static double[] ReadBed(string path, int rows, int columns, TableOptions options)
    {
        var file = new TextFile(path);
        double factor =
            Units.Factor(options.Unit, Quantity.Length, "unit") * (options.IsPositiveDown == false ? -1 : 1);
        double count = (rows + 1.0) * (columns + 1);
        double[] depths = file.Numbers(firstLine: 0, count, $"a grid of {columns} × {rows}");
        double[] bed = new double[rows * columns];
        for (int node = 0; node < bed.Length; node++)
        {
            double depth = depths[node + node / columns];
            bed[node] = NumberText.IsNoData(depth) ? double.NaN : 0 - factor * depth;
        }

        return bed;
    }

    /// <summary>Gives the coordinate that marks a missing node.</summary>
    private static double ReadHeader(TextFile file, int end)
    {
        double missing = 0;
        for (int line = 0; line < end; line++)
        {
            string[] entry = file[line].ToUpperInvariant().Split('=', StringSplitOptions.TrimEntries);
            if (entry is ["COORDINATE SYSTEM", "SPHERICAL"])
            {
                throw file.Error(line, "its coordinates are degrees. Project them to metres first");
            }

            missing = entry is ["MISSING VALUE", var value] ? file.Number(line, value) : missing;
        }

        return missing;
    }

    [GeneratedRegex(@"^\s*ETA\s*=\s*\d+", RegexOptions.IgnoreCase)]
    private static partial Regex RecordLabel();
}

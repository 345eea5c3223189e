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
        var (line, missing) = ReadHeader(file);
        string[] counts = file.Words(line);
        var mesh = MeshData.Blank(rows: file.Number(line, counts[1]), columns: file.Number(line, counts[0]));
        int start = Enumerable
            .Range(line, file.Lines.Count - line)
            .FirstOrDefault(n => RecordLabel().IsMatch(file.Lines[n]), -1);
        if (start < 0)
        {
            throw file.Error("it has no record that starts with ETA=");
        }

        double[] values = file.Numbers(
            start,
            2.0 * mesh.X.Length,
            $"a grid of {mesh.Columns} × {mesh.Rows}",
            RecordLabel()
        );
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

    /// <summary>The line of the node counts, and the coordinate that marks a missing node.</summary>
    private static (int CountsLine, double Missing) ReadHeader(TextFile file)
    {
        double missing = 0;
        for (int line = 0; line < file.Lines.Count; line++)
        {
            if (file.Words(line) is [var first, _, ..] && NumberText.IsNumber(first))
            {
                return (line, missing);
            }

            if (TextFile.IsComment(file.Lines[line]))
            {
                continue;
            }

            string[] entry = file.Lines[line].ToUpperInvariant().Split('=', StringSplitOptions.TrimEntries);
            if (entry is ["COORDINATE SYSTEM", "SPHERICAL"])
            {
                throw file.Error(line, "its coordinates are degrees. Project them to metres first");
            }

            if (entry is ["MISSING VALUE", var value])
            {
                missing = file.Number(line, value);
            }
        }

        throw file.Error("it has no line with the node counts M and N");
    }

    [GeneratedRegex(@"^\s*ETA\s*=\s*\d+", RegexOptions.IgnoreCase)]
    private static partial Regex RecordLabel();
}

using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>Delft3D's .grd, in which M counts columns, and its .dep, whose depths are positive down.</summary>
internal static partial class Delft3DFile
{
    public static MeshData Read(string path)
    {
        var file = new TextFile(path);
        double missing = 0;
        int line = 0;
        for (
            ;
            line < file.Lines.Length
                && !(file.Words(line) is [var first, _, ..] && NumberText.IsNumber(first));
            line++
        )
        {
            string[] entry = TextFile.IsComment(file.Lines[line])
                ? []
                : file.Lines[line].ToUpperInvariant().Split('=', StringSplitOptions.TrimEntries);
            missing =
                entry is ["MISSING VALUE", var value] ? file.Number(line, value)
                : entry is ["COORDINATE SYSTEM", "SPHERICAL"]
                    ? throw file.Error(line, "its coordinates are degrees. Project them to metres first")
                : missing;
        }

        string[] counts =
            line < file.Lines.Length
                ? file.Words(line)
                : throw file.Error("it has no line with the node counts M and N");
        var mesh = MeshData.Blank(file.Number(line, counts[1]), file.Number(line, counts[0]));
        int start = Array.FindIndex(file.Lines, line, RecordLabel().IsMatch);
        for (int n = Math.Max(start, 0); n < file.Lines.Length; n++)
        {
            file.Lines[n] = RecordLabel().Replace(file.Lines[n], "");
        }

        double[] values = file.Numbers(
            start >= 0 ? start : throw file.Error("it has no record that starts with ETA="),
            2.0 * mesh.X.Length,
            $"a grid of {mesh.Columns} × {mesh.Rows}"
        );
        for (int node = 0; node < mesh.X.Length; node++)
        {
            double x = values[node];
            double y = values[mesh.X.Length + node];
            (mesh.X[node], mesh.Y[node], mesh.Bed[node]) =
                x == missing && y == missing ? (double.NaN, double.NaN, double.NaN) : (x, y, 0);
        }

        return mesh.WithoutMissing();
    }

    /// <summary>Bed levels by node; NaN where there is none. The file has one row and one column to spare.</summary>
    public static double[] ReadBed(string path, int rows, int columns)
    {
        double[] depths = new TextFile(path).Numbers(
            0,
            (rows + 1.0) * (columns + 1),
            $"a grid of {columns} × {rows}"
        );
        return
        [
            .. Enumerable
                .Range(0, rows * columns)
                .Select(node => depths[node + node / columns])
                .Select(depth => NumberText.IsNoData(depth) ? double.NaN : 0 - depth),
        ];
    }

    [GeneratedRegex(@"^\s*ETA\s*=\s*\d+", RegexOptions.IgnoreCase)]
    private static partial Regex RecordLabel();
}

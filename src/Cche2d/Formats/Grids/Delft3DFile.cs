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
    /// The bed is NaN where there is none. Depths at nodes leave the file's last row and column to spare,
    /// and those at cell centres the first too.
    /// </summary>
    public static MeshData WithBed(MeshData mesh, string path, TableOptions options)
    {
        var file = new TextFile(path);
        double factor =
            Units.Factor(options.Unit, Quantity.Length, "unit") * (options.IsPositiveDown == false ? -1 : 1);
        int width = mesh.Columns + 1;
        string grid = $"a grid of {mesh.Columns} × {mesh.Rows}";
        double[] depths = file.Numbers(firstLine: 0, (mesh.Rows + 1.0) * width, grid);
        double[] levels = Array.ConvertAll(depths, depth =>
            NumberText.IsNoData(depth) ? double.NaN : 0 - factor * depth
        );
        bool hasBlankRim = levels.Where((_, n) => n < width || n % width == 0).All(double.IsNaN);
        bool atCentres = SaysCentres(file) ?? hasBlankRim;
        mesh = atCentres ? mesh.Keep((row, column) => !double.IsNaN(At(row + 1, column + 1))) : mesh;
        var nodes = Enumerable.Range(0, mesh.X.Length).Select(node => Math.DivRem(node, mesh.Columns));
        Func<int, int, double> level = atCentres ? MeanOfCells : At;
        return mesh with { Bed = [.. nodes.Select(node => level(node.Quotient, node.Remainder))] };

        double At(int row, int column) => levels[row * width + column];

        // A cell's entry is that of its last corner.
        double MeanOfCells(int row, int column)
        {
            var around =
                from r in new[] { row, row + 1 }
                from c in new[] { column, column + 1 }
                where r > 0 && c > 0 && mesh.IsActive(r - 1, c - 1)
                select At(r, c);
            return around.DefaultIfEmpty(double.NaN).Average();
        }
    }

    /// <summary>Dpsopt = #DP# in an .mdf that names the file. Null if none beside it does.</summary>
    private static bool? SaysCentres(TextFile depths)
    {
        var folder = new FileInfo(depths.Path).Directory!;
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        var answers =
            from model in folder.EnumerateFiles("*.mdf", anyCase)
            let text = string.Join('\n', new TextFile(model.FullName).Lines)
            let entries = ModelEntry().Matches(text.ToUpperInvariant())
            let values = entries.ToLookup(
                entry => entry.Groups[1].Value,
                entry => entry.Groups[2].Value.Trim()
            )
            where values["FILDEP"].Contains(Path.GetFileName(depths.Path).ToUpperInvariant())
            select values["DPSOPT"].Contains("DP");
        return answers.Distinct().ToArray() switch
        {
            [] => null,
            [bool only] => only,
            _ => throw depths.Error(
                "the .mdf files beside it differ in Dpsopt, so its depths may be at nodes or at cell centres"
            ),
        };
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

    /// <summary>A key and its value, without the folders of a path.</summary>
    [GeneratedRegex(@"^[ \t]*(\w+)[ \t]*=[ \t]*#?(?:[^#\n]*[/\\])?([^#\n]*)", RegexOptions.Multiline)]
    private static partial Regex ModelEntry();

    [GeneratedRegex(@"^\s*ETA\s*=\s*\d+", RegexOptions.IgnoreCase)]
    private static partial Regex RecordLabel();
}

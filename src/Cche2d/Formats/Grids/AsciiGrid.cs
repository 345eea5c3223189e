using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>ESRI's ASCII grid: a header of keywords, then values from the top row down. Its CRS lies beside it, in a .prj file.</summary>
internal static class AsciiGrid
{
    private static readonly string[] Keywords =
    [
        "ncols",
        "nrows",
        "xllcorner",
        "yllcorner",
        "xllcenter",
        "yllcenter",
        "cellsize",
        "dx",
        "dy",
        "nodata_value",
    ];

    public static bool Holds(TextFile file) =>
        Enumerable.Range(0, Math.Min(file.Lines.Length, 50)).Any(line => Keyword(file, line) == "ncols");

    public static Raster Read(TextFile file)
    {
        Dictionary<string, double> header = [];
        int start = 0;
        for (int line = 0; line < Math.Min(file.Lines.Length, 100); line++)
        {
            if (Keyword(file, line) is { } keyword)
            {
                string[] words = file.Words(line);
                header[keyword] =
                    words.Length == 2 && !header.ContainsKey(keyword)
                        ? file.Number(line, words[1])
                        : throw file.Error(line, $"{keyword} must be given once, with one number");
                start = line + 1;
            }
        }

        double columns = Positive("ncols");
        double rows = Positive("nrows");
        double dx = Positive("dx", "cellsize");
        double dy = Positive("dy", "cellsize");
        double[] values = file.Numbers(
            start,
            Math.Ceiling(rows) * Math.Ceiling(columns),
            $"a grid of {rows} rows and {columns} columns"
        );
        double noData = header.GetValueOrDefault("nodata_value", double.NaN);
        string projection = Path.ChangeExtension(file.Path, "prj");
        string crs = File.Exists(projection) ? string.Concat(new TextFile(projection).Lines).Trim() : "";
        return crs.StartsWith("GEOG", StringComparison.Ordinal)
            ? throw file.Error("its coordinates are degrees. Project it to metres first")
            : new(
                (int)Math.Ceiling(rows),
                (int)Math.Ceiling(columns),
                [
                    .. values.Select(value =>
                        value == noData || NumberText.IsNoData(value) ? double.NaN : value
                    ),
                ],
                [dx, 0, Corner("x", dx), 0, -dy, Corner("y", dy) + rows * dy],
                crs
            );

        double Entry(params string[] keywords) =>
            keywords.FirstOrDefault(header.ContainsKey) is { } found && double.IsFinite(header[found])
                ? header[found]
                : throw file.Error($"its header lacks {keywords[^1]}");

        double Positive(params string[] keywords) =>
            Entry(keywords) is > 0 and var value
                ? value
                : throw file.Error($"{keywords[^1]} must be positive");

        double Corner(string axis, double size) =>
            header.TryGetValue($"{axis}llcenter", out double centre)
                ? centre - 0.5 * size
                : Entry($"{axis}llcorner");
    }

    private static string? Keyword(TextFile file, int line) =>
        file.Lines[line].Length < 20_000
        && file.Words(line) is [var first, ..]
        && first.ToLowerInvariant().Replace("centre", "center", StringComparison.Ordinal) is var word
        && Keywords.Contains(word)
            ? word
            : null;
}

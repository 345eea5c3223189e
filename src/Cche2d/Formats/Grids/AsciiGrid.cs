using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>
/// ESRI's ASCII grid: a header of keywords, then values from the top row down. Its CRS lies beside it, in a
/// .prj file.
/// </summary>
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
        var (header, start) = ReadHeader(file);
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
        if (crs.StartsWith("GEOG", StringComparison.Ordinal))
        {
            throw file.Error("its coordinates are degrees. Project it to metres first");
        }

        double[] pixels = [.. values.Select(value => IsMissing(value) ? double.NaN : value)];
        double left = Corner("x", dx);
        double top = Corner("y", dy) + rows * dy;
        double[] transform = [dx, 0, left, 0, -dy, top];
        return new Raster((int)Math.Ceiling(rows), (int)Math.Ceiling(columns), pixels, transform, crs);

        bool IsMissing(double value) => value == noData || NumberText.IsNoData(value);

        double Entry(params string[] keywords)
        {
            string? found = keywords.FirstOrDefault(header.ContainsKey);
            if (found is null || !double.IsFinite(header[found]))
            {
                throw file.Error($"its header lacks {keywords[^1]}");
            }

            return header[found];
        }

        double Positive(params string[] keywords)
        {
            double value = Entry(keywords);
            if (value <= 0)
            {
                throw file.Error($"{keywords[^1]} must be positive");
            }

            return value;
        }

        double Corner(string axis, double size) =>
            header.TryGetValue($"{axis}llcenter", out double centre)
                ? centre - 0.5 * size
                : Entry($"{axis}llcorner");
    }

    /// <summary>The number of each keyword, and the line after the last of them.</summary>
    private static (Dictionary<string, double> Header, int End) ReadHeader(TextFile file)
    {
        Dictionary<string, double> header = [];
        int end = 0;
        for (int line = 0; line < Math.Min(file.Lines.Length, 100); line++)
        {
            if (Keyword(file, line) is not { } keyword)
            {
                continue;
            }

            string[] words = file.Words(line);
            if (words.Length != 2 || header.ContainsKey(keyword))
            {
                throw file.Error(line, $"{keyword} must be given once, with one number");
            }

            header[keyword] = file.Number(line, words[1]);
            end = line + 1;
        }

        return (header, end);
    }

    private static string? Keyword(TextFile file, int line)
    {
        if (file.Lines[line].Length >= 20_000 || file.Words(line) is not [var first, ..])
        {
            return null;
        }

        string word = first.ToLowerInvariant().Replace("centre", "center", StringComparison.Ordinal);
        return Keywords.Contains(word) ? word : null;
    }
}

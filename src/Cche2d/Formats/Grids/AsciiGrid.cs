using Cche2d.Formats.Points;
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
        Enumerable.Range(0, Math.Min(file.Lines.Count, 50)).Any(line => Keyword(file, line) == "ncols");

    /// <summary>Its coordinates are those of its CRS, which need not be metres.</summary>
    /// <param name="quantity">What it holds, by which the user's unit is checked.</param>
    public static Raster Read(TextFile file, TableOptions options, Quantity quantity = Quantity.Length)
    {
        if (!Holds(file))
        {
            throw file.Error(
                "it is no ASCII grid, which starts with ncols. Only the Python package reads points"
            );
        }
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
        string crs = Projection.Beside(file.Path);
        double ownUnit = quantity == Quantity.Length ? Projection.VerticalUnit(crs) ?? 1 : 1;
        double factor = options.Unit is null ? ownUnit : Units.Factor(options.Unit, quantity, "unit");
        factor *= options.IsPositiveDown == true ? -1 : 1;
        double[] pixels = Array.ConvertAll(values, value => IsMissing(value) ? double.NaN : factor * value);
        double left = Corner("x", dx);
        double top = Corner("y", dy) + rows * dy;
        double scale = Units.Factor(options.XyUnit, Quantity.Length, "xy_unit");
        double[] transform = [scale * dx, 0, scale * left, 0, -scale * dy, scale * top];

        // Scaled coordinates are no longer those of the system.
        return new Raster(
            (int)Math.Ceiling(rows),
            (int)Math.Ceiling(columns),
            pixels,
            transform,
            options.XyUnit is null or "1" ? crs : ""
        );

        // The mark may have been rounded to single precision with the pixels.
        bool IsMissing(double value) => (float)value == (float)noData || NumberText.IsNoData(value);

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

    /// <summary>For a mesh, which cannot reproject it.</summary>
    public static Raster ReadInMetres(
        TextFile file,
        TableOptions options,
        Quantity quantity,
        List<string> warnings
    )
    {
        var raster = Read(file, options, quantity);
        if (Projection.ForeignUnit(raster.Crs) is { } unit)
        {
            throw file.Error($"its coordinates are in {unit}, not metres. {Projection.Remedy}");
        }

        double[] place = raster.Transform;
        double[] x = [place[2], place[2] + raster.Columns * place[0]];
        double[] y = [place[5], place[5] + raster.Rows * place[4]];
        if (Projection.IsWebMercator(raster.Crs))
        {
            warnings.Add(
                $"{file.Name}: it is in Web Mercator, whose lengths are too long by 1 / cos of the latitude."
            );
        }
        else if (
            raster.Crs == ""
            && options.XyUnit is null
            && Projection.LookLikeDegrees(x, y, pixel: place[0])
        )
        {
            warnings.Add(
                $"{file.Name}: its coordinates look like degrees, but are taken as metres. {Projection.Remedy}."
            );
        }

        return raster;
    }

    /// <summary>The number of each keyword, and the line after the last of them.</summary>
    private static (Dictionary<string, double> Header, int End) ReadHeader(TextFile file)
    {
        Dictionary<string, double> header = [];
        int end = 0;
        for (int line = 0; line < Math.Min(file.Lines.Count, 100); line++)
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
        word = word is "nodata" or "no_data" or "nodatavalue" or "missing_value" ? "nodata_value" : word;
        return Keywords.Contains(word) ? word : null;
    }
}

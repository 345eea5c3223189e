using Cche2d.Formats;
using Cche2d.Formats.Grids;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <summary>{"file": path}, with the keys that settle an ambiguous table.</summary>
internal sealed class FileSettings(string folder, List<string> warnings)
{
    public static readonly string[] Keys =
    [
        "file",
        "column",
        "unit",
        "time_unit",
        "day_first",
        "decimal",
        "missing",
    ];

    private static readonly Dictionary<string, string> PythonFormats = new(StringComparer.OrdinalIgnoreCase)
    {
        [".tif"] = "a GeoTIFF",
        [".tiff"] = "a GeoTIFF",
        [".vrt"] = "a GDAL mosaic",
        [".shp"] = "a shapefile",
        [".gpkg"] = "a GeoPackage",
        [".geojson"] = "GeoJSON",
        [".2dm"] = "an SMS mesh (.2dm)",
        [".slf"] = "a SELAFIN file",
        [".riv"] = "iRIC cross-sections (.riv)",
    };

    public List<string> Warnings => warnings;

    /// <summary>Text alone is a path too.</summary>
    public static bool IsFile(Setting setting) => setting.IsText || !setting["file"].IsAbsent;

    public static TableOptions Options(Setting setting)
    {
        char? decimalMark = setting["decimal"].IsEmpty ? null : setting["decimal"].Choice(".", ",")[0];
        bool? dayFirst = setting["day_first"].IsEmpty ? null : setting["day_first"].Flag(false);
        string? column = ReadColumn(setting["column"]);
        string? unit = setting["unit"].OptionalText();
        string? timeUnit = setting["time_unit"].OptionalText();
        bool skipsMissing =
            !setting["missing"].IsEmpty && setting["missing"].Choice("error", "skip") == "skip";
        return new TableOptions(decimalMark, dayFirst, column, unit, timeUnit, skipsMissing);
    }

    /// <summary>Gives what a reader makes of the file, and blames the setting for what it cannot.</summary>
    public T Read<T>(Setting setting, Func<string, T> read, params string[] otherKeys)
    {
        if (!setting.IsText)
        {
            setting.AllowKeys([.. Keys, .. otherKeys]);
        }

        string path = Files.Within(folder, (setting.IsText ? setting : setting["file"]).Text());
        if (PythonFormats.GetValueOrDefault(Path.GetExtension(path)) is { } format)
        {
            throw setting.Error(
                $"names {path}, {format}, which only the Python package reads. "
                    + "Use cche2d run or open_case there, or give a text table or an ASCII grid"
            );
        }

        try
        {
            return read(path);
        }
        catch (InputException error) when (error.Setting is null)
        {
            bool namesFile = error.Message.Contains(path, StringComparison.Ordinal);
            string message = namesFile ? error.Message : $"{path}: {error.Message}";
            throw new InputException(message) { Setting = setting["file"].Path };
        }
    }

    public T ReadTable<T>(Setting setting, Func<Table, T> read, params string[] otherKeys) =>
        Read(setting, path => read(new Table(path, Options(setting), warnings)), otherKeys);

    public Raster ReadRaster(Setting setting) => Read(setting, path => AsciiGrid.Read(new TextFile(path)));

    /// <summary>A list of points (x, y), or a file of them.</summary>
    public Point[] ReadPoints(Setting setting, int least, string what)
    {
        if (!IsFile(setting))
        {
            return setting.Points(least, what);
        }

        var columns = ReadTable(setting, table => PointsFile.Read(table, 2));
        if (columns is not [var eastings, var northings] || eastings.Length < least)
        {
            throw setting.Expected(what);
        }

        return [.. eastings.Zip(northings, (x, y) => new Point(x, y))];
    }

    private static string? ReadColumn(Setting column)
    {
        if (column.IsEmpty || column.IsText)
        {
            return column.OptionalText();
        }

        return $"{column.Number("a name, or a number from 1", n => n >= 1)}";
    }
}

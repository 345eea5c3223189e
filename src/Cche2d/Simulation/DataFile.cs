using Cche2d.Formats;
using Cche2d.Formats.Grids;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;
using Cche2d.Settings;

namespace Cche2d.Simulation;

/// <summary>What a file holds, as named lists of numbers and named texts.</summary>
internal sealed class DataFile
{
    private readonly Dictionary<string, double[]> numbers = [];
    private readonly Dictionary<string, string> texts = [];

    /// <param name="request">A file's settings, with the "type" of its content.</param>
    public DataFile(Setting request)
    {
        var files = new FileSettings("", []);
        switch (request.Kind("series", "rating-curve", "terrain", "table"))
        {
            case "series":
                var series = files.ReadTable(request, table => SeriesFile.Read(table), "type");
                numbers["times"] = series.Times;
                numbers["values"] = series.Values;
                texts["start"] = series.Start is { } start ? DateText.Format(start) : "";
                break;
            case "rating-curve":
                var (discharges, levels) = files.ReadTable(request, SeriesFile.ReadRating, "type");
                numbers["discharges"] = discharges;
                numbers["levels"] = levels;
                break;
            case "terrain":
                AddTerrain(files, request);
                break;
            default:
                AddColumns(files.ReadTable(request, table => table, "type"));
                break;
        }

        texts["names"] = string.Join('\n', numbers.Keys);
        texts["warnings"] = string.Join('\n', files.Warnings);
    }

    public double[] Numbers(string name) =>
        numbers.GetValueOrDefault(name) ?? throw Names.Unknown("list", name, numbers.Keys);

    public string Text(string name) =>
        texts.GetValueOrDefault(name) ?? throw Names.Unknown("text", name, texts.Keys);

    /// <summary>Null if the file holds no ASCII grid.</summary>
    private static Raster? ReadRaster(string path)
    {
        var file = new TextFile(path);
        return AsciiGrid.Holds(file) ? AsciiGrid.Read(file) : null;
    }

    private static double MetresPer(Setting unit)
    {
        if (unit.OptionalText() is not { } name)
        {
            return 1;
        }

        if (Units.Find(name) is not { Quantity: Quantity.Length } length)
        {
            throw unit.Expected("a unit of length");
        }

        return length.Factor;
    }

    private void AddTerrain(FileSettings files, Setting request)
    {
        if (files.Read(request, ReadRaster, "type") is { } raster)
        {
            double factor = MetresPer(request["unit"]);
            numbers["shape"] = [raster.Rows, raster.Columns];
            numbers["transform"] = raster.Transform;
            texts["crs"] = raster.Crs;
            numbers["values"] = [.. raster.Values.Select(value => factor * value)];
        }
        else
        {
            double[][] points = files.ReadTable(request, table => PointsFile.Read(table, 3), "type");
            numbers["x"] = points[0];
            numbers["y"] = points[1];
            numbers["z"] = points[2];
        }
    }

    /// <summary>A column's cells are there as text too, under "cells:" and its name.</summary>
    private void AddColumns(Table table)
    {
        for (int column = 0; column < table.Width; column++)
        {
            string title = table.Title(column);
            string name = title.Length > 0 && !numbers.ContainsKey(title) ? title : $"{column + 1}";
            numbers[name] = table.Numbers(column);
            texts[$"cells:{name}"] = string.Join('\n', table.Rows.Select(row => row[column]));
        }
    }
}

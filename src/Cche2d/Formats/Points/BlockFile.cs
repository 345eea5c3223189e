using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Points;

/// <summary>
/// Lines and polygons as blocks that each start with a count of their points. In Delft3D's .pol, .ldb and
/// .pli, a name comes before the counts of rows and columns. Surfer's .bln has a count and a flag.
/// </summary>
internal static class BlockFile
{
    /// <summary>Delft3D lifts the pen at a point with this x and y.</summary>
    private const double PenUp = 999.999;

    private static readonly string[] Extensions = [".pol", ".ldb", ".pli", ".pliz", ".spl", ".tek", ".bln"];

    /// <summary>
    /// Null if it is no such file. Without one of the extensions, every count must be right.
    /// </summary>
    public static List<Shape>? Read(TextFile file, double metresPerUnit)
    {
        bool hasNames = !Files.Has(file.Path, ".bln");

        // Titles may stand above the first block. A header makes the file a table.
        Row[] titles = [.. file.WordRows.TakeWhile(row => !NumberText.IsNumber(row[0]))];
        var rows = file.WordRows.Skip(titles.Length - (hasNames ? 1 : 0));
        Row[] top = [.. rows.Take(2)];
        bool startsWithCounts = top.Length == 2 && Count(top[hasNames ? 1 : 0], hasNames) is not null;
        if (!startsWithCounts || (hasNames && top[0].IsData) || titles.Any(title => title.HasKnownNames))
        {
            return null;
        }

        try
        {
            return ReadBlocks(file, new Queue<Row>(rows), hasNames, metresPerUnit);
        }
        catch (InputException) when (!Extensions.Any(extension => Files.Has(file.Path, extension)))
        {
            return null;
        }
    }

    private static int? Count(Row row, bool hasNames)
    {
        bool hasColumns =
            int.TryParse(row[1], out int columns)
            && (hasNames ? columns is >= 2 and < 20 : columns is 0 or 1);
        bool isCounts = hasNames ? hasColumns && row.Width == 2 : hasColumns || row.Width == 1;
        return isCounts && int.TryParse(row[0], out int count) && count > 0 ? count : null;
    }

    private static List<Shape> ReadBlocks(TextFile file, Queue<Row> lines, bool hasNames, double scale)
    {
        List<Shape> shapes = [];
        while (lines.TryDequeue(out var head))
        {
            var counts = hasNames && lines.Count > 0 ? lines.Dequeue() : head;
            int count = Count(counts, hasNames)
                ?? throw file.Error(counts.Line, "a block's count must be here. Check the one above");
            if (count > lines.Count)
            {
                throw file.Error(counts.Line, $"its count is {count} points, but only {lines.Count} follow");
            }

            Point[] points = [.. Enumerable.Range(0, count).Select(_ => ReadPoint(lines.Dequeue()))];
            Dictionary<string, object> names = hasNames
                ? new() { ["name"] = string.Join(' ', head.Cells) }
                : [];
            Range[] pieces = ShapeParts.BetweenBreaks(points);
            shapes.AddRange(pieces.Select(piece => new Shape(points[piece], null, names)));
        }

        return shapes.Count > 0 ? shapes : throw file.Error("its blocks hold no points");

        Point ReadPoint(Row row)
        {
            double x = file.Number(row, 0);
            double y = file.Number(row, 1);
            bool isBreak = (x == PenUp && y == PenUp) || NumberText.IsNoData(x) || NumberText.IsNoData(y);
            return isBreak ? new Point(double.NaN, double.NaN) : new Point(scale * x, scale * y);
        }
    }
}

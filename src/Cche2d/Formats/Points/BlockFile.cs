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
        var lines = Enumerable
            .Range(0, file.Lines.Count)
            .Select(n => new Row(n, file.Words(n)))
            .Where(row => row.Width > 0);
        Row[] top = [.. lines.Take(2)];
        bool startsWithCounts = top.Length == 2 && Count(top[hasNames ? 1 : 0], hasNames) is not null;
        if (!startsWithCounts || (hasNames && (top[0].IsData || TableHeader.HasKnownNames(top[0]))))
        {
            return null;
        }

        try
        {
            return ReadBlocks(file, new Queue<Row>(lines), hasNames, metresPerUnit);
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

    private static List<Shape> ReadBlocks(
        TextFile file,
        Queue<Row> lines,
        bool hasNames,
        double metresPerUnit
    )
    {
        List<Shape> shapes = [];
        while (lines.TryDequeue(out var head))
        {
            var counts = hasNames && lines.Count > 0 ? lines.Dequeue() : head;
            int count = Count(counts, hasNames)
                ?? throw file.Error(
                    counts.Line,
                    "a block must start here with the count of its points. Check the count above"
                );
            if (count > lines.Count)
            {
                throw file.Error(
                    counts.Line,
                    $"its count is {count} points, but only {lines.Count} lines follow"
                );
            }

            List<List<Point>> pieces =
            [
                [],
            ];
            foreach (var row in Enumerable.Range(0, count).Select(_ => lines.Dequeue()))
            {
                var point = new Point(file.Number(row.Line, row[0]), file.Number(row.Line, row[1]));
                if (
                    (point.X == PenUp && point.Y == PenUp)
                    || NumberText.IsNoData(point.X)
                    || NumberText.IsNoData(point.Y)
                )
                {
                    pieces.Add([]);
                    continue;
                }

                pieces[^1].Add(new Point(metresPerUnit * point.X, metresPerUnit * point.Y));
            }

            Dictionary<string, object> attributes = hasNames
                ? new() { ["name"] = string.Join(' ', head.Cells) }
                : [];
            shapes.AddRange(
                pieces
                    .Where(piece => piece.Count > 0)
                    .Select(piece => new Shape([.. piece], null, attributes))
            );
        }

        return shapes.Count > 0 ? shapes : throw file.Error("its blocks hold no points");
    }
}

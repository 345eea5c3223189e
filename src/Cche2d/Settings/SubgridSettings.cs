using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Settings;

/// <summary>Sub-grid terrain: an array of samples, or an ASCII grid.</summary>
internal static class SubgridSettings
{
    /// <summary>Null if there is none.</summary>
    public static FineBed? Read(
        Setting root,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays,
        FileSettings files
    )
    {
        var subgrid = root["subgrid"];
        if (subgrid.IsEmpty || subgrid.IsOff)
        {
            return null;
        }

        if (!subgrid.IsText)
        {
            subgrid.AllowKeys("bed", "samples");
        }

        var bed = subgrid.IsText ? subgrid : subgrid["bed"];
        int? samples = (int?)
            subgrid["samples"]
                .OptionalNumber($"a whole number from 2 to {FineBed.MostSamples}", IsSampleCount);
        return FileSettings.IsFile(bed)
            ? FromRaster(bed, files.ReadRaster(bed), mesh, samples)
            : FromArray(bed, MeshValues.ReadArray(bed, arrays), mesh, samples);
    }

    public static void RefuseMovingBed(Setting root)
    {
        if (!root["sediment"].IsEmpty && !root["sediment"].IsOff)
        {
            throw root["sediment"]
                .Error("cannot go with subgrid, whose terrain is fixed. Leave out one of the two");
        }
    }

    private static bool IsSampleCount(double count) =>
        double.IsInteger(count) && count is >= 2 and <= FineBed.MostSamples;

    private static FineBed FromArray(Setting bed, NamedArray array, Mesh mesh, int? given)
    {
        var (rows, columns) = mesh.Shape(Location.Cells);
        int samples = given ?? (int)(array.Rows / rows);
        if (
            !IsSampleCount(samples)
            || (array.Rows, array.Columns) != ((long)rows * samples, (long)columns * samples)
        )
        {
            throw bed.Error(
                $"has shape ({array.Rows}, {array.Columns}), but needs that of the cells, ({rows}, {columns}), "
                    + $"times the samples along a cell's side, from 2 to {FineBed.MostSamples}"
            );
        }

        return new FineBedBuilder("subgrid", mesh, samples, (row, column) =>
            array.Values[row * array.Columns + column]
        ).Build();
    }

    /// <summary>Each sample takes the pixel that holds it, so a crest keeps its height.</summary>
    private static FineBed FromRaster(Setting bed, Raster raster, Mesh mesh, int? given)
    {
        double[] transform = raster.Transform;
        Point topLeft = new(transform[2], transform[5]);
        Point pixel = new(transform[0], transform[4]);
        var extent = Extent.Of([
            topLeft,
            topLeft + new Point(raster.Columns * pixel.X, raster.Rows * pixel.Y),
        ]);
        if (!extent.Overlaps(Extent.Of(mesh)))
        {
            throw bed.Error($"misses the mesh: it spans {extent}, and the active cells {Extent.Of(mesh)}");
        }

        double longest = mesh.ActiveCells()
            .Select(cell => mesh.Corners(cell.Row, cell.Column))
            .Max(corners => Math.Max((corners[1] - corners[0]).Length, (corners[3] - corners[0]).Length));
        int samples = given
            ?? (int)Math.Clamp(Math.Ceiling(longest / pixel.X - 1e-6), 2, FineBed.MostSamples);
        return new FineBedBuilder("subgrid", mesh, samples, LevelAt).Build();

        double LevelAt(int fineRow, int fineColumn)
        {
            var (row, up) = Math.DivRem(fineRow, samples);
            var (column, along) = Math.DivRem(fineColumn, samples);
            double s = (along + 0.5) / samples;
            double t = (up + 0.5) / samples;
            Point south = (1 - s) * mesh.Node(row, column) + s * mesh.Node(row, column + 1);
            Point north = (1 - s) * mesh.Node(row + 1, column) + s * mesh.Node(row + 1, column + 1);
            Point offset = mesh.Origin - topLeft + (1 - t) * south + t * north;
            double x = Math.Floor(offset.X / pixel.X);
            double y = Math.Floor(offset.Y / pixel.Y);
            bool isInside = x >= 0 && x < raster.Columns && y >= 0 && y < raster.Rows;
            return isInside ? raster.Values[(int)y * raster.Columns + (int)x] : double.NaN;
        }
    }
}

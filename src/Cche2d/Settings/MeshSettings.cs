using Cche2d.Formats;
using Cche2d.Formats.Grids;
using Cche2d.Meshes;
using Cche2d.Meshes.Builders;

namespace Cche2d.Settings;

/// <summary>The one schema of a mesh: how its nodes are made or read, then its bed and its mask.</summary>
internal sealed class MeshSettings(
    Setting mesh,
    IReadOnlyDictionary<string, NamedArray> arrays,
    FileSettings files
)
{
    private static readonly string[] CommonKeys =
    [
        "type",
        "bed",
        "active",
        "mask",
        "keep",
        "mask_missing",
        "crs",
    ];

    public static Mesh Read(Setting mesh, IReadOnlyDictionary<string, NamedArray> arrays, string folder = "")
    {
        try
        {
            return new MeshSettings(mesh, arrays, new FileSettings(folder, [])).Build();
        }
        catch (InputException error) when (error.Setting is null)
        {
            throw new InputException(error.Message) { Setting = mesh.Path };
        }
    }

    private static bool IsPlace(Point point) => Math.Abs(point.X) < 1e10 && Math.Abs(point.Y) < 1e10;

    private Mesh Build()
    {
        var data = ReadNodes();
        var bed = mesh["bed"];
        var crs = mesh["crs"].OptionalText();
        if (FileSettings.IsFile(bed) && Files.Has((bed.IsText ? bed : bed["file"]).Text(), ".dep"))
        {
            data = data with
            {
                Bed = files.Read(bed, path => Delft3DFile.ReadBed(path, data.Rows, data.Columns)),
            };
        }
        else if (FileSettings.IsFile(bed))
        {
            var raster = files.ReadRaster(bed);
            data = data with { Bed = raster.Sample(data) };
            crs = crs ?? raster.Crs;
        }
        else if (!bed.IsEmpty)
        {
            data = data with
            {
                Bed =
                    bed.IsList || bed.IsObject
                        ? ReadArray(bed, data.Rows, data.Columns)
                        : [.. Enumerable.Repeat(bed.Number(), data.X.Length)],
            };
        }

        data = Mask(mesh["mask_missing"].Flag(false) ? data.WithoutMissing() : data);
        return new(data.Rows, data.Columns, data.X, data.Y, data.Bed, data.Active)
        {
            Crs = crs ?? "",
            Warnings = files.Warnings,
        };
    }

    private MeshData ReadNodes()
    {
        if (FileSettings.IsFile(mesh))
        {
            return files.Read(
                mesh,
                path => MeshFile.Read(path, FileSettings.Options(mesh), mesh["bed"].IsEmpty, files.Warnings),
                CommonKeys
            );
        }

        switch (mesh.Kind("rectangle", "channel", "between", "nodes", "file"))
        {
            case "rectangle":
                var (along, across) = ReadCells("length", "width");
                double length = Size(mesh["length"]);
                double width = Size(mesh["width"]);
                return MeshData.Of(across + 1, along + 1, (row, column) =>
                    new(
                        column == along ? length : column * (length / along),
                        row == across ? width : row * (width / across)
                    )
                );
            case "channel":
                (along, across) = ReadCells("centerline", "width", "refinement");
                var (points, kept) = ReadLine(mesh["centerline"]);
                double[] widths = mesh["width"].IsList
                    ? [.. mesh["width"].Items("").Select(Size)]
                    : [.. points.Select(_ => Size(mesh["width"]))];
                return widths.Length == points.Length
                    ? ChannelMesh.Build(
                        [.. kept.Select(n => points[n])],
                        [.. kept.Select(n => widths[n])],
                        along,
                        Spacing(across),
                        files.Warnings
                    )
                    : throw mesh["width"]
                        .Error($"has {widths.Length} values, but the centerline has {points.Length} points");
            case "between":
                (along, across) = ReadCells("left_bank", "right_bank", "refinement");
                return BankMesh.Build(
                    Bank(mesh["left_bank"]),
                    Bank(mesh["right_bank"]),
                    along,
                    Spacing(across)
                );
            case "nodes":
                mesh.AllowKeys(["x", "y", .. CommonKeys]);
                var x = MeshValues.ReadArray(mesh["x"], arrays);
                Mesh.CheckSize(x.Rows, x.Columns);
                return new(
                    (int)x.Rows,
                    (int)x.Columns,
                    x.Values,
                    ReadArray(mesh["y"], x.Rows, x.Columns),
                    new double[x.Values.Length]
                );
            default:
                throw mesh["file"].Expected("a path");
        }

        static double Size(Setting size) =>
            size.Number("positive, in metres", metres => metres is > 0 and < 1e10);

        Point[] Bank(Setting bank) =>
            ReadLine(bank) is var (all, distinct) ? [.. distinct.Select(n => all[n])] : [];
    }

    private (int Along, int Across) ReadCells(params string[] keys)
    {
        const string What = "two whole numbers from 1: the cells along and across";
        mesh.AllowKeys(["cells", .. keys, .. CommonKeys]);
        if (!mesh["cells"].IsList || mesh["cells"].Items("") is not [var first, var second])
        {
            throw mesh["cells"].Expected(What);
        }

        long along = Count(first);
        long across = Count(second);
        Mesh.CheckSize(across + 1, along + 1);
        return ((int)along, (int)across);

        static long Count(Setting count) =>
            (long)count.Number("a whole number from 1", n => double.IsInteger(n) && n is >= 1 and < 1e18);
    }

    private double[] Spacing(int across) =>
        Curve.Spacing(
            across,
            mesh["refinement"].OptionalNumber("from 1 to 100", ratio => ratio is >= 1 and <= 100) ?? 1
        );

    /// <summary>Its points, and which of them differ from the one before.</summary>
    private (Point[] Points, int[] Distinct) ReadLine(Setting line)
    {
        const string What = "at least two different points (x, y), in metres";
        var points = files.ReadPoints(line, 2, What);
        int[] distinct =
        [
            .. Enumerable
                .Range(0, points.Length)
                .Where(n => n == 0 || (points[n] - points[n - 1]).Length > 1e-6),
        ];
        return distinct.Length > 1 && points.All(IsPlace) ? (points, distinct) : throw line.Expected(What);
    }

    private double[] ReadArray(Setting setting, long rows, long columns) =>
        MeshValues.ReadArray(setting, arrays) is var array && (array.Rows, array.Columns) == (rows, columns)
            ? array.Values
            : throw setting.Error(
                $"has shape ({array.Rows}, {array.Columns}), but needs ({rows}, {columns})"
            );

    /// <summary>A polygon takes the cells whose centres it holds.</summary>
    private MeshData Mask(MeshData data)
    {
        double[]? active = mesh["active"].IsEmpty
            ? null
            : ReadArray(mesh["active"], data.Rows - 1, data.Columns - 1);
        if (Array.FindIndex(active ?? [], double.IsNaN) is >= 0 and var cell)
        {
            throw mesh["active"]
                .Error($"is NaN at row {cell / (data.Columns - 1)}, column {cell % (data.Columns - 1)}");
        }

        Polygon[] masked = Polygons(mesh["mask"]);
        Polygon[] kept = Polygons(mesh["keep"]);
        return active is null && masked.Length + kept.Length == 0
            ? data
            : data.Keep(
                (row, column) =>
                    active?[row * (data.Columns - 1) + column] != 0
                    && !Holds(masked, row, column)
                    && (kept.Length == 0 || Holds(kept, row, column))
            );

        bool Holds(Polygon[] polygons, int row, int column) =>
            polygons.Any(polygon => polygon.Contains(data.Centre(row, column)));
    }

    private Polygon[] Polygons(Setting list) =>
        list.IsEmpty
            ? []
            :
            [
                .. list.Items("a list of polygons")
                    .Select(polygon => new Polygon(
                        files.ReadPoints(polygon, 3, "a polygon of at least three points (x, y)")
                    )),
            ];
}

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

    private static double ReadSize(Setting size) =>
        size.Number("positive, in metres", metres => metres is > 0 and < 1e10);

    /// <summary>A number is a code of the EPSG.</summary>
    private static string? ReadCrs(Setting crs) =>
        crs.IsEmpty || crs.IsText
            ? crs.OptionalText()
            : $"EPSG:{crs.Number("text, or an EPSG code", code => double.IsInteger(code) && code is > 0 and < 1e9)}";

    private Mesh Build()
    {
        var data = ReadNodes();
        var bed = mesh["bed"];
        var crs = ReadCrs(mesh["crs"]);

        // A bed that is only a path has the unit that was given with the mesh's file.
        var bedOptions = FileSettings.Options(bed.IsText ? mesh : bed);
        if (FileSettings.IsFile(bed) && Files.Has((bed.IsText ? bed : bed["file"]).Text(), ".dep"))
        {
            data = files.Read(bed, path => Delft3DFile.WithBed(data, path, bedOptions));
        }
        else if (FileSettings.IsFile(bed))
        {
            var raster = files.ReadRaster(bed, options: bedOptions);
            data = data with { Bed = raster.Sample(data.Nodes) };
            crs ??= raster.Crs;
        }
        else if (bed.IsList || bed.IsObject)
        {
            data = data with { Bed = ReadArray(bed, data.Rows, data.Columns) };
        }
        else if (!bed.IsEmpty)
        {
            data = data with { Bed = [.. Enumerable.Repeat(bed.Number(), data.X.Length)] };
        }

        data = Mask(mesh["mask_missing"].Flag(false) ? data.WithoutMissing() : data);
        return new Mesh(data.Rows, data.Columns, data.X, data.Y, data.Bed, data.Active)
        {
            Crs = crs ?? "",
            Warnings = files.Warnings,
        };
    }

    private MeshData ReadNodes()
    {
        if (FileSettings.IsFile(mesh))
        {
            return files.Read(mesh, ReadFile, CommonKeys);
        }

        return mesh.Kind("rectangle", "channel", "between", "nodes", "file") switch
        {
            "rectangle" => ReadRectangle(),
            "channel" => ReadChannel(),
            "between" => ReadBetweenBanks(),
            "nodes" => ReadGivenNodes(),
            _ => throw mesh["file"].Expected("a path"),
        };
    }

    private MeshData ReadFile(string path) =>
        MeshFile.Read(path, FileSettings.Options(mesh), mesh["bed"].IsEmpty, files.Warnings);

    private MeshData ReadRectangle()
    {
        var (along, across) = ReadCells("length", "width");
        double length = ReadSize(mesh["length"]);
        double width = ReadSize(mesh["width"]);
        return MeshData.Of(across + 1, along + 1, NodeAt);

        Point NodeAt(int row, int column)
        {
            double x = column == along ? length : column * (length / along);
            double y = row == across ? width : row * (width / across);
            return new Point(x, y);
        }
    }

    private MeshData ReadChannel()
    {
        var (along, across) = ReadCells("centerline", "width", "refinement");
        var (points, distinct) = ReadLine(mesh["centerline"]);
        var width = mesh["width"];
        double[] widths = width.IsList
            ? [.. width.Items("").Select(ReadSize)]
            : [.. points.Select(_ => ReadSize(width))];
        if (widths.Length != points.Length)
        {
            throw width.Error($"has {widths.Length} values, but the centerline has {points.Length} points");
        }

        Point[] centerline = [.. distinct.Select(n => points[n])];
        double[] distinctWidths = [.. distinct.Select(n => widths[n])];
        return ChannelMesh.Build(centerline, distinctWidths, along, Spacing(across), files.Warnings);
    }

    private MeshData ReadBetweenBanks()
    {
        var (along, across) = ReadCells("left_bank", "right_bank", "refinement");
        var left = ReadBank(mesh["left_bank"]);
        var right = ReadBank(mesh["right_bank"]);
        return BankMesh.Build(left, right, along, Spacing(across));
    }

    private MeshData ReadGivenNodes()
    {
        mesh.AllowKeys(["x", "y", .. CommonKeys]);
        var x = MeshValues.ReadArray(mesh["x"], arrays);
        Mesh.CheckSize(x.Rows, x.Columns);
        double[] y = ReadArray(mesh["y"], x.Rows, x.Columns);
        double[] levelBed = new double[x.Values.Length];
        return new MeshData((int)x.Rows, (int)x.Columns, x.Values, y, levelBed);
    }

    private Point[] ReadBank(Setting bank)
    {
        var (points, distinct) = ReadLine(bank);
        return [.. distinct.Select(n => points[n])];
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

    private double[] Spacing(int across)
    {
        var refinement = mesh["refinement"];
        double? ratio = refinement.OptionalNumber("from 1 to 100", value => value is >= 1 and <= 100);
        return Curve.Spacing(across, ratio ?? 1);
    }

    /// <summary>Its points, and which of them differ from the one before.</summary>
    private (Point[] Points, int[] Distinct) ReadLine(Setting line)
    {
        const string What = "at least two different points (x, y), in metres";
        var points = files.ReadPoints(line, least: 2, What);
        int[] distinct = [.. Enumerable.Range(0, points.Length).Where(IsDistinct)];
        if (distinct.Length < 2 || !points.All(IsPlace))
        {
            throw line.Expected(What);
        }

        return (points, distinct);

        bool IsDistinct(int n) => n == 0 || (points[n] - points[n - 1]).Length > 1e-6;
    }

    private double[] ReadArray(Setting setting, long rows, long columns)
    {
        var array = MeshValues.ReadArray(setting, arrays);
        if ((array.Rows, array.Columns) != (rows, columns))
        {
            throw setting.Error($"has shape ({array.Rows}, {array.Columns}), but needs ({rows}, {columns})");
        }

        return array.Values;
    }

    /// <summary>A polygon takes the cells whose centres it holds.</summary>
    private MeshData Mask(MeshData data)
    {
        int cellColumns = data.Columns - 1;
        double[]? active = mesh["active"].IsEmpty
            ? null
            : ReadArray(mesh["active"], data.Rows - 1, cellColumns);
        int undefined = Array.FindIndex(active ?? [], double.IsNaN);
        if (undefined >= 0)
        {
            throw mesh["active"]
                .Error($"is NaN at row {undefined / cellColumns}, column {undefined % cellColumns}");
        }

        bool[]? masked = Covered(mesh["mask"], data);
        bool[]? kept = Covered(mesh["keep"], data);
        bool keepsAll = active is null && masked is null && kept is null;
        return keepsAll ? data : data.Keep((row, column) => IsKept(row * cellColumns + column));

        bool IsKept(int cell) => active?[cell] != 0 && masked?[cell] != true && kept?[cell] != false;
    }

    /// <summary>Null if the list has no polygon.</summary>
    private bool[]? Covered(Setting list, MeshData data)
    {
        var items = list.IsEmpty ? [] : list.Items("a list of polygons");
        Polygon[] polygons = [.. items.SelectMany(files.ReadPolygons)];
        return polygons.Length > 0 ? data.Covered(polygons) : null;
    }
}

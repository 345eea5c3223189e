using Cche2d.Meshes;
using Cche2d.Settings;
using Cche2d.Simulation;

namespace Cche2d.Tests;

internal static class TestMeshes
{
    /// <summary>One of each kind, as a setting, for a valley of at least 400 by 160 m.</summary>
    public const string Structures = """
        "structures": [
         {"type": "weir", "line": [[100, 0], [160, 160]], "crest": 0.8,
          "breach": {"at": [130, 80], "bottom": 0.3, "start": 1}},
         {"type": "bridge", "line": [[250, 0], [250, 160]], "soffit": 0.9, "deck": 1},
         {"type": "gate", "line": [[320, 0], [320, 160]], "sill": 0.3, "opening": 0.4},
         {"type": "culvert", "inlet": [200, 50], "outlet": [80, 100], "diameter": 1},
         {"type": "pump", "inlet": [300, 60], "outlet": [50, 90], "q": 1, "on": 0.9, "off": 0.8}],
        """;

    /// <summary>
    /// The unit square, smoothly warped and stretched inside, with nodes also moved at random by a share of a
    /// cell.
    /// </summary>
    public static Mesh Warped(int cells, double jitter = 0, int handedness = 1)
    {
        var random = new Random(1);
        return Map(cells, cells, Place);

        Point Place(double s, double t)
        {
            double x = s + 0.08 * Math.Sin(Math.PI * s) * Math.Cos(4 * t) + Jitter();
            double y = t + 0.08 * Math.Sin(Math.PI * t) * Math.Sin(5 * s + 1) + Jitter();
            return new Point(x, handedness * y);
        }

        double Jitter() => jitter * (random.NextDouble() - 0.5) / cells;
    }

    public static Mesh Map(
        int along,
        int across,
        Func<double, double, Point> place,
        Func<Point, double>? bed = null
    )
    {
        var places =
            from row in Enumerable.Range(0, across + 1)
            from column in Enumerable.Range(0, along + 1)
            select place((double)column / along, (double)row / across);
        Point[] nodes = [.. places];
        double[] x = [.. nodes.Select(node => node.X)];
        double[] y = [.. nodes.Select(node => node.Y)];
        double[] z = [.. nodes.Select(bed ?? (_ => 0))];
        return new Mesh(across + 1, along + 1, x, y, z);
    }

    public static Model NewModel(Mesh mesh, string json) =>
        Model.Create(mesh, json, new Dictionary<string, NamedArray>());

    /// <summary>
    /// The nodes at least <paramref name="margin"/> from the rim, with their indices and places.
    /// </summary>
    public static IEnumerable<(nint K, Point Place)> Nodes(Geometry geometry, int margin = 0) =>
        from row in Enumerable.Range(margin, geometry.Mesh.Rows - 2 * margin)
        from column in Enumerable.Range(margin, geometry.Mesh.Columns - 2 * margin)
        select (geometry.Layout.Index(row, column), geometry.Mesh.Origin + geometry.Mesh.Node(row, column));

    public static IEnumerable<(nint K, Point Place)> Cells(Geometry geometry) =>
        from row in Enumerable.Range(0, geometry.Mesh.Rows - 1)
        from column in Enumerable.Range(0, geometry.Mesh.Columns - 1)
        select (geometry.Layout.Index(row, column), geometry.Mesh.Origin + geometry.Mesh.Centre(row, column));

    public static Field Fill(
        Field field,
        IEnumerable<(nint K, Point Place)> places,
        Func<Point, double> value
    )
    {
        foreach (var (k, place) in places)
        {
            field.At(k) = value(place);
        }

        return field;
    }
}

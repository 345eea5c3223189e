using Cche2d.Formats.Points;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>Reads and writes meshes, in the format that the extension names.</summary>
internal static class MeshFile
{
    /// <param name="findsBed">Whether a .grd takes its bed from the .dep beside it.</param>
    public static MeshData Read(string path, TableOptions options, bool findsBed, List<string> warnings)
    {
        bool isGeo = Files.Has(path, ".geo");
        if (!isGeo && !Files.Has(path, ".grd"))
        {
            return NodeTable.Read(new Table(path, options, warnings));
        }

        var mesh = isGeo ? GeoFile.Read(path) : Delft3DFile.Read(path);
        double scale = Units.Factor(options.XyUnit, Quantity.Length, "xy_unit");
        double factor =
            Units.Factor(options.Unit, Quantity.Length, "unit") * (options.IsPositiveDown == true ? -1 : 1);
        Coordinates.CheckFeet(path, Units.Find(options.Unit ?? ""), options);
        mesh = mesh with
        {
            X = Scaled(mesh.X, scale),
            Y = Scaled(mesh.Y, scale),
            Bed = Scaled(mesh.Bed, factor),
        };
        if (isGeo || !findsBed)
        {
            return mesh;
        }

        string depths = Files.Beside(path, "dep")
            ?? throw new InputException(
                $"{path} has no .dep file beside it. Give bed=, such as a path or 0."
            );
        return Delft3DFile.WithBed(mesh, depths, options);

        static double[] Scaled(double[] values, double by) => Array.ConvertAll(values, value => by * value);
    }

    public static void Write(string path, MeshData mesh)
    {
        bool isGeo = Files.Has(path, ".geo");
        if (!isGeo && !Files.Has(path, ".csv"))
        {
            throw new InputException($"Cannot write {path}: a mesh is saved as .geo or .csv.");
        }

        Action<TextWriter, MeshData> write = isGeo ? GeoFile.Write : NodeTable.Write;
        Files.WriteAtomically(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer, mesh);
        });
    }
}

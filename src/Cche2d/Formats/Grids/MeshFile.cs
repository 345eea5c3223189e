using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>Reads and writes meshes, in the format that the extension names.</summary>
internal static class MeshFile
{
    /// <param name="findsBed">Whether a .grd takes its bed from the .dep beside it.</param>
    public static MeshData Read(string path, TableOptions options, bool findsBed, List<string> warnings)
    {
        if (Files.Has(path, ".geo"))
        {
            return GeoFile.Read(path);
        }

        if (Files.Has(path, ".grd"))
        {
            var mesh = Delft3DFile.Read(path);
            return findsBed ? WithBedBeside(mesh, path, warnings) : mesh;
        }

        return NodeTable.Read(new Table(path, options, warnings));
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

    private static MeshData WithBedBeside(MeshData mesh, string path, List<string> warnings)
    {
        string[] candidates = [Path.ChangeExtension(path, "dep"), Path.ChangeExtension(path, "DEP")];
        string? depthPath = Array.Find(candidates, File.Exists);
        if (depthPath is null)
        {
            warnings.Add(
                $"{path} has no .dep file beside it, so its bed is level at 0. Give bed= to set it."
            );
            return mesh;
        }

        double[] bed = Delft3DFile.ReadBed(depthPath, mesh.Rows, mesh.Columns);
        return mesh with { Bed = bed };
    }
}

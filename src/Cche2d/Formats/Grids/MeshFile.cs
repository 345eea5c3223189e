using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>Reads and writes meshes, in the format that the extension names.</summary>
internal static class MeshFile
{
    /// <param name="findsBed">Whether a .grd takes its bed from the .dep beside it.</param>
    public static MeshData Read(string path, TableOptions options, bool findsBed, List<string> warnings)
    {
        if (!Files.Has(path, ".grd"))
        {
            return Files.Has(path, ".geo")
                ? GeoFile.Read(path)
                : NodeTable.Read(new Table(path, options, warnings));
        }

        var mesh = Delft3DFile.Read(path);
        string? depths = Array.Find(
            [Path.ChangeExtension(path, "dep"), Path.ChangeExtension(path, "DEP")],
            File.Exists
        );
        if (findsBed && depths is null)
        {
            warnings.Add(
                $"{path} has no .dep file beside it, so its bed is level at 0. Give bed= to set it."
            );
        }

        return findsBed && depths is not null
            ? mesh with
            {
                Bed = Delft3DFile.ReadBed(depths, mesh.Rows, mesh.Columns),
            }
            : mesh;
    }

    public static void Write(string path, MeshData mesh)
    {
        Action<TextWriter, MeshData> write =
            Files.Has(path, ".geo") ? GeoFile.Write
            : Files.Has(path, ".csv") ? NodeTable.Write
            : throw new InputException($"Cannot write {path}: a mesh is saved as .geo or .csv.");
        Files.WriteAtomically(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer, mesh);
        });
    }
}

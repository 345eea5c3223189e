using Cche2d.Meshes;
using Cche2d.Meshes.Lines;

namespace Cche2d.Settings;

/// <summary>Where water comes into the mesh other than through its boundaries.</summary>
internal static class SourcePlace
{
    public static Setting[] Items(Setting list) => list.IsEmpty ? [] : list.Items("a list of sources");

    /// <summary>
    /// Those whose centres lie in a polygon; or else the one that holds the point, or the middle of a small
    /// polygon.
    /// </summary>
    public static Cell[] Cells(Setting where, Mesh mesh)
    {
        bool isPolygon = where.Items("a point (x, y) or a polygon [(x, y), …]") is [{ IsList: true }, ..];
        var polygon = isPolygon ? where.Polygon() : null;
        Cell[] cells = polygon is null ? [] : [.. mesh.Locator.Within(polygon)];
        if (cells.Length > 0)
        {
            return cells;
        }

        var place = mesh.Locator.Find(polygon?.Middle ?? where.Point())
            ?? throw where.Error("lies in no active cell of the mesh");
        return [new Cell(place.Row, place.Column)];
    }

    /// <summary>The settings are read only as far as the cells are asked for.</summary>
    public static InnerWater ReadAll(Setting root, Mesh mesh, IReadOnlyDictionary<string, NamedArray> arrays)
    {
        return new InnerWater(
            Sources: Items(root["sources"]).SelectMany(source => Cells(source["where"], mesh)),
            Supplied: Rains(root["rain"]) ? mesh.ActiveCells() : Above("source", _ => 0),
            Pools: Above("surface", mesh.MeanBed).Concat(Above("depth", _ => 0))
        );

        IEnumerable<Cell> Above(string key, Func<Cell, double> least) =>
            from setting in new[] { root[key] }
            where !setting.IsEmpty
            let values = MeshValues.Read(setting, mesh, arrays, Location.Cells)
            from cell in mesh.ActiveCells()
            where values.AtCell(mesh, cell.Row, cell.Column) > least(cell)
            select cell;
    }

    private static bool Rains(Setting rain) => rain.IsObject || (rain.IsNumber && rain.Number() > 0);
}

using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>The cross-sections of the river behind an opening, as cells, from there inwards.</summary>
internal static class SurveyLines
{
    /// <param name="most">How many there may be; others between them are left out.</param>
    public static nint[][] Behind(Geometry geometry, BoundaryEdge[] edges, int most)
    {
        var layout = geometry.Layout;
        var rim = edges[0];
        bool areColumns = rim.Family.Edges == geometry.Xi;
        int count = (areColumns ? layout.Columns : layout.Rows) - 1;
        int first = rim.Inwards > 0 ? 0 : count - 1;
        if (!edges.All(edge => edge.Step == rim.Step && LineOf(edge.Cell) == first))
        {
            var rings = Rings(geometry, edges).ToArray();
            return [.. rings.Where((_, n) => n % Layout.Ceiling(rings.Length, most) == 0)];
        }

        // Behind a side of the mesh, they are its own lines.
        int spacing = Layout.Ceiling(count, most);
        var byLine = geometry
            .ActiveCells()
            .Where(cell => Math.Abs(LineOf(cell) - first) % spacing == 0)
            .ToLookup(LineOf);
        var lines = Enumerable
            .Range(0, most)
            .Select(n => byLine[first + rim.Inwards * n * spacing].ToArray());
        return [.. lines.TakeWhile(line => line.Length > 0)];

        int LineOf(nint cell) => areColumns ? layout.Locate(cell).Column : layout.Locate(cell).Row;
    }

    /// <summary>The cells that are equally many steps from the opening.</summary>
    private static IEnumerable<nint[]> Rings(Geometry geometry, BoundaryEdge[] edges)
    {
        HashSet<nint> seen = [];
        nint[] steps = [1, -1, geometry.Stride, -geometry.Stride];
        nint[] ring = [.. edges.Select(edge => edge.Cell).Where(seen.Add)];
        while (ring.Length > 0)
        {
            yield return ring;
            var neighbours = ring.SelectMany(cell => steps.Select(step => cell + step));
            ring = [.. neighbours.Where(cell => geometry.CellArea.At(cell) > 0 && seen.Add(cell))];
        }
    }
}

namespace Cche2d.Meshes.Lines;

/// <summary>An edge between two active cells, which stands for a piece of a line.</summary>
/// <param name="Edge">As seen from the cell on the line's left.</param>
/// <param name="Start">Where its piece starts, counting only the line within the mesh (m).</param>
/// <param name="Length">Of its piece (m).</param>
internal readonly record struct LinePiece(LineEdge Edge, double Start, double Length)
{
    /// <summary>Says which edge it is, from whichever side it is seen.</summary>
    public (int Row, int Column, bool AlongRow) Place =>
        (
            Edge.Cell.Row + (Edge.Side == Side.North ? 1 : 0),
            Edge.Cell.Column + (Edge.Side == Side.East ? 1 : 0),
            Edge.Side is Side.North or Side.South
        );
}

/// <summary>Shares the true length of a line among the staircase of edges that stands for it.</summary>
internal static class SnappedLine
{
    /// <summary>The length within the mesh is measured at this many points, or more.</summary>
    private const int LeastSamples = 4000;

    /// <summary>In order along the line; none if it passes between no two active cells.</summary>
    public static LinePiece[] Pieces(Mesh mesh, Polyline line)
    {
        var found = LineEdges.Find(mesh, line);
        LineEdge[] edges = [.. found.Where(edge => edge.Meeting.IsFromLeft && mesh.IsActive(edge.Outside))];
        if (edges.Length == 0)
        {
            return [];
        }

        // An edge that lies nearly across the line keeps some length.
        double[] widths = [.. edges.Select(edge => Math.Max(Projected(mesh, edge), 1e-3 * Size(mesh, edge)))];
        double scale = LengthBeside(mesh, line, edges) / widths.Sum();
        var pieces = new LinePiece[edges.Length];
        double start = 0;
        for (int n = 0; n < edges.Length; n++)
        {
            pieces[n] = new LinePiece(edges[n], start, scale * widths[n]);
            start += pieces[n].Length;
        }

        return pieces;
    }

    /// <summary>The edge's length along the line (m).</summary>
    private static double Projected(Mesh mesh, LineEdge edge)
    {
        var (row, column, alongRow) = new LinePiece(edge, 0, 0).Place;
        Point side =
            (alongRow ? mesh.Node(row, column + 1) : mesh.Node(row + 1, column)) - mesh.Node(row, column);
        return Math.Abs(side.Cross(edge.Meeting.Left));
    }

    /// <summary>The longer diagonal of its cell (m).</summary>
    private static double Size(Mesh mesh, LineEdge edge)
    {
        var corners = mesh.Corners(edge.Cell.Row, edge.Cell.Column);
        return Math.Max((corners[2] - corners[0]).Length, (corners[3] - corners[1]).Length);
    }

    /// <summary>Of the line where it is within the mesh, and within a cell of some edge (m).</summary>
    private static double LengthBeside(Mesh mesh, Polyline line, LineEdge[] edges)
    {
        double[] stations = [.. edges.Select(edge => edge.Meeting.Station)];
        double[] sizes = [.. edges.Select(edge => Size(mesh, edge))];
        double first = Math.Clamp(stations[0] - sizes[0], 0, line.Length);
        double last = Math.Min(stations[^1] + sizes[^1], line.Length);
        int samples = LeastSamples + 8 * edges.Length;
        double spacing = (last - first) / samples;
        var middles = Enumerable.Range(0, samples).Select(n => first + (n + 0.5) * spacing);
        var holder = new Quad(mesh, edges[0].Cell);
        return spacing * middles.Count(station => IsBeside(station) && IsInMesh(line.At(station)));

        // Most points lie in the cell of the one before.
        bool IsInMesh(Point point)
        {
            if (holder.Contains(point - mesh.Origin))
            {
                return true;
            }

            if (mesh.Locator.Find(point) is not { } place)
            {
                return false;
            }

            holder = new Quad(mesh, new Cell(place.Row, place.Column));
            return true;
        }

        bool IsBeside(double station)
        {
            int found = Array.BinarySearch(stations, station);
            int after = Math.Min(found >= 0 ? found : ~found, edges.Length - 1);
            int before = Math.Max(after - 1, 0);
            return Math.Abs(stations[after] - station) < sizes[after]
                || Math.Abs(stations[before] - station) < sizes[before];
        }
    }
}

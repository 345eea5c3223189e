namespace Cche2d.Meshes.Lines;

/// <summary>A side of an active cell that faces a line.</summary>
/// <param name="Touches">
/// Whether the line passes between its centre and the next, be that active or not.
/// </param>
internal readonly record struct LineEdge(Cell Cell, Side Side, Meeting Meeting, bool Touches)
{
    public Cell Outside => Cell.Beyond(Side);

    /// <summary>The line's unit normal, towards the cell.</summary>
    public Point Facing => (Meeting.IsFromLeft ? 1 : -1) * Meeting.Left;
}

/// <summary>
/// Snaps a line to the staircase of edges that is nearest to it: those that it passes between two cell
/// centres. An edge between active cells is found from both.
/// </summary>
internal static class LineEdges
{
    /// <summary>A line may lie this many cells outside the active area.</summary>
    private const int Reach = 3;

    /// <summary>
    /// The cosine of the most that an edge may be turned from a line which lies further out.
    /// </summary>
    private const double LeastAlignment = 0.5;

    /// <summary>
    /// In order along the line. One that is too short to pass between two centres is drawn out.
    /// </summary>
    public static LineEdge[] Find(Mesh mesh, Polyline line)
    {
        Cell[] near = CellsNear(mesh, line);
        LineEdge[] edges = FindExactly(mesh, line, near);
        if (edges.Length > 0 || near.Length == 0)
        {
            return edges;
        }

        Point middle = 0.5 * (line.Extent.Low + line.Extent.High) - mesh.Origin;
        var nearest = near.MinBy(cell => (mesh.Centre(cell.Row, cell.Column) - middle).Length);
        var corners = mesh.Corners(nearest.Row, nearest.Column);
        var longer = line.Lengthened(0.4 * (corners[2] - corners[0]).Length);
        return FindExactly(mesh, longer, CellsNear(mesh, longer));
    }

    /// <summary>
    /// In row order, all that can have an edge: those within reach, and their neighbours, which may be far
    /// smaller.
    /// </summary>
    private static Cell[] CellsNear(Mesh mesh, Polyline line)
    {
        var reached = mesh.Locator.Near(box => line.Crosses(box.Grown(Reach * box.Size)));
        var withNeighbours = reached.SelectMany(cell => Cell.Sides.Select(cell.Beyond).Append(cell));
        return [.. withNeighbours.Where(mesh.IsActive).Distinct().OrderBy(mesh.IndexOf)];
    }

    private static LineEdge[] FindExactly(Mesh mesh, Polyline line, Cell[] near)
    {
        List<LineEdge> edges = [];
        foreach (var cell in near)
        {
            foreach (var side in Cell.Sides)
            {
                var between = Between(mesh, line, cell, cell.Beyond(side));
                var meeting = mesh.IsActive(cell.Beyond(side)) ? between : Probe(mesh, line, cell, side);
                if (meeting is not null)
                {
                    edges.Add(new LineEdge(cell, side, meeting.Value, Touches: between is not null));
                }
            }
        }

        return [.. edges.OrderBy(edge => edge.Meeting.Station)];
    }

    private static Meeting? Between(Mesh mesh, Polyline line, Cell cell, Cell next)
    {
        bool exists =
            next.Row >= 0 && next.Row < mesh.Rows - 1 && next.Column >= 0 && next.Column < mesh.Columns - 1;
        Point centre = mesh.Origin + mesh.Centre(cell.Row, cell.Column);
        return exists ? line.Meet(centre, mesh.Origin + mesh.Centre(next.Row, next.Column)) : null;
    }

    /// <summary>Outwards through a side on the rim.</summary>
    private static Meeting? Probe(Mesh mesh, Polyline line, Cell cell, Side side)
    {
        Point centre = mesh.Origin + mesh.Centre(cell.Row, cell.Column);
        Cell next = cell.Beyond(side);
        int reach = 1;
        for (next = next.Beyond(side); reach < Reach && !mesh.IsActive(next); next = next.Beyond(side))
        {
            reach++;
        }

        Point step = 2 * (mesh.Origin + Middle(mesh, cell, side) - centre);
        if (line.Meet(centre, centre + (1 + 1e-6) * step) is { } near)
        {
            return near;
        }

        var far = line.Meet(centre, centre + reach * step);
        return far is { } found && Math.Abs(found.Left.Dot(step.Unit)) > LeastAlignment ? far : null;
    }

    private static Point Middle(Mesh mesh, Cell cell, Side side)
    {
        int row = cell.Row + (side == Side.North ? 1 : 0);
        int column = cell.Column + (side == Side.East ? 1 : 0);
        Point end = side is Side.West or Side.East ? mesh.Node(row + 1, column) : mesh.Node(row, column + 1);
        return 0.5 * (mesh.Node(row, column) + end);
    }
}

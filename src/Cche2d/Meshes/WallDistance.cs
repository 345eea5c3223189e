namespace Cche2d.Meshes;

/// <summary>An edge that is a wall, between two nodes.</summary>
internal readonly record struct WallPiece(Point Start, Point End, nint StartNode, nint EndNode)
{
    public double DistanceTo(Point point)
    {
        Point along = End - Start;
        Point offset = point - Start;
        return (offset - Math.Clamp(offset.Dot(along) / along.Dot(along), 0, 1) * along).Length;
    }
}

/// <summary>
/// The straight distance from each node to the nearest wall. In sweeps from each corner of the mesh, a
/// node takes its neighbours' nearest piece of wall and follows that wall while it comes closer. So the
/// cost is linear in the size of the mesh.
/// </summary>
internal static class WallDistance
{
    public static void Fill(Field distance, Geometry geometry, List<WallPiece> walls)
    {
        var mesh = geometry.Mesh;
        var layout = geometry.Layout;
        var atNode = Enumerable
            .Range(0, 2 * walls.Count)
            .ToLookup(n => n % 2 == 0 ? walls[n / 2].StartNode : walls[n / 2].EndNode, n => n / 2);
        int[][] adjoining = [.. walls.Select(Adjoining)];
        int[] nearest = new int[mesh.NodeCount];
        Array.Fill(nearest, -1);
        distance.Slice(0, layout.Rows * layout.Stride).Fill(1e30);
        foreach (var node in atNode)
        {
            var (row, column) = layout.Locate(node.Key);
            Offer(row, column, node.First());
        }

        foreach (var (up, right) in new[] { (1, 1), (-1, -1), (1, -1), (-1, 1) })
        {
            int firstRow = up > 0 ? 0 : mesh.Rows - 1;
            int firstColumn = right > 0 ? 0 : mesh.Columns - 1;
            for (int row = firstRow; (uint)row < mesh.Rows; row += up)
            {
                for (int column = firstColumn; (uint)column < mesh.Columns; column += right)
                {
                    if (geometry.NodeArea.At(layout.Index(row, column)) > 0)
                    {
                        Offer(row, column, NearestOf(row - up, column));
                        Offer(row, column, NearestOf(row, column - right));
                    }
                }
            }
        }

        int[] Adjoining(WallPiece wall, int index) =>
            [.. atNode[wall.StartNode].Concat(atNode[wall.EndNode]).Where(other => other != index)];

        int NearestOf(int row, int column) =>
            (uint)row < mesh.Rows && (uint)column < mesh.Columns ? nearest[row * mesh.Columns + column] : -1;

        void Offer(int row, int column, int wall)
        {
            if (wall < 0 || wall == NearestOf(row, column))
            {
                return;
            }

            var place = mesh.Node(row, column);
            double length = walls[wall].DistanceTo(place);
            int previous = -1;
            while (wall != previous)
            {
                previous = wall;
                foreach (int next in adjoining[previous])
                {
                    double nextLength = walls[next].DistanceTo(place);
                    if (nextLength < length)
                    {
                        wall = next;
                        length = nextLength;
                    }
                }
            }

            if (length < distance.At(layout.Index(row, column)))
            {
                distance.At(layout.Index(row, column)) = length;
                nearest[row * mesh.Columns + column] = wall;
            }
        }
    }
}

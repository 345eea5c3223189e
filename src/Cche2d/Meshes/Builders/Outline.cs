namespace Cche2d.Meshes.Builders;

/// <summary>The rim of a mesh.</summary>
internal static class Outline
{
    /// <summary>A place where it crosses itself, as when two reaches of a river overlap.</summary>
    public static Point? FindCrossing(MeshData mesh)
    {
        int[] nodes =
        [
            .. Enumerable.Range(0, mesh.Columns),
            .. Enumerable.Range(0, mesh.Columns).Select(column => mesh.X.Length - 1 - column),
            0,
        ];
        Point[] rim = [.. nodes.Select(node => new Point(mesh.X[node], mesh.Y[node]))];

        // With the sides in order along the longer axis, each need be tested only against the next few.
        bool isLongerInX = mesh.X.Max() - mesh.X.Min() >= mesh.Y.Max() - mesh.Y.Min();
        Side[] sides = [.. rim.Zip(rim.Skip(1), Forwards).OrderBy(side => Along(side.From))];
        for (int n = 0; n < sides.Length; n++)
        {
            double end = Along(sides[n].To);
            for (int other = n + 1; other < sides.Length && Along(sides[other].From) <= end; other++)
            {
                if (Straddles(sides[n], sides[other]) && Straddles(sides[other], sides[n]))
                {
                    return sides[n].From;
                }
            }
        }

        return null;

        double Along(Point point) => isLongerInX ? point.X : point.Y;

        Side Forwards(Point from, Point to) => Along(from) <= Along(to) ? new(from, to) : new(to, from);
    }

    private static bool Straddles(Side line, Side side)
    {
        var direction = line.To - line.From;
        double fromOffset = direction.Cross(side.From - line.From);
        double toOffset = direction.Cross(side.To - line.From);
        double roundOff = 1e-12 * Math.Pow(direction.Dot(direction), 2);
        return fromOffset * toOffset < -roundOff;
    }

    private readonly record struct Side(Point From, Point To);
}

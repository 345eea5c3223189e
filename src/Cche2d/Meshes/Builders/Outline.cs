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
        Func<Point, double> along =
            mesh.X.Max() - mesh.X.Min() >= mesh.Y.Max() - mesh.Y.Min() ? point => point.X : point => point.Y;
        (Point From, Point To)[] sides =
        [
            .. rim.Zip(rim.Skip(1), (a, b) => along(a) <= along(b) ? (a, b) : (b, a))
                .OrderBy(side => along(side.Item1)),
        ];
        for (int n = 0; n < sides.Length; n++)
        {
            for (
                int other = n + 1;
                other < sides.Length && along(sides[other].From) <= along(sides[n].To);
                other++
            )
            {
                if (Straddles(sides[n], sides[other]) && Straddles(sides[other], sides[n]))
                {
                    return sides[n].From;
                }
            }
        }

        return null;
    }

    private static bool Straddles((Point From, Point To) line, (Point From, Point To) side)
    {
        var direction = line.To - line.From;
        return direction.Cross(side.From - line.From) * direction.Cross(side.To - line.From)
            < -1e-12 * Math.Pow(direction.Dot(direction), 2);
    }
}

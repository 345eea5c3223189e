namespace Cche2d.Meshes;

/// <summary>A closed outline, in either sense.</summary>
internal sealed class Polygon(Point[] corners)
{
    private readonly Point low = new(corners.Min(corner => corner.X), corners.Min(corner => corner.Y));
    private readonly Point high = new(corners.Max(corner => corner.X), corners.Max(corner => corner.Y));

    /// <summary>The mean of the corners.</summary>
    public Point Middle => new(corners.Average(corner => corner.X), corners.Average(corner => corner.Y));

    /// <summary>By the even–odd rule.</summary>
    public bool Contains(Point point)
    {
        if (point.X < low.X || point.X > high.X || point.Y < low.Y || point.Y > high.Y)
        {
            return false;
        }

        bool inside = false;
        var from = corners[^1];
        foreach (var to in corners)
        {
            if ((from.Y > point.Y) != (to.Y > point.Y))
            {
                double crossingX = from.X + (to.X - from.X) * (point.Y - from.Y) / (to.Y - from.Y);
                inside ^= point.X < crossingX;
            }

            from = to;
        }

        return inside;
    }
}

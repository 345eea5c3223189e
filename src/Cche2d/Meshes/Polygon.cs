namespace Cche2d.Meshes;

/// <summary>A closed outline, in either sense.</summary>
internal sealed class Polygon(Point[] corners)
{
    private readonly Point low = new(corners.Min(p => p.X), corners.Min(p => p.Y));
    private readonly Point high = new(corners.Max(p => p.X), corners.Max(p => p.Y));

    /// <summary>The mean of the corners.</summary>
    public Point Middle => new(corners.Average(p => p.X), corners.Average(p => p.Y));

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
            inside ^=
                (from.Y > point.Y) != (to.Y > point.Y)
                && point.X < from.X + (to.X - from.X) * (point.Y - from.Y) / (to.Y - from.Y);
            from = to;
        }

        return inside;
    }
}

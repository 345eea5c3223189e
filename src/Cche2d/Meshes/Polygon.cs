namespace Cche2d.Meshes;

/// <summary>A closed outline, in either sense.</summary>
internal sealed class Polygon
{
    private readonly Point[] corners;
    private readonly Extent box;

    /// <summary>The sides that reach into each band of y, which alone can cross a ray in it.</summary>
    private readonly List<(Point From, Point To)>[] bands;

    public Polygon(Point[] corners)
    {
        this.corners =
            corners.Length >= 3 ? corners : throw new InputException("A polygon needs three corners.");
        box = Extent.Of(corners);
        bands =
        [
            .. Enumerable.Range(0, (int)Math.Sqrt(corners.Length)).Select(_ => new List<(Point, Point)>()),
        ];
        foreach (var (from, to) in corners.Prepend(corners[^1]).Zip(corners))
        {
            for (int band = Band(Math.Min(from.Y, to.Y)); band <= Band(Math.Max(from.Y, to.Y)); band++)
            {
                bands[band].Add((from, to));
            }
        }
    }

    /// <summary>The mean of the corners.</summary>
    public Point Middle => new(corners.Average(corner => corner.X), corners.Average(corner => corner.Y));

    /// <summary>By the even–odd rule.</summary>
    public bool Contains(Point point)
    {
        if (!box.Overlaps(new Extent(point, point)))
        {
            return false;
        }

        bool inside = false;
        foreach (var (from, to) in bands[Band(point.Y)])
        {
            if ((from.Y > point.Y) != (to.Y > point.Y))
            {
                double crossingX = from.X + (to.X - from.X) * (point.Y - from.Y) / (to.Y - from.Y);
                inside ^= point.X < crossingX;
            }
        }

        return inside;
    }

    private int Band(double y) =>
        Math.Clamp((int)(bands.Length * (y - box.Low.Y) / (box.High.Y - box.Low.Y)), 0, bands.Length - 1);
}

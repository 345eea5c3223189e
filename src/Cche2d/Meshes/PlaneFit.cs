namespace Cche2d.Meshes;

/// <summary>A weighted least-squares plane through values at places round a node.</summary>
internal struct PlaneFit
{
    private Point place;
    private Point placeTimesValue;
    private double value;
    private double xx;
    private double xy;
    private double yy;

    public double Weight { get; private set; }

    public readonly Point MeanPlace => place / Weight;

    public readonly double MeanValue => value / Weight;

    public void Add(Point at, double level, double weight)
    {
        Weight += weight;
        value += weight * level;
        place += weight * at;
        placeTimesValue += weight * level * at;
        xx += weight * at.X * at.X;
        xy += weight * at.X * at.Y;
        yy += weight * at.Y * at.Y;
    }

    /// <summary>Zero in any direction in which the cells hardly spread, compared with their distance from the node.</summary>
    public readonly Point Slope()
    {
        var mean = MeanPlace;
        var trend = placeTimesValue - MeanValue * place;
        double a = xx - place.X * mean.X;
        double b = xy - place.X * mean.Y;
        double c = yy - place.Y * mean.Y;
        if (a * c - b * b > 0.01 * (xx * yy - xy * xy) && a * c - b * b > 1e-9 * (a + c) * (a + c))
        {
            return new Point(c * trend.X - b * trend.Y, a * trend.Y - b * trend.X) / (a * c - b * b);
        }

        // The cells lie on a line, or on one spot.
        var line = a >= c ? new Point(a, b) : new Point(b, c);
        double spread = a * line.X * line.X + 2 * b * line.X * line.Y + c * line.Y * line.Y;
        double reach = xx * line.X * line.X + 2 * xy * line.X * line.Y + yy * line.Y * line.Y;
        return spread > 0.05 * reach ? trend.Dot(line) / spread * line : default;
    }
}

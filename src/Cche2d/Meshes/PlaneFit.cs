namespace Cche2d.Meshes;

/// <summary>A weighted least-squares plane through values at places round a node.</summary>
internal struct PlaneFit
{
    private Point place;
    private Point placeTimesValue;
    private double value;
    private double squaredValue;
    private double xx;
    private double xy;
    private double yy;

    public double Weight { get; private set; }

    public readonly Point MeanPlace => place / Weight;

    public readonly double MeanValue => value / Weight;

    /// <summary>The values' standard deviation.</summary>
    public readonly double Scatter => Math.Sqrt(Math.Max(squaredValue / Weight - MeanValue * MeanValue, 0));

    public void Add(Point at, double level, double weight)
    {
        Weight += weight;
        value += weight * level;
        squaredValue += weight * level * level;
        place += weight * at;
        placeTimesValue += weight * level * at;
        xx += weight * at.X * at.X;
        xy += weight * at.X * at.Y;
        yy += weight * at.Y * at.Y;
    }

    /// <summary>
    /// Zero in any direction in which the cells hardly spread, compared with their distance from the node.
    /// </summary>
    public readonly Point Slope()
    {
        var mean = MeanPlace;
        var trend = placeTimesValue - MeanValue * place;

        // Second moments about the mean place; xx, xy and yy are those about the node.
        double centralXx = xx - place.X * mean.X;
        double centralXy = xy - place.X * mean.Y;
        double centralYy = yy - place.Y * mean.Y;
        double determinant = centralXx * centralYy - centralXy * centralXy;
        double trace = centralXx + centralYy;
        if (determinant > 0.01 * (xx * yy - xy * xy) && determinant > 1e-9 * trace * trace)
        {
            double slopeX = (centralYy * trend.X - centralXy * trend.Y) / determinant;
            double slopeY = (centralXx * trend.Y - centralXy * trend.X) / determinant;
            return new Point(slopeX, slopeY);
        }

        // The cells lie on a line, or on one spot.
        var line = centralXx >= centralYy ? new Point(centralXx, centralXy) : new Point(centralXy, centralYy);
        double spread = MomentAlong(line, centralXx, centralXy, centralYy);
        double reach = MomentAlong(line, xx, xy, yy);
        return spread > 0.05 * reach ? trend.Dot(line) / spread * line : default;
    }

    private static double MomentAlong(Point line, double xx, double xy, double yy) =>
        xx * line.X * line.X + 2 * xy * line.X * line.Y + yy * line.Y * line.Y;
}

namespace Cche2d.Meshes;

/// <summary>Values at the centres of pixels, in row order; NaN where there is none.</summary>
/// <param name="Transform">
/// a to f of x = a column + b row + c and y = d column + e row + f, counted from the first pixel's corner.
/// </param>
internal sealed record Raster(int Rows, int Columns, double[] Values, double[] Transform, string Crs)
{
    /// <summary>A point this share of a pixel outside still counts.</summary>
    private const double Slack = 1e-6;

    /// <summary>The shorter side of a pixel.</summary>
    public double Spacing =>
        Math.Min(double.Hypot(Transform[0], Transform[3]), double.Hypot(Transform[1], Transform[4]));

    /// <summary>
    /// Bilinear among the pixels that have values. NaN outside, and on a pixel that has none.
    /// </summary>
    /// <param name="nearest">Whether to take the pixel that holds the point instead.</param>
    public static double Sample(
        ReadOnlySpan<double> values,
        int columns,
        ReadOnlySpan<double> transform,
        Point point,
        bool nearest
    )
    {
        Point alongRow = new(transform[0], transform[3]);
        Point down = new(transform[1], transform[4]);
        Point offset = point - new Point(transform[2], transform[5]);

        // The point's column and row, in pixels.
        double u = offset.Cross(down) / alongRow.Cross(down);
        double v = alongRow.Cross(offset) / alongRow.Cross(down);
        int rows = values.Length / columns;
        if (!(u >= -Slack && u <= columns + Slack && v >= -Slack && v <= rows + Slack))
        {
            return double.NaN;
        }

        if (nearest)
        {
            // One division alone puts a point that lies on a pixel's edge exactly there.
            bool isUpright = alongRow.Y == 0 && down.X == 0;
            (u, v) = isUpright ? (offset.X / alongRow.X, offset.Y / down.Y) : (u, v);
            return values[Math.Min((int)v, rows - 1) * columns + Math.Min((int)u, columns - 1)];
        }

        u = Math.Clamp(u - 0.5, 0, columns - 1);
        v = Math.Clamp(v - 0.5, 0, rows - 1);
        double sum = 0;
        double weights = 0;
        bool nearestHasValue = false;
        for (int corner = 0; corner < 4; corner++)
        {
            int column = (int)u + corner % 2;
            int row = (int)v + corner / 2;
            double value = column < columns && row < rows ? values[row * columns + column] : double.NaN;
            if (double.IsFinite(value))
            {
                double across = Math.Abs(u - column);
                double along = Math.Abs(v - row);
                double weight = (1 - across) * (1 - along);
                sum += weight * value;
                weights += weight;
                nearestHasValue |= Math.Max(across, along) <= 0.5 + Slack;
            }
        }

        return nearestHasValue ? sum / weights : double.NaN;
    }

    public double At(Point point, bool nearest = false) => Sample(Values, Columns, Transform, point, nearest);

    public double[] Sample(IEnumerable<Point> points) => [.. points.Select(point => At(point))];
}

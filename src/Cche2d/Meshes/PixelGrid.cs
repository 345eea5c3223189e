namespace Cche2d.Meshes;

/// <summary>Square pixels, in rows from the north and columns from the west.</summary>
/// <param name="Corner">The north-west corner of the first pixel, on the map.</param>
internal readonly record struct PixelGrid(Point Corner, double Spacing, long Rows, long Columns)
{
    /// <summary>A centre this share of a cell outside still counts, as for <see cref="PointLocator"/>.</summary>
    private const double Slack = 1e-6;

    /// <summary>Checks that it is a grid of so many pixels.</summary>
    public void Check(int count)
    {
        if (!(double.IsFinite(Corner.X + Corner.Y + Spacing) && Spacing > 0))
        {
            throw new InputException(
                "A raster needs a finite corner and a positive spacing, "
                    + $"but has x = {Corner.X}, y = {Corner.Y} and {Spacing}."
            );
        }

        if (Rows < 0 || Columns < 0 || (double)Rows * Columns != count)
        {
            throw new InputException($"A raster of {Rows} by {Columns} pixels cannot have {count} values.");
        }
    }

    /// <summary>
    /// The pixels whose centres lie in active cells, cell by cell in row order. One on a side comes twice.
    /// </summary>
    public IEnumerable<(int Pixel, CellPlace Place)> Cover(Mesh mesh)
    {
        Point first = Corner - mesh.Origin + new Point(0.5 * Spacing, -0.5 * Spacing);
        foreach (var cell in mesh.ActiveCells())
        {
            var quad = new Quad(mesh, cell);
            var (firstRow, endRow) = Between(first.Y - quad.High.Y, first.Y - quad.Low.Y, Rows);
            var (firstColumn, endColumn) = Between(quad.Low.X - first.X, quad.High.X - first.X, Columns);
            for (int row = firstRow; row < endRow; row++)
            {
                for (int column = firstColumn; column < endColumn; column++)
                {
                    Point centre = first + Spacing * new Point(column, -row);
                    if (quad.Contains(centre))
                    {
                        var (s, t) = quad.Place(centre);
                        yield return ((int)(row * Columns + column), new(cell.Row, cell.Column, s, t));
                    }
                }
            }
        }
    }

    /// <summary>The rows or columns whose centres lie between two distances from the first one's.</summary>
    private (int First, int End) Between(double near, double far, long count)
    {
        double margin = Slack * (far - near);
        double first = Math.Ceiling((near - margin) / Spacing);
        double end = Math.Floor((far + margin) / Spacing) + 1;
        return ((int)Math.Clamp(first, 0, count), (int)Math.Clamp(end, 0, count));
    }

    /// <summary>A convex cell, with its corners in order round it.</summary>
    private readonly struct Quad(Mesh mesh, Cell cell)
    {
        private readonly Point a = mesh.Node(cell.Row, cell.Column);
        private readonly Point b = mesh.Node(cell.Row, cell.Column + 1);
        private readonly Point c = mesh.Node(cell.Row + 1, cell.Column + 1);
        private readonly Point d = mesh.Node(cell.Row + 1, cell.Column);

        public Point Low => Point.Min(Point.Min(a, b), Point.Min(c, d));

        public Point High => Point.Max(Point.Max(a, b), Point.Max(c, d));

        public bool Contains(Point point)
        {
            double area = 0.5 * (c - a).Cross(d - b);
            return (b - a).Cross(point - a) / area >= -Slack
                && (c - b).Cross(point - b) / area >= -Slack
                && (d - c).Cross(point - c) / area >= -Slack
                && (a - d).Cross(point - d) / area >= -Slack;
        }

        /// <summary>Newton's method on the bilinear map.</summary>
        public (double S, double T) Place(Point point)
        {
            Point twist = c - b - (d - a);
            double s = 0.5;
            double t = 0.5;
            double change = 1;
            for (int iteration = 0; iteration < 20 && change > Slack; iteration++)
            {
                Point byS = b - a + t * twist;
                Point byT = d - a + s * twist;
                Point miss = point - a - s * byS - t * (d - a);
                double jacobian = byS.Cross(byT);
                double alongS = jacobian == 0 ? 0 : miss.Cross(byT) / jacobian;
                double alongT = jacobian == 0 ? 0 : byS.Cross(miss) / jacobian;
                s = Math.Clamp(s + alongS, 0, 1);
                t = Math.Clamp(t + alongT, 0, 1);
                change = Math.Abs(alongS) + Math.Abs(alongT);
            }

            return (s, t);
        }
    }
}

namespace Cche2d.Meshes;

/// <summary>A convex cell, with its corners in order round it.</summary>
internal readonly struct Quad(Mesh mesh, Cell cell)
{
    /// <summary>
    /// A point this share of a cell outside still counts, since the rim is subject to round-off.
    /// </summary>
    public const double Slack = 1e-6;

    /// <summary>After so small a change, Newton's next would be round-off.</summary>
    private const double LeastChange = 1e-9;

    private readonly Point a = mesh.Node(cell.Row, cell.Column);
    private readonly Point b = mesh.Node(cell.Row, cell.Column + 1);
    private readonly Point c = mesh.Node(cell.Row + 1, cell.Column + 1);
    private readonly Point d = mesh.Node(cell.Row + 1, cell.Column);

    public Point Low => Point.Min(Point.Min(a, b), Point.Min(c, d));

    public Point High => Point.Max(Point.Max(a, b), Point.Max(c, d));

    /// <summary>Round all that it contains.</summary>
    public Extent Box
    {
        get
        {
            var box = new Extent(Low, High);
            return box.Grown(4 * Slack * box.Size);
        }
    }

    public bool Contains(Point point)
    {
        double area = 0.5 * (c - a).Cross(d - b);
        return (b - a).Cross(point - a) / area >= -Slack
            && (c - b).Cross(point - b) / area >= -Slack
            && (d - c).Cross(point - c) / area >= -Slack
            && (a - d).Cross(point - d) / area >= -Slack;
    }

    /// <summary>Newton's method on the bilinear map, which is one to one on a convex cell.</summary>
    public CellPlace Place(Point point)
    {
        Point twist = c - b - (d - a);
        double s = 0.5;
        double t = 0.5;
        double change = 1;
        for (int iteration = 0; iteration < 20 && change > LeastChange; iteration++)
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

        return new CellPlace(cell.Row, cell.Column, s, t);
    }
}

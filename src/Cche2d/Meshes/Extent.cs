namespace Cche2d.Meshes;

/// <summary>The box round some places on the map.</summary>
internal readonly record struct Extent(Point Low, Point High)
{
    /// <summary>The longer side.</summary>
    public double Size => Math.Max(High.X - Low.X, High.Y - Low.Y);

    public static Extent Of(Point one, Point other) => new(Point.Min(one, other), Point.Max(one, other));

    /// <summary>Round both; null stands for an empty box.</summary>
    public static Extent? Of(Extent? one, Extent? other) => other is { } box ? one?.With(box) ?? box : one;

    public static Extent Of(IEnumerable<Point> points) =>
        points.Select(point => new Extent(point, point)).Aggregate((box, other) => box.With(other));

    /// <summary>Of the active cells.</summary>
    public static Extent Of(Mesh mesh) =>
        Of(
            mesh.ActiveCells()
                .SelectMany(cell => mesh.Corners(cell.Row, cell.Column))
                .Select(corner => mesh.Origin + corner)
        );

    public bool Overlaps(Extent other) =>
        Low.X <= other.High.X && other.Low.X <= High.X && Low.Y <= other.High.Y && other.Low.Y <= High.Y;

    public bool Contains(Point point) => Overlaps(new Extent(point, point));

    /// <summary>Whether an endless line passes to one side.</summary>
    public bool IsMissedBy(Point origin, Point along)
    {
        Point centre = 0.5 * (Low + High);
        Point size = High - Low;
        double halfBreadth = 0.5 * (Math.Abs(along.X) * size.Y + Math.Abs(along.Y) * size.X);
        return Math.Abs(along.Cross(centre - origin)) > halfBreadth;
    }

    public Extent Grown(double margin) =>
        new(Low - new Point(margin, margin), High + new Point(margin, margin));

    public override string ToString() => $"x {Low.X:G9} to {High.X:G9}, y {Low.Y:G9} to {High.Y:G9}";

    private Extent With(Extent other) => new(Point.Min(Low, other.Low), Point.Max(High, other.High));
}

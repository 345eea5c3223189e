namespace Cche2d.Meshes;

/// <summary>The box round some places on the map.</summary>
internal readonly record struct Extent(Point Low, Point High)
{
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

    public override string ToString() => $"x {Low.X:G9} to {High.X:G9}, y {Low.Y:G9} to {High.Y:G9}";

    private Extent With(Extent other) => new(Point.Min(Low, other.Low), Point.Max(High, other.High));
}

namespace Cche2d.Meshes;

/// <summary>A cell, and a place in it from 0 to 1 along its columns (S) and its rows (T).</summary>
internal readonly record struct CellPlace(int Row, int Column, double S, double T);

/// <summary>
/// Finds the active cell that holds a point, through a tree of boxes round halves of the mesh.
/// </summary>
internal sealed class PointLocator
{
    private const int CellsPerLeaf = 16;

    private readonly Mesh mesh;
    private readonly Box? root;

    public PointLocator(Mesh mesh)
    {
        this.mesh = mesh;
        root = Enclose(new CellRange(FirstRow: 0, mesh.Rows - 1, FirstColumn: 0, mesh.Columns - 1));
    }

    public CellPlace? Find(Point point) => Search(root, point - mesh.Origin);

    /// <summary>
    /// The pieces of a straight line that lie in active cells, each with both ends in one cell's coordinates.
    /// </summary>
    public IEnumerable<(CellPlace From, CellPlace To)> Cut(Point start, Point end)
    {
        Point origin = start - mesh.Origin;
        Point along = end - start;
        var inside = Crossings(root, origin, along).Where(share => share is > 0 and < 1);
        double[] cuts = [0, .. inside.Distinct().Order(), 1];
        foreach (var (first, last) in cuts.Zip(cuts.Skip(1)))
        {
            Point middle = origin + 0.5 * (first + last) * along;
            if (Search(root, middle) is { } cell)
            {
                var quad = new Quad(mesh, new Cell(cell.Row, cell.Column));
                yield return (quad.Place(origin + first * along), quad.Place(origin + last * along));
            }
        }
    }

    /// <summary>The shares of a line's length at which it meets the sides of cells.</summary>
    private IEnumerable<double> Crossings(Box? box, Point origin, Point along)
    {
        if (box is null || box.IsMissedBy(origin, along))
        {
            return [];
        }

        if (box.Halves is var (first, second))
        {
            return Crossings(first, origin, along).Concat(Crossings(second, origin, along));
        }

        return Cells(box.Range).SelectMany(cell => SideCrossings(cell.Row, cell.Column, origin, along));
    }

    private IEnumerable<double> SideCrossings(int row, int column, Point origin, Point along)
    {
        var corners = mesh.Corners(row, column);
        for (int corner = 0; corner < 4; corner++)
        {
            Point side = corners[(corner + 1) % 4] - corners[corner];
            Point offset = corners[corner] - origin;
            double shareOfSide = offset.Cross(along) / along.Cross(side);
            if (shareOfSide is >= -Quad.Slack and <= 1 + Quad.Slack)
            {
                yield return offset.Cross(side) / along.Cross(side);
            }
        }
    }

    /// <summary>Null where no node is in use.</summary>
    private Box? Enclose(CellRange range)
    {
        if ((long)range.Rows * range.Columns <= CellsPerLeaf)
        {
            return EncloseLeaf(range);
        }

        var halves = range.Halve();
        var first = Enclose(halves.First);
        var second = Enclose(halves.Second);
        if (first is null || second is null)
        {
            return first ?? second;
        }

        Point low = Point.Min(first.Low, second.Low);
        Point high = Point.Max(first.High, second.High);
        return new Box(low, high) { Halves = (first, second) };
    }

    private Box? EncloseLeaf(CellRange range)
    {
        Point low = new(double.MaxValue, double.MaxValue);
        Point high = -1 * low;
        for (int row = range.FirstRow; row <= range.EndRow; row++)
        {
            for (int column = range.FirstColumn; column <= range.EndColumn; column++)
            {
                if (mesh.IsUsed(row, column))
                {
                    low = Point.Min(low, mesh.Node(row, column));
                    high = Point.Max(high, mesh.Node(row, column));
                }
            }
        }

        if (low.X > high.X)
        {
            return null;
        }

        Point margin = Quad.Slack * (high - low);
        return new Box(low - margin, high + margin) { Range = range };
    }

    private IEnumerable<(int Row, int Column)> Cells(CellRange range) =>
        from row in Enumerable.Range(range.FirstRow, range.Rows)
        from column in Enumerable.Range(range.FirstColumn, range.Columns)
        where mesh.IsActive(row, column)
        select (row, column);

    private CellPlace? Search(Box? box, Point point)
    {
        if (box is null || !box.Contains(point))
        {
            return null;
        }

        if (box.Halves is var (first, second))
        {
            return Search(first, point) ?? Search(second, point);
        }

        return Cells(box.Range)
            .Select(cell => Within(cell.Row, cell.Column, point))
            .FirstOrDefault(place => place is not null);
    }

    private CellPlace? Within(int row, int column, Point point)
    {
        var quad = new Quad(mesh, new Cell(row, column));
        return quad.Contains(point) ? quad.Place(point) : null;
    }

    private readonly record struct CellRange(int FirstRow, int EndRow, int FirstColumn, int EndColumn)
    {
        public int Rows => EndRow - FirstRow;

        public int Columns => EndColumn - FirstColumn;

        /// <summary>Across the longer side.</summary>
        public (CellRange First, CellRange Second) Halve()
        {
            if (Rows > Columns)
            {
                int middleRow = FirstRow + Rows / 2;
                return (this with { EndRow = middleRow }, this with { FirstRow = middleRow });
            }

            int middleColumn = FirstColumn + Columns / 2;
            return (this with { EndColumn = middleColumn }, this with { FirstColumn = middleColumn });
        }
    }

    private sealed record Box(Point Low, Point High)
    {
        public (Box First, Box Second)? Halves { get; init; }

        /// <summary>The cells of a box that has no halves.</summary>
        public CellRange Range { get; init; }

        public bool Contains(Point point) =>
            point.X >= Low.X && point.X <= High.X && point.Y >= Low.Y && point.Y <= High.Y;

        /// <summary>Whether an endless line passes to one side.</summary>
        public bool IsMissedBy(Point origin, Point along)
        {
            Point centre = 0.5 * (Low + High);
            Point size = High - Low;
            double halfBreadth = 0.5 * (Math.Abs(along.X) * size.Y + Math.Abs(along.Y) * size.X);
            return Math.Abs(along.Cross(centre - origin)) > halfBreadth;
        }
    }
}

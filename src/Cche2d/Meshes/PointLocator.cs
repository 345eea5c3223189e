namespace Cche2d.Meshes;

/// <summary>A cell, and a place in it from 0 to 1 along its columns (S) and its rows (T).</summary>
internal readonly record struct CellPlace(int Row, int Column, double S, double T);

/// <summary>Finds the active cell that holds a point, through a tree of boxes round halves of the mesh.</summary>
internal sealed class PointLocator
{
    private const int CellsPerLeaf = 16;

    /// <summary>A point this share of a cell outside still counts, since the rim is subject to round-off.</summary>
    private const double Slack = 1e-6;

    private readonly Mesh mesh;
    private readonly Box? root;

    public PointLocator(Mesh mesh)
    {
        this.mesh = mesh;
        root = Enclose(0, mesh.Rows - 1, 0, mesh.Columns - 1);
    }

    public CellPlace? Find(Point point) => Search(root, point - mesh.Origin);

    /// <summary>The pieces of a straight line that lie in active cells, each with both ends in one cell's coordinates.</summary>
    public IEnumerable<(CellPlace From, CellPlace To)> Cut(Point start, Point end)
    {
        Point origin = start - mesh.Origin;
        Point along = end - start;
        double[] cuts =
        [
            .. Crossings(root, origin, along)
                .Where(share => share is > 0 and < 1)
                .Concat([0, 1])
                .Distinct()
                .Order(),
        ];
        foreach (var (first, last) in cuts.Zip(cuts.Skip(1)))
        {
            if (Search(root, origin + 0.5 * (first + last) * along) is var (row, column, _, _))
            {
                yield return (
                    Place(row, column, origin + first * along),
                    Place(row, column, origin + last * along)
                );
            }
        }
    }

    /// <summary>The shares of a line's length at which it meets the sides of cells.</summary>
    private IEnumerable<double> Crossings(Box? box, Point origin, Point along)
    {
        if (
            box is null
            || Math.Abs(along.Cross(0.5 * (box.Low + box.High) - origin))
                > 0.5
                    * (
                        Math.Abs(along.X) * (box.High.Y - box.Low.Y)
                        + Math.Abs(along.Y) * (box.High.X - box.Low.X)
                    )
        )
        {
            return [];
        }

        if (box.Halves is var (first, second))
        {
            return Crossings(first, origin, along).Concat(Crossings(second, origin, along));
        }

        return from cell in Cells(
                box.Range.FirstRow,
                box.Range.EndRow,
                box.Range.FirstColumn,
                box.Range.EndColumn
            )
            let corners = mesh.Corners(cell.Row, cell.Column)
            from corner in Enumerable.Range(0, 4)
            let side = corners[(corner + 1) % 4] - corners[corner]
            let offset = corners[corner] - origin
            where offset.Cross(along) / along.Cross(side) is >= -Slack and <= 1 + Slack
            select offset.Cross(side) / along.Cross(side);
    }

    private Box? Enclose(int firstRow, int endRow, int firstColumn, int endColumn)
    {
        int rows = endRow - firstRow;
        int columns = endColumn - firstColumn;
        if ((long)rows * columns > CellsPerLeaf)
        {
            var (first, second) =
                rows > columns
                    ? (
                        Enclose(firstRow, firstRow + rows / 2, firstColumn, endColumn),
                        Enclose(firstRow + rows / 2, endRow, firstColumn, endColumn)
                    )
                    : (
                        Enclose(firstRow, endRow, firstColumn, firstColumn + columns / 2),
                        Enclose(firstRow, endRow, firstColumn + columns / 2, endColumn)
                    );
            return first is null || second is null
                ? first ?? second
                : new(Point.Min(first.Low, second.Low), Point.Max(first.High, second.High))
                {
                    Halves = (first, second),
                };
        }

        Point low = new(double.MaxValue, double.MaxValue);
        Point high = -1 * low;
        for (int row = firstRow; row <= endRow; row++)
        {
            for (int column = firstColumn; column <= endColumn; column++)
            {
                (low, high) = mesh.IsUsed(row, column)
                    ? (Point.Min(low, mesh.Node(row, column)), Point.Max(high, mesh.Node(row, column)))
                    : (low, high);
            }
        }

        return low.X > high.X
            ? null
            : new(low - Slack * (high - low), high + Slack * (high - low))
            {
                Range = (firstRow, endRow, firstColumn, endColumn),
            };
    }

    private IEnumerable<(int Row, int Column)> Cells(
        int firstRow,
        int endRow,
        int firstColumn,
        int endColumn
    ) =>
        from row in Enumerable.Range(firstRow, endRow - firstRow)
        from column in Enumerable.Range(firstColumn, endColumn - firstColumn)
        where mesh.IsActive(row, column)
        select (row, column);

    private CellPlace? Search(Box? box, Point point)
    {
        if (
            box is null
            || !(
                point.X >= box.Low.X && point.X <= box.High.X && point.Y >= box.Low.Y && point.Y <= box.High.Y
            )
        )
        {
            return null;
        }

        if (box.Halves is var (first, second))
        {
            return Search(first, point) ?? Search(second, point);
        }

        return Cells(box.Range.FirstRow, box.Range.EndRow, box.Range.FirstColumn, box.Range.EndColumn)
            .Select(cell => Within(cell.Row, cell.Column, point))
            .FirstOrDefault(place => place is not null);
    }

    private CellPlace? Within(int row, int column, Point point)
    {
        var corners = mesh.Corners(row, column);
        double area = mesh.SignedArea(row, column);
        for (int corner = 0; corner < 4; corner++)
        {
            if ((corners[(corner + 1) % 4] - corners[corner]).Cross(point - corners[corner]) / area < -Slack)
            {
                return null;
            }
        }

        return Place(row, column, point);
    }

    /// <summary>Newton's method on the bilinear map, which is one to one on a convex cell.</summary>
    private CellPlace Place(int row, int column, Point point)
    {
        var corners = mesh.Corners(row, column);
        Point alongS = corners[1] - corners[0];
        Point alongT = corners[3] - corners[0];
        Point twist = corners[2] - corners[1] - alongT;
        double s = 0.5;
        double t = 0.5;
        for (int iteration = 0; iteration < 20; iteration++)
        {
            Point miss = point - corners[0] - s * alongS - t * alongT - s * t * twist;
            Point byS = alongS + t * twist;
            Point byT = alongT + s * twist;
            double jacobian = byS.Cross(byT);
            if (jacobian != 0)
            {
                s = Math.Clamp(s + miss.Cross(byT) / jacobian, 0, 1);
                t = Math.Clamp(t + byS.Cross(miss) / jacobian, 0, 1);
            }
        }

        return new(row, column, s, t);
    }

    private sealed record Box(Point Low, Point High)
    {
        public (Box First, Box Second)? Halves { get; init; }

        public (int FirstRow, int EndRow, int FirstColumn, int EndColumn) Range { get; init; }
    }
}

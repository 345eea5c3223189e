namespace Cche2d.Meshes;

/// <summary>The arrays of a mesh in row order, before they are checked. NaN marks what is missing.</summary>
/// <param name="Active">By cell; null for all.</param>
internal sealed record MeshData(
    int Rows,
    int Columns,
    double[] X,
    double[] Y,
    double[] Bed,
    bool[]? Active = null
)
{
    public IEnumerable<Point> Nodes => X.Zip(Y, (x, y) => new Point(x, y));

    /// <summary>With every value missing.</summary>
    public static MeshData Blank(double rows, double columns)
    {
        if (!double.IsInteger(rows) || !double.IsInteger(columns))
        {
            throw new InputException($"The node counts must be whole numbers, not {rows} and {columns}.");
        }

        Mesh.CheckSize((long)rows, (long)columns);
        return new MeshData((int)rows, (int)columns, Missing(), Missing(), Missing());

        double[] Missing() => Enumerable.Repeat(double.NaN, (int)(rows * columns)).ToArray();
    }

    /// <summary>On a level bed, from the place of each row and column.</summary>
    public static MeshData Of(int rows, int columns, Func<int, int, Point> place)
    {
        var mesh = Blank(rows, columns);
        for (int node = 0; node < mesh.X.Length; node++)
        {
            Point point = place(node / columns, node % columns);
            mesh.X[node] = point.X;
            mesh.Y[node] = point.Y;
            mesh.Bed[node] = 0;
        }

        return mesh;
    }

    public bool IsActive(int row, int column) =>
        row < Rows - 1 && column < Columns - 1 && Active?[row * (Columns - 1) + column] != false;

    public Point Centre(int row, int column) => new(Mean(X, row, column), Mean(Y, row, column));

    /// <summary>Leaves active only the cells that pass a test.</summary>
    public MeshData Keep(Func<int, int, bool> keeps)
    {
        bool[] active = new bool[(Rows - 1) * (Columns - 1)];
        for (int cell = 0; cell < active.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, Columns - 1);
            active[cell] = IsActive(row, column) && keeps(row, column);
        }

        return this with
        {
            Active = active,
        };
    }

    /// <summary>By cell, whether any of the polygons holds its centre.</summary>
    public bool[] Covered(Polygon[] polygons)
    {
        bool[] isCovered = new bool[(Rows - 1) * (Columns - 1)];
        var centres = new CellTree(Rows - 1, Columns - 1, BoxOf);
        foreach (var polygon in polygons)
        {
            foreach (var (row, column) in centres.Near(polygon.Overlaps))
            {
                isCovered[row * (Columns - 1) + column] |= polygon.Contains(Centre(row, column));
            }
        }

        return isCovered;

        Extent? BoxOf(Cell cell)
        {
            Point centre = Centre(cell.Row, cell.Column);
            return double.IsFinite(centre.X + centre.Y) ? new Extent(centre, centre) : null;
        }
    }

    public MeshData WithoutMissing() => Keep(IsComplete);

    private bool IsComplete(int row, int column) =>
        double.IsFinite(Mean(X, row, column) + Mean(Y, row, column) + Mean(Bed, row, column));

    private double Mean(double[] values, int row, int column)
    {
        int node = row * Columns + column;
        double firstDiagonal = values[node] + values[node + Columns + 1];
        double secondDiagonal = values[node + 1] + values[node + Columns];
        return 0.25 * (firstDiagonal + secondDiagonal);
    }
}

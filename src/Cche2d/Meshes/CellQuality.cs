namespace Cche2d.Meshes;

/// <summary>Measures of an active cell's shape.</summary>
internal static class CellQuality
{
    /// <summary>How far its worst corner is from a right angle (degrees).</summary>
    public static double Skew(Mesh mesh, int row, int column)
    {
        var corners = mesh.Corners(row, column);
        double sine = Enumerable
            .Range(0, 4)
            .Max(n =>
                Math.Abs(
                    (corners[(n + 1) % 4] - corners[n]).Unit.Dot((corners[(n + 3) % 4] - corners[n]).Unit)
                )
            );
        return double.RadiansToDegrees(Math.Asin(Math.Min(sine, 1)));
    }

    /// <summary>Its length over its width, at least 1.</summary>
    public static double Aspect(Mesh mesh, int row, int column)
    {
        var corners = mesh.Corners(row, column);
        return Ratio(
            ((corners[1] - corners[0]) + (corners[2] - corners[3])).Length,
            ((corners[3] - corners[0]) + (corners[2] - corners[1])).Length
        );
    }

    /// <summary>The largest ratio of its area and a neighbour's, at least 1.</summary>
    public static double Growth(Mesh mesh, int row, int column) =>
        new (int Row, int Column)[]
        {
            (row, column),
            (row - 1, column),
            (row + 1, column),
            (row, column - 1),
            (row, column + 1),
        }
            .Where(cell => mesh.IsActive(cell.Row, cell.Column))
            .Max(cell => Ratio(mesh.SignedArea(row, column), mesh.SignedArea(cell.Row, cell.Column)));

    private static double Ratio(double a, double b) => Math.Max(a / b, b / a);
}

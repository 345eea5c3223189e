namespace Cche2d.Meshes;

/// <summary>Measures of an active cell's shape.</summary>
internal static class CellQuality
{
    /// <summary>How far its worst corner is from a right angle (degrees).</summary>
    public static double Skew(Mesh mesh, int row, int column)
    {
        var corners = mesh.Corners(row, column);
        double sine = Enumerable.Range(0, 4).Max(SineOfSkew);
        return double.RadiansToDegrees(Math.Asin(Math.Min(sine, 1)));

        double SineOfSkew(int corner)
        {
            Point ahead = corners[(corner + 1) % 4] - corners[corner];
            Point behind = corners[(corner + 3) % 4] - corners[corner];
            return Math.Abs(ahead.Unit.Dot(behind.Unit));
        }
    }

    /// <summary>Its length over its width, at least 1.</summary>
    public static double Aspect(Mesh mesh, int row, int column)
    {
        var corners = mesh.Corners(row, column);
        Point alongXi = (corners[1] - corners[0]) + (corners[2] - corners[3]);
        Point alongEta = (corners[3] - corners[0]) + (corners[2] - corners[1]);
        return Ratio(alongXi.Length, alongEta.Length);
    }

    /// <summary>The largest ratio of its area and a neighbour's, at least 1.</summary>
    public static double Growth(Mesh mesh, int row, int column)
    {
        (int Row, int Column)[] cells =
        [
            (row, column),
            (row - 1, column),
            (row + 1, column),
            (row, column - 1),
            (row, column + 1),
        ];
        double area = mesh.SignedArea(row, column);
        return cells
            .Where(cell => mesh.IsActive(cell.Row, cell.Column))
            .Max(cell => Ratio(area, mesh.SignedArea(cell.Row, cell.Column)));
    }

    private static double Ratio(double a, double b) => Math.Max(a / b, b / a);
}

namespace Cche2d.Meshes;

/// <summary>Square pixels, in rows from the north and columns from the west.</summary>
/// <param name="Corner">The north-west corner of the first pixel, on the map.</param>
internal readonly record struct PixelGrid(Point Corner, double Spacing, long Rows, long Columns)
{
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
                        yield return ((int)(row * Columns + column), quad.Place(centre));
                    }
                }
            }
        }
    }

    /// <summary>The rows or columns whose centres lie between two distances from the first one's.</summary>
    private (int First, int End) Between(double near, double far, long count)
    {
        double margin = Quad.Slack * (far - near);
        double first = Math.Ceiling((near - margin) / Spacing);
        double end = Math.Floor((far + margin) / Spacing) + 1;
        return ((int)Math.Clamp(first, 0, count), (int)Math.Clamp(end, 0, count));
    }
}

namespace Cche2d.Meshes.Subgrid;

/// <summary>
/// A raster of values, such as roughness, on a mesh. Python's Layer does the same for the rasters that only it
/// can read or reproject.
/// </summary>
internal sealed class Layer(Raster raster, Mesh mesh)
{
    /// <summary>Pixels are averaged where more than so many span a cell.</summary>
    private const double FinePixels = 1.5;

    private const double SampleBudget = 2e7;

    public double[] At(Location location)
    {
        double side = Math.Sqrt(mesh.ActiveCells().Max(n => Math.Abs(mesh.SignedArea(n.Row, n.Column))));
        double pixels = side / raster.Spacing;
        var (cells, nodes) =
            pixels > FinePixels
                ? Means(pixels)
                : (raster.Sample(mesh.Places(Location.Cells)), raster.Sample(mesh.Places(Location.Nodes)));

        // A raster that was clipped to the study area ends up to a pixel short of the cells.
        var around = new Mean[mesh.NodeCount];
        foreach (var cell in mesh.ActiveCells())
        {
            ref double value = ref cells[mesh.IndexOf(cell)];
            value = double.IsNaN(value) ? Near(mesh.Origin + mesh.Centre(cell.Row, cell.Column)) : value;
            for (int corner = 0; corner < 4; corner++)
            {
                around[Node(cell, corner / 2, corner % 2)].Add(value);
            }
        }

        return location == Location.Cells
            ? cells
            : [.. nodes.Zip(around, (own, mean) => double.IsNaN(own) ? mean.Value : own)];
    }

    /// <summary>Over each active cell, and over the quarters of those that touch each node.</summary>
    private (double[] Cells, double[] Nodes) Means(double pixels)
    {
        double affordable = Math.Sqrt(SampleBudget / mesh.ActiveCells().Count()) / 2;
        int half = (int)Math.Clamp(Math.Min(Math.Ceiling(pixels - 1e-6), affordable), 2, 125);
        var grid = new SampleGrid(mesh, 2 * half);
        var cells = new Mean[mesh.CellCount];
        var nodes = new Mean[mesh.NodeCount];
        foreach (var cell in mesh.ActiveCells())
        {
            for (int sample = 0; sample < grid.PerCell; sample++)
            {
                double value = raster.At(grid.Place(cell, sample), nearest: true);
                var (row, column) = Math.DivRem(sample, grid.Samples);
                cells[mesh.IndexOf(cell)].Add(value);
                nodes[Node(cell, row / half, column / half)].Add(value);
            }
        }

        return (Array.ConvertAll(cells, mean => mean.Value), Array.ConvertAll(nodes, mean => mean.Value));
    }

    /// <summary>The mean of the pixels round the one that holds a point.</summary>
    private double Near(Point point)
    {
        Mean mean = default;
        for (int n = 0; n < 9; n++)
        {
            mean.Add(raster.At(point + raster.Spacing * new Point(n % 3 - 1, n / 3 - 1), nearest: true));
        }

        return mean.Value;
    }

    private int Node(Cell cell, int up, int right) => (cell.Row + up) * mesh.Columns + cell.Column + right;

    /// <summary>Of the values that are numbers; NaN without any.</summary>
    private struct Mean
    {
        private double sum;
        private int count;

        public readonly double Value => sum / count;

        public void Add(double value)
        {
            if (!double.IsNaN(value))
            {
                sum += value;
                count++;
            }
        }
    }
}

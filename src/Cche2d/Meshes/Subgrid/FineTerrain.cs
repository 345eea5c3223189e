namespace Cche2d.Meshes.Subgrid;

/// <summary>Sub-grid terrain as it is given, before it is tabled.</summary>
/// <param name="LevelAt">Of a cell's sample (m); NaN where there are no data.</param>
internal sealed record FineTerrain(SampleGrid Grid, Func<Cell, int, double> LevelAt)
{
    /// <summary>
    /// By cell, on the map: the first sample that the tables hold at the lowest level. A cell's water is that
    /// of this point, and not of its centre, which may lie behind an embankment.
    /// </summary>
    public IEnumerable<Point> LowPoints()
    {
        double[] levels = new double[Grid.PerCell];
        return Grid.Mesh.Places(Location.Cells).Select(LowPoint);

        Point LowPoint(Point centre, int index)
        {
            var cell = new Cell(index / (Grid.Mesh.Columns - 1), index % (Grid.Mesh.Columns - 1));
            for (int sample = 0; sample < levels.Length; sample++)
            {
                levels[sample] = Grid.Mesh.IsActive(cell) ? LevelAt(cell, sample) : double.NaN;
            }

            double lowest = levels.Aggregate(double.MinNumber);
            double step = FineBed.Step(relief: levels.Aggregate(double.MaxNumber) - lowest);
            int first = Array.FindIndex(levels, level => level - lowest <= 0.5 * step);
            return first < 0 ? centre : Grid.Place(cell, first);
        }
    }
}

namespace Cche2d.Meshes.Subgrid;

/// <summary>Tables the samples of a mesh's active cells.</summary>
/// <param name="name">What errors call the terrain.</param>
/// <param name="levelAt">Of a cell's sample (m); NaN where there are no data.</param>
internal sealed class FineBedBuilder(string name, Mesh mesh, int samples, Func<Cell, int, double> levelAt)
{
    private readonly FineBed bed = new(
        samples,
        new double[mesh.CellCount],
        new double[mesh.CellCount],
        new int[mesh.CellCount],
        new ushort[mesh.Rows - 1][]
    );
    private readonly SampleFlood flood = new(samples);
    private readonly LayerFit fit = new(samples * samples);
    private readonly double[] ground = new double[samples * samples];

    public FineBed Build()
    {
        Array.Fill(bed.Places, -1);
        var byRow = mesh.ActiveCells().ToLookup(cell => cell.Row);
        for (int row = 0; row < bed.Records.Length; row++)
        {
            bed.Records[row] = new ushort[byRow[row].Count() * bed.RecordLength];
            foreach (var (n, cell) in byRow[row].Index())
            {
                bed.Places[mesh.IndexOf(cell)] = n * bed.RecordLength;
                Table(cell, bed.Records[row].AsSpan(n * bed.RecordLength, bed.RecordLength));
            }
        }

        return bed;
    }

    private static ushort Stored(double steps) =>
        double.IsFinite(steps) ? (ushort)Math.Round(steps) : FineBed.Missing;

    private void Table(Cell cell, Span<ushort> record)
    {
        int present = Read(cell);
        int entry = 0;
        foreach (double steps in ground)
        {
            record[entry++] = Stored(steps);
        }

        flood.Start(ground);
        foreach (var side in Cell.Sides)
        {
            for (int n = 0; n < samples; n++)
            {
                record[entry++] = Stored(flood.Spills[bed.OnSide(side, n)]);
            }
        }

        Span<double> means = stackalloc double[LayerFit.Layers];
        Span<int> counts = stackalloc int[LayerFit.Layers];
        Array.Sort(ground);
        fit.Fit(ground.AsSpan(0, present), means, counts);
        for (int layer = 0; layer < LayerFit.Layers; layer++)
        {
            record[entry++] = Stored(means[layer]);
            record[entry++] = (ushort)counts[layer];
        }
    }

    /// <summary>Fills the ground with whole steps above the lowest sample. Returns how many are present.</summary>
    private int Read(Cell cell)
    {
        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        int present = 0;
        for (int n = 0; n < ground.Length; n++)
        {
            double level = levelAt(cell, n);
            ground[n] = double.IsNaN(level) ? double.PositiveInfinity : level;
            if (!double.IsNaN(level))
            {
                lowest = Math.Min(lowest, level);
                highest = Math.Max(highest, level);
                present++;
            }
        }

        if (present == 0)
        {
            throw Error(cell, "has no data", "Mask that cell, or fill the terrain");
        }

        if (!(lowest > -9000 && highest < 9000))
        {
            throw Error(cell, $"spans {lowest:G6} to {highest:G6} m", "Mark missing data as NaN");
        }

        double step = FineBed.Step(relief: highest - lowest);
        bed.Lowest[mesh.IndexOf(cell)] = lowest;
        bed.Steps[mesh.IndexOf(cell)] = step;
        foreach (ref double level in ground.AsSpan())
        {
            level = Math.Round((level - lowest) / (step + Tiny));
        }

        return present;
    }

    private InputException Error(Cell cell, string fault, string advice)
    {
        Point centre = mesh.Origin + mesh.Centre(cell.Row, cell.Column);
        string place = $"row {cell.Row}, column {cell.Column} (x = {centre.X:G10}, y = {centre.Y:G10})";
        return new InputException($"{name} {fault} in the active cell at {place}. {advice}.")
        {
            Setting = name,
        };
    }
}

namespace Cche2d.Meshes.Subgrid;

/// <summary>
/// Lets water rise over the samples of one cell (the priority flood of Barnes et al. 2014). It passes only
/// between samples that share a side, so a diagonal ridge holds it.
/// </summary>
internal sealed class SampleFlood(int side)
{
    private readonly PriorityQueue<int, double> queue = new(side * side);

    /// <summary>By sample, the lowest level at which water gets there; infinite if it never does.</summary>
    public double[] Spills { get; } = new double[side * side];

    /// <summary>By sample, the source of that water.</summary>
    public int[] Sources { get; } = new int[side * side];

    /// <summary>Starts afresh, with the lowest sample as source 0. Missing ground is infinitely high.</summary>
    public void Start(ReadOnlySpan<double> ground)
    {
        Array.Fill(Spills, double.PositiveInfinity);
        int lowest = 0;
        for (int n = 1; n < ground.Length; n++)
        {
            lowest = ground[n] < ground[lowest] ? n : lowest;
        }

        Reach(lowest, ground[lowest], source: 0);
        Spread(ground);
    }

    /// <summary>Adds a way in, if it is lower than the one known.</summary>
    public void Reach(int sample, double level, int source)
    {
        if (level < Spills[sample])
        {
            Spills[sample] = level;
            Sources[sample] = source;
            queue.Enqueue(sample, level);
        }
    }

    public void Spread(ReadOnlySpan<double> ground)
    {
        while (queue.TryDequeue(out int sample, out _))
        {
            int column = sample % side;
            ReadOnlySpan<int> neighbours =
            [
                column > 0 ? sample - 1 : -1,
                column < side - 1 ? sample + 1 : -1,
                sample - side,
                sample + side,
            ];
            foreach (int neighbour in neighbours)
            {
                if (neighbour >= 0 && neighbour < ground.Length)
                {
                    Reach(neighbour, Math.Max(Spills[sample], ground[neighbour]), Sources[sample]);
                }
            }
        }
    }
}

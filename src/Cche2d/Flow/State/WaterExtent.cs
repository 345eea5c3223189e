namespace Cche2d.Flow.State;

/// <summary>How much water there is, which sets the scale of tolerances.</summary>
/// <param name="Cells">The number of wet cells, at least 1.</param>
/// <param name="Area">Their area (m²).</param>
/// <param name="MeanDepth">Their mean depth, at least the dry depth (m).</param>
/// <param name="Motion">√Σ M |U|², the norm of the flow itself (m^2.5/s).</param>
internal readonly record struct WaterExtent(double Cells, double Area, double MeanDepth, double Motion)
{
    /// <summary>Less water than this depth holds has little say in the length of a step (m).</summary>
    public double ThinDepth => 0.2 * MeanDepth;

    public static WaterExtent Of(FlowFields flow, Sweep sweep)
    {
        var (area, volume, _) = sweep.Reduce(new AreaAndVolume(flow));
        var (cells, energy, _) = sweep.Reduce(new CellsAndEnergy(flow));
        double meanDepth = Math.Max(volume / (area + Tiny), flow.DryDepth);
        return new WaterExtent(Math.Max(cells, 1), area, meanDepth, Motion: Math.Sqrt(energy));
    }

    private readonly struct AreaAndVolume(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var area = (flow.Now.Depth[k] > flow.DryDepth) & flow.Geometry.CellArea[k];
            tally.Sum += area;
            tally.SecondSum += area * flow.Now.Depth[k];
        }
    }

    private readonly struct CellsAndEnergy(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            tally.Sum += (flow.Now.Depth[k] > flow.DryDepth) & Wide.One;
            Wide squaredSpeed = Square(flow.Now.Velocity.X[k]) + Square(flow.Now.Velocity.Y[k]);
            tally.SecondSum += flow.Now.Depth[k] * flow.Geometry.CellArea[k] * squaredSpeed;
        }
    }
}

namespace Cche2d.Flow;

/// <summary>How much water there is, which sets the scale of tolerances.</summary>
/// <param name="Cells">The number of wet cells, at least 1.</param>
/// <param name="Area">Their area (m²).</param>
/// <param name="MeanDepth">Their mean depth, at least the dry depth (m).</param>
internal readonly record struct WaterExtent(double Cells, double Area, double MeanDepth)
{
    public static WaterExtent Of(FlowFields flow, Sweep sweep)
    {
        var (area, volume, _) = sweep.Reduce(new Size(flow));
        return new(Math.Max(sweep.Reduce(new Count(flow)).Sum, 1), area, Math.Max(volume / (area + Tiny), flow.DryDepth));
    }

    private readonly struct Size(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var area = (flow.Now.Depth[k] > flow.DryDepth) & flow.Geometry.CellArea[k];
            tally.Sum += area;
            tally.SecondSum += area * flow.Now.Depth[k];
        }
    }

    private readonly struct Count(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) => tally.Sum += (flow.Now.Depth[k] > flow.DryDepth) & Wide.One;
    }
}

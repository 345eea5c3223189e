using Cche2d.Meshes.Subgrid;

namespace Cche2d.Flow.State;

/// <summary>What the surface iterate covers of the sub-grid terrain. Each pass brings it up to date.</summary>
internal sealed class SubgridWater(FlowFields flow, Layers layers, FieldPool pool)
{
    /// <summary>Volume over area, by cell (m).</summary>
    public readonly Field MeanDepth = pool.Scratch();

    /// <summary>By cell.</summary>
    public readonly Field WetShare = pool.Scratch();

    /// <summary>
    /// By node, the even depth in which water would meet the same friction at the same mean speed (m). With one
    /// friction slope over the node's water, as in Volp et al. (2013), it is (Σ h^(5/3) / Σ h)^(3/2).
    /// </summary>
    public readonly Field FrictionDepth = pool.Scratch();

    /// <summary>
    /// By node, from 0 in a channel narrower than a cell to 1 where the water fills its cells. In such a channel
    /// the differences between nodes are of the mesh and not of the flow, so momentum is not carried along it.
    /// </summary>
    public readonly Field Resolved = pool.Scratch();

    private readonly Field conveyance = pool.Temporary(Phase.FrontGuess);
    private readonly Field fullness = pool.Temporary(Phase.FrontGuess);
    private readonly FlowFields flow = flow;

    public Layers Layers => layers;

    public void Update(Sweep sweep) =>
        sweep.Run(Chain.Of(new OfCells(this)).Then(new OfNodes(this), rows: 1));

    private readonly struct OfCells(SubgridWater water) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide level = water.flow.Now.Level[k];
            var (depth, wetShare) = water.Layers.Under(level, k);
            water.MeanDepth[k] = depth;
            water.WetShare[k] = wetShare;
            water.conveyance[k] = water.Layers.Conveyance(level, k);
            water.fullness[k] = Square(depth) / (water.flow.LevelDepth(k) + Tiny);
        }
    }

    private readonly struct OfNodes(SubgridWater water) : IKernel
    {
        /// <summary>Mean depth over greatest depth, where a channel takes a third of its cells.</summary>
        private const double Narrow = 0.35;

        /// <summary>The same, from which on the flow is resolved. A parabolic channel has two thirds.</summary>
        private const double Full = 0.6;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var geometry = water.flow.Geometry;
            Wide perVolume = 1 / (geometry.NodeVolume(water.MeanDepth, k) + Tiny);
            Wide mobility = perVolume * geometry.NodeVolume(water.conveyance, k);
            Wide fullness = perVolume * geometry.NodeVolume(water.fullness, k);
            water.FrictionDepth[k] = mobility * Sqrt(Positive(mobility));
            water.Resolved[k] = Min(Positive(fullness - Narrow) * (1 / (Full - Narrow)), 1);
        }
    }
}

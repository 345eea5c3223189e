using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// Lays the nodes' moves on sub-grid terrain, with the same volume. A deposit fills the deep parts first: ground
/// under the depth h rises by α h, with α = Δz/h̄ at a node. Scour is even, since in proportion to the depth it
/// would deepen each pit without bound. What a retreating bank loses comes off the ground that stands b above the
/// bank's foot, which falls by β b.
/// </summary>
internal sealed class FineBedMover(FlowFields flow, FieldPool pool, MovingBed bed, Layers layers)
{
    /// <summary>
    /// The largest α, β, or scour over the depth in a step. What a node's water cannot take, as in a slide,
    /// is laid evenly.
    /// </summary>
    private const double MostShare = 0.5;

    private readonly FlowFields flow = flow;
    private readonly MovingBed bed = bed;
    private readonly Layers layers = layers;

    /// <summary>By cell (m).</summary>
    private readonly Field depth = pool.Allocate();

    /// <summary>α by node.</summary>
    private readonly Field share = pool.Allocate();

    /// <summary>By cell, the share of its area that scour reaches.</summary>
    private readonly Field exposure = pool.Allocate();

    /// <summary>By node, how far the ground that scour reaches falls (m).</summary>
    private readonly Field scour = pool.Allocate();

    /// <summary>By cell, the lowest ground in it and in the four beside it (m).</summary>
    private readonly Field foot = pool.Allocate();

    /// <summary>By cell, the mean height of its ground above that (m).</summary>
    private readonly Field relief = pool.Allocate();

    /// <summary>β by node.</summary>
    private readonly Field cut = pool.Allocate();

    /// <summary>The rest of the move, by node (m).</summary>
    private readonly Field even = pool.Allocate();

    /// <summary>Comes before the nodes take up their moves.</summary>
    public void MoveEdges()
    {
        bed.Everywhere.Run(new MeasureWater(this));
        if (bed.Retreat is not null)
        {
            bed.Everywhere.Run(new MeasureBanks(this));
        }

        bed.Everywhere.Run(new Divide(this));
        bed.Everywhere.Run(new MoveEdge(this, flow.Geometry.Xi), new MoveEdge(this, flow.Geometry.Eta));
    }

    /// <summary>Comes after <see cref="MoveEdges"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void MoveCell(nint k)
    {
        var geometry = flow.Geometry;
        Wide isActive = geometry.CellArea[k] > 0;
        Wide ofGround = geometry.AtCells(even, k) / (layers.Ground(k) + Tiny);
        Wide fall = isActive & geometry.AtCells(scour, k);
        ScourCell(k, fall);

        // The shares are of the depth and the relief before that scour.
        Wide surface = flow.Now.Level[k];
        Wide deposit = isActive & (geometry.AtCells(share, k) * depth[k]);
        Wide ofDepth = deposit / (layers.Under(surface, k).Depth + Tiny);
        Wide loss = isActive & (geometry.AtCells(cut, k) * relief[k]);
        Wide ofRelief = Any(loss > 0) ? (loss > 0) & (loss / layers.Above(foot[k] - fall, k)) : Wide.Zero;
        layers.Raise(k, surface, ofDepth, isActive & ofGround, foot[k] - fall, ofRelief);
    }

    /// <summary>The depth within which scour fades towards the shore (m).</summary>
    private Wide Shore(nint node) => 0.5 * flow.FrictionDepth(node);

    /// <inheritdoc cref="Layers.Scour" path="/returns"/>
    private Wide ScourCell(nint k, Wide fall)
    {
        nint above = k + flow.Geometry.Stride;
        Wide shore = 0.25 * ((Shore(k) + Shore(k + 1)) + (Shore(above) + Shore(above + 1)));
        return layers.Scour(k, flow.Now.Level[k], shore, Sqrt(flow.Geometry.CellArea[k]), fall);
    }

    private readonly struct MeasureWater(FineBedMover mover) : IKernel
    {
        public void Apply(nint k)
        {
            mover.depth[k] = mover.layers.Under(mover.flow.Now.Level[k], k).Depth;
            mover.exposure[k] = mover.ScourCell(k, fall: Wide.Zero);
        }
    }

    private readonly struct MeasureBanks(FineBedMover mover) : IKernel
    {
        public void Apply(nint k)
        {
            nint stride = mover.flow.Geometry.Stride;
            Wide beside = Min(Min(Lowest(k - 1), Lowest(k + 1)), Min(Lowest(k - stride), Lowest(k + stride)));
            mover.foot[k] = Min(Lowest(k), beside);
            mover.relief[k] = (mover.flow.Geometry.CellArea[k] > 0) & mover.layers.Above(mover.foot[k], k);
        }

        private Wide Lowest(nint cell) =>
            Select(mover.flow.Geometry.CellArea[cell] > 0, mover.flow.Geometry.CellBed[cell], new Wide(1e30));
    }

    private readonly struct Divide(FineBedMover mover) : IKernel
    {
        public void Apply(nint k)
        {
            var geometry = mover.flow.Geometry;
            Wide retreat = Retreat(k);
            Wide relief = geometry.NodeVolume(mover.relief, k) / (geometry.NodeArea[k] + Tiny);
            Wide cut = (relief > 0) & Min(retreat / relief, MostShare);
            Wide move = (geometry.NodeArea[k] > 0) & Sharpened(k);
            Wide depth = geometry.NodeVolume(mover.depth, k) / (geometry.NodeArea[k] + Tiny);
            Wide share = (depth > 0) & Min(Positive(move) / depth, MostShare);
            Wide exposure = geometry.NodeVolume(mover.exposure, k) / (geometry.NodeArea[k] + Tiny);
            Wide deepest = MostShare * mover.flow.FrictionDepth(k);
            Wide scour = (exposure > 0) & Min(Positive(-move) / exposure, deepest);
            mover.scour[k] = scour;
            mover.share[k] = share;
            mover.cut[k] = cut;
            mover.even[k] = (move - share * depth + scour * exposure) - (retreat - cut * relief);
        }

        /// <summary>
        /// A cell takes the mean of its nodes' moves, and a node feels the mean of its cells. That spreads a move
        /// by a quarter of its second difference, and the faces' means spread it further. So a third is taken off
        /// here beforehand.
        /// </summary>
        private Wide Sharpened(nint k)
        {
            var geometry = mover.flow.Geometry;
            nint stride = geometry.Stride;
            var (move, mobile) = (Move(k), Mobile(k));
            Wide alongXi = Excess(move, mobile, k - 1) + Excess(move, mobile, k + 1);
            Wide alongEta = Excess(move, mobile, k - stride) + Excess(move, mobile, k + stride);
            return move + (1.0 / 3) * (alongXi + alongEta) / (geometry.NodeArea[k] + Tiny);
        }

        /// <summary>Of a node's move over the next one's (m³). That one has the opposite, so none is lost.</summary>
        private Wide Excess(Wide move, Wide mobile, nint next) =>
            Min(mobile, Mobile(next)) * (move - Move(next));

        /// <summary>The area of a node's ground that is loose and under water (m²).</summary>
        private Wide Mobile(nint k) =>
            Select(mover.bed.IsNearRock(k), Wide.Zero, mover.flow.Geometry.NodeVolume(mover.exposure, k));

        /// <summary>By all but a bank's retreat (m).</summary>
        private Wide Move(nint k) => mover.bed.Unseen(k) + Retreat(k);

        private Wide Retreat(nint k) => mover.bed.Retreat is { } lost ? lost[k] : Wide.Zero;
    }

    /// <summary>An edge moves with its two nodes, under the higher of the wet surfaces beside it.</summary>
    private readonly struct MoveEdge(FineBedMover mover, Edges edges) : IKernel
    {
        public void Apply(nint k)
        {
            nint end = k + edges.Along;
            Wide exists = Abs(edges.Normal.X[k]) + Abs(edges.Normal.Y[k]) > 0;
            Wide surface = Max(WetLevel(k - edges.Across), WetLevel(k));
            Wide share = 0.5 * (mover.share[k] + mover.share[end]);
            Wide even = 0.5 * (mover.even[k] + mover.even[end]);
            Wide cut = 0.5 * (mover.cut[k] + mover.cut[end]);
            Wide foot = Min(Foot(k - edges.Across), Foot(k));
            Wide scour = 0.5 * (mover.scour[k] + mover.scour[end]);
            Wide shore = 0.5 * (mover.Shore(k) + mover.Shore(end));
            Wide width = Hypot(edges.Normal.X[k], edges.Normal.Y[k]);
            edges.Layers!.Scour(k, surface, shore, width, exists & scour);
            edges.Layers.Raise(k, surface, exists & share, exists & even, foot, exists & cut);
        }

        private Wide Foot(nint cell) =>
            Select(mover.flow.Geometry.CellArea[cell] > 0, mover.foot[cell], new Wide(1e30));

        private Wide WetLevel(nint cell) =>
            Select(mover.depth[cell] > 0, mover.flow.Now.Level[cell], new Wide(-1e30));
    }
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Sediment.Stress;

/// <summary>
/// The current that the bed feels at each node. On an even bed that is the node's own velocity. A node on a
/// bank is dragged along by the channel beside it. Where the bank crosses plain cells it is also jostled by their
/// corners, so there the current is the discharge that really passes them.
/// </summary>
/// <param name="change">Of the bed, by node (m).</param>
internal sealed class BedCurrent(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    BoundarySet boundaries,
    Field change
)
{
    /// <summary>
    /// A node is wholly on a bank if its cells' depths scatter across the flow by this share.
    /// </summary>
    private const double BankScatter = 0.04;

    /// <summary>
    /// Ground is half bank and half sill if it is this many times as steep across the flow as along.
    /// </summary>
    private const double BankAspect = 6;

    /// <summary>
    /// An edge can be far deeper than a cell at the shore, whose discharge would then mean any speed.
    /// </summary>
    private const double MostGain = 1.5;

    /// <summary>m/s.</summary>
    public readonly VectorField Velocity = new(pool.Scratch(), pool.Scratch());

    /// <summary>
    /// Lines that bend were fitted to the river. Its banks then follow them, and jostle no node.
    /// </summary>
    public readonly bool IsFitted = Bends(flow.Geometry.Xi) || Bends(flow.Geometry.Eta);

    /// <summary>
    /// The flow holds these nodes still, as at a groyne's head, though water sweeps past them.
    /// </summary>
    private readonly nint[] onBarriers =
    [
        .. boundaries.Walls.Nodes.ToArray().Where(node => node.IsOnDike).Select(node => node.Index),
    ];

    private readonly WetBed? wetBed = flow.Subgrid is null ? null : new(flow, pool, sweep, change);

    /// <summary>
    /// The level of the bed under it (m). On sub-grid terrain a node itself may lie on dry land.
    /// </summary>
    public Field Bed => wetBed?.Level ?? flow.Geometry.NodeBed;

    /// <summary>
    /// The share of a node's area that its water covers, were it all as deep as friction takes it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Cover(FlowFields flow, nint k) =>
        flow.Subgrid is null ? Wide.One : Min(flow.NodeDepth[k] / (flow.FrictionDepth(k) + Tiny), 1);

    public void Update()
    {
        sweep.Run(new Current(flow, Velocity, IsFitted));
        if (wetBed is not null)
        {
            wetBed.Update();
            foreach (var boundary in boundaries.Open)
            {
                SlowOutflow(boundary);
            }
        }

        foreach (nint node in onBarriers)
        {
            Velocity.Set(node, flow.NodeDepth.At(node) > 0 ? Past(node) : default);
        }
    }

    /// <summary>Whether they turn by over a degree.</summary>
    private static bool Bends(Edges edges)
    {
        var directions = edges.All().Select(edge => (edge.End - edge.Start).Unit);
        Point first = directions.First();
        return directions.Any(each => each.Dot(first) < Math.Cos(double.DegreesToRadians(1)));
    }

    /// <summary>
    /// At a sub-grid outlet a node's speed is that over the edge's sill, which no scour of the cell would slow.
    /// So but for a free fall, it is no faster than the next node inside.
    /// </summary>
    private void SlowOutflow(OpenBoundary outlet)
    {
        for (int n = 0; n < outlet.Edges.Length; n++)
        {
            var edge = outlet.Edges[n];
            if (edge.Inflow < 0 && !outlet.IsBrink(n))
            {
                foreach (nint node in (ReadOnlySpan<nint>)[edge.FirstNode, edge.SecondNode])
                {
                    Velocity.Set(node, Velocity.At(node).AtMost(Velocity.At(node + edge.Step).Length));
                }
            }
        }
    }

    /// <summary>
    /// What passes a node that is held still, and no faster than at the fastest node next to it.
    /// </summary>
    private Point Past(nint node)
    {
        nint stride = flow.Geometry.Stride;
        double fastest = 0;
        foreach (nint next in (ReadOnlySpan<nint>)[node - 1, node + 1, node - stride, node + stride])
        {
            fastest = Math.Max(fastest, flow.Now.Velocity.At(next).Length);
        }

        var (u, v) = new NodeCells(flow).Passing(node);
        return new Point(u[0], v[0]).AtMost(fastest);
    }

    private readonly struct Current(FlowFields flow, VectorField velocity, bool isFitted) : IKernel
    {
        private readonly NodeCells cells = new(flow);
        private readonly double crossesBanks = isFitted || flow.Subgrid is not null ? 0 : 1;

        /// <summary>A sub-grid node's friction depth leans to its deep water, which does half of the slowing.</summary>
        private readonly double slowingShare = flow.Subgrid is null ? 1 : 0.5;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide u = flow.Now.Velocity.X[k];
            Wide v = flow.Now.Velocity.Y[k];
            var (passingU, passingV) = cells.Passing(k);
            Wide trust = Min(MostGain * Hypot(u, v) / (Hypot(passingU, passingV) + Tiny), 1);

            var (across, along) = cells.DepthVariance(passingU, passingV, k);
            Wide asBank = across / (across + BankAspect * BankAspect * along + 1e-12);
            Wide onBank = crossesBanks * asBank * Min(Sqrt(across) * (1 / BankScatter), 1);
            u += onBank * (trust * passingU - u);
            v += onBank * (trust * passingV - v);

            // Under one friction slope, U at the mean depth is h̄^(5/3) / mean(h^(5/3)) ≈ (1 + σ²)^(−2/3) of
            // the mean speed. That holds on a bank, and at a shore, where σ is about 1, but not on a sill.
            // Nor is a node slower than (h/h_deepest)^(2/3) would make it.
            Wide variance = Min(Max(asBank, across) * across, Deepening(k));
            Wide slowing = Square(InverseCubeRoot(1 + slowingShare * variance));
            Wide isWet = flow.NodeDepth[k] > 0;
            velocity.X[k] = isWet & (slowing * u);
            velocity.Y[k] = isWet & (slowing * v);
        }

        /// <summary>
        /// By what share the deepest next node is deeper. Without one, nothing drags a node along: in a brook
        /// that is narrower than a cell the cells' depths scatter widely, but all the water is equally deep.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Deepening(nint k)
        {
            nint stride = flow.Geometry.Stride;
            Wide alongXi = Max(flow.FrictionDepth(k - 1), flow.FrictionDepth(k + 1));
            Wide alongEta = Max(flow.FrictionDepth(k - stride), flow.FrictionDepth(k + stride));
            return Positive(Max(alongXi, alongEta) / (flow.FrictionDepth(k) + 1e-30) - 1);
        }
    }
}

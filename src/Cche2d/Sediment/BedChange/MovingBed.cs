using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// The bed as the mesh's own plus a change. Kept apart, the change keeps its digits at any altitude.
/// </summary>
internal sealed class MovingBed
{
    /// <summary>The level of a hard bed that is never reached (m).</summary>
    public const double Bottomless = -1e9;

    /// <summary>By node (m).</summary>
    public readonly Field Change;

    /// <summary>The rate at which the loads raised it in the last step, by node (m/s).</summary>
    public readonly Field PastRate;

    /// <summary>The level that is never cut, by node (m).</summary>
    public readonly Field Hard;

    /// <summary>By node, what retreating banks have lost in this step (m); null if they stand.</summary>
    public readonly Field? Retreat;

    /// <summary>1 − p, the share of the bed's volume that is solid.</summary>
    public readonly double Solidity;

    /// <summary>Over the whole mesh, and not only round the water.</summary>
    public readonly Sweep Everywhere;

    /// <summary>Over all that can move. A bank may collapse far from the water.</summary>
    public readonly Sweep Moving;

    private readonly FlowFields flow;
    private readonly Geometry geometry;
    private readonly Field initialBed;
    private readonly SpreadToEdges xi;
    private readonly SpreadToEdges eta;

    /// <summary>Null without sub-grid terrain.</summary>
    private readonly FineBedMover? fine;

    public MovingBed(FlowFields flow, FieldPool pool, Sweep sweep, SedimentOptions options)
    {
        this.flow = flow;
        geometry = flow.Geometry;
        Everywhere = new Sweep(new Region(pool.Layout), sweep.Team);
        Moving = options.Banks.MoveDryLand ? Everywhere : sweep;
        Change = pool.Allocate();
        PastRate = pool.Allocate();
        Hard = pool.Allocate();
        Retreat = options.Banks.Retreat ? pool.Allocate() : null;
        initialBed = pool.Allocate();
        Solidity = options.Solidity;
        IsHard = options.HasHardBed;
        geometry.SetNodes(initialBed, geometry.FirstBed);
        geometry.SetNodes(Hard, (_, _) => Bottomless);
        xi = new SpreadToEdges(geometry, geometry.Xi, pool);
        eta = new SpreadToEdges(geometry, geometry.Eta, pool);
        fine = geometry.CellLayers is { } layers ? new FineBedMover(flow, pool, this, layers) : null;
    }

    /// <summary>Whether it has ever been given a hard bed.</summary>
    public bool IsHard { get; set; }

    /// <summary>
    /// By class. Whatever moves bed from node to node, or over a boundary, reports to them.
    /// </summary>
    public BedMeter[] Meters { get; set; } = [];

    /// <summary>The solids that the bed has gained (m³).</summary>
    public double Gain() => Solidity * geometry.OverNodes(Change);

    [MethodImpl(AggressiveInlining)]
    public Wide Level(nint k) => Max(initialBed[k] + Change[k], Hard[k]);

    /// <summary>The thickness that can be eroded (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Loose(nint k) => Level(k) - Hard[k];

    /// <summary>A mask of the nodes whose cover is under a tenth of the depth.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide IsNearRock(nint k) => Loose(k) < 0.1 * flow.NodeDepth[k];

    /// <summary>Between steps, whether the bed was set from outside and is not yet taken up.</summary>
    public bool WasSet() => Everywhere.Reduce(new LargestUnseen(this)).Maximum > 0;

    /// <summary>Takes up a bed that was set from outside. Digging lowers the hard bed too.</summary>
    public void Restart() => Everywhere.Run(new TakeUp(this));

    /// <summary>Raises one node between steps (m). The cells and edges have yet to follow.</summary>
    public void MoveAt(nint node, double rise)
    {
        Change.At(node) += rise;
        geometry.NodeBed.At(node) = Level(node)[0];
    }

    /// <summary>Hands the bed to the flow. The depth is kept, so no water is made or lost.</summary>
    public void Publish()
    {
        fine?.MoveEdges();
        Moving.Run(new ToNodes(this));

        // The beds of cells and edges reach further than the margin that is swept round the water.
        bool isPlain = fine is null;
        Everywhere.Run(
            Chain.Of(new ToCells(flow, fine)).Then(xi, when: isPlain).Then(eta, rows: 1, when: isPlain)
        );
    }

    /// <summary>The rise that the flow has not yet seen (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Unseen(nint k) => Level(k) - geometry.NodeBed[k];

    private readonly struct TakeUp(MovingBed bed) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide level = bed.geometry.NodeBed[k];
            Wide wasSet = (bed.geometry.NodeArea[k] > 0) & (Abs(level - bed.Level(k)) > 0);
            bed.Change[k] = Select(wasSet, level - bed.initialBed[k], bed.Change[k]);
            bed.Hard[k] = Select(wasSet, Min(bed.Hard[k], level), bed.Hard[k]);
        }
    }

    private readonly struct LargestUnseen(MovingBed bed) : IReduction
    {
        public void Apply(nint k, ref Tally tally) =>
            tally.Maximum = Max((bed.geometry.NodeArea[k] > 0) & Abs(bed.Unseen(k)), tally.Maximum);
    }

    private readonly struct ToNodes(MovingBed bed) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            // Only round-off can have cut the hard bed.
            var used = bed.geometry.NodeArea[k] > 0;
            bed.Change[k] = used & Max(bed.Change[k], bed.Hard[k] - bed.initialBed[k]);
            bed.geometry.NodeBed[k] = Select(used, bed.Level(k), bed.geometry.NodeBed[k]);
        }
    }

    /// <summary>
    /// The surface iterate follows only a move beyond a tenth of the depth. The next correction finds the
    /// water that the bed has displaced, whereas a dent in the surface would jolt the velocities, and through
    /// them the bed.
    /// </summary>
    private readonly struct ToCells(FlowFields flow, FineBedMover? fine) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var geometry = flow.Geometry;
            Wide before = geometry.CellBed[k];
            fine?.MoveCell(k);
            Wide lowest = fine is null ? geometry.AtCells(geometry.NodeBed, k) : geometry.CellBed[k];
            Wide after = Select(geometry.CellArea[k] > 0, lowest, before);
            Wide level = flow.Now.Level[k];
            Wide moved = after - before;
            Wide felt = Positive(Abs(moved) - 0.1 * (level - before));
            Wide wetLevel = Max(level + Select(moved > 0, felt, -felt), after);
            Wide newLevel = Select(level > before, wetLevel, after);
            flow.Start.Level[k] = newLevel;
            flow.Now.Level[k] = newLevel;
            geometry.CellBed[k] = after;
        }
    }

    /// <summary><see cref="Edges.UpdateBed"/> on vectors, with the same bits.</summary>
    private readonly struct SpreadToEdges : IKernel
    {
        private readonly Geometry geometry;
        private readonly Edges edges;
        private readonly Field across;
        private readonly Field along;

        public SpreadToEdges(Geometry geometry, Edges edges, FieldPool pool)
        {
            this.geometry = geometry;
            this.edges = edges;
            across = pool.Allocate();
            along = pool.Allocate();
            foreach (var edge in edges.All())
            {
                (across.At(edge.Index), along.At(edge.Index)) = edge.BedWeights;
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide start = geometry.NodeBed[k];
            Wide end = geometry.NodeBed[k + edges.Along];
            Wide exists = Abs(edges.Normal.X[k]) + Abs(edges.Normal.Y[k]) > 0;
            Wide riseAcross = geometry.CellBed[k] - geometry.CellBed[k - edges.Across];
            Wide correction = across[k] * riseAcross + along[k] * (end - start);
            edges.Bed[k] = exists & (0.5 * (start + end) + correction);
        }
    }
}

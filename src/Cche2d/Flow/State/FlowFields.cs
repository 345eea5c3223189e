using Cche2d.Flow.Friction;
using Cche2d.Flow.MassBalance;
using Cche2d.Flow.Overland;
using Cche2d.Flow.WetDry;
using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Flow.State;

/// <summary>
/// What the stages of a flow step share: the state, its past, and what each pass derives from them.
/// </summary>
internal sealed class FlowFields
{
    public readonly Geometry Geometry;
    public readonly double Gravity;
    public readonly double WaterViscosity;
    public readonly double Coriolis;

    /// <summary>The latest iterate.</summary>
    public readonly FlowState Now;

    /// <summary>The state that the step began from.</summary>
    public readonly FlowState Start;

    public readonly EdgeFlow Xi;
    public readonly EdgeFlow Eta;

    /// <summary>The nodes' recent acceleration (m/s²), which the next step extrapolates.</summary>
    public readonly VectorField PastAcceleration;

    /// <summary>The surface's mean rate of rise in the last step, by cell (m/s).</summary>
    public readonly Field PastRise;

    /// <summary>The greatest depth so far, by cell (m).</summary>
    public readonly Field MaxDepth;

    /// <summary>The water in a node's control volume where the implicit part of the step begins (m³).</summary>
    public readonly Field BaseVolume;

    /// <summary>Mean depth of the node's control volume (m); 0 marks a dry node.</summary>
    public readonly Field NodeDepth;

    /// <summary>Slope of the surface, and later in a pass of its correction, by node.</summary>
    public readonly VectorField Slope;

    /// <summary>Bed friction decelerates a node by Drag |U| U; Drag is in 1/m.</summary>
    public readonly Field Drag;

    /// <summary>
    /// A smooth change of slope changes the node's velocity by −g × Response times as much (s).
    /// </summary>
    public readonly Field Response;

    /// <summary>The rate at which friction and transport wipe out a disturbance at one node (1/s).</summary>
    public readonly Field Damping;

    /// <summary>Null without sub-grid terrain.</summary>
    public readonly SubgridWater? Subgrid;

    public FlowFields(Geometry geometry, FieldPool pool, FlowConstants constants)
    {
        Geometry = geometry;
        (Gravity, DryDepth, WaterViscosity, Coriolis) = constants;
        ArrivalDepth = DryDepth;
        HasEarlyLaws = constants.HasEarlyLaws;
        Now = new FlowState(pool);
        Start = new FlowState(pool);
        Xi = new EdgeFlow(geometry.Xi, pool, Now.XiFlux);
        Eta = new EdgeFlow(geometry.Eta, pool, Now.EtaFlux);
        PastAcceleration = new VectorField(pool.Allocate(), pool.Allocate());
        PastRise = pool.Allocate();
        MaxDepth = pool.Allocate();
        Slope = new VectorField(pool.Scratch(), pool.Scratch());
        BaseVolume = pool.Scratch();
        NodeDepth = pool.Scratch();
        Drag = pool.Scratch();

        const Phase untilFluxes = Phase.MomentumForces | Phase.MomentumSolve | Phase.EdgeFluxes;
        Response = pool.Temporary(untilFluxes | Phase.SurfaceSolve | Phase.Correction);
        Damping = pool.Temporary(untilFluxes);
        Subgrid = geometry.CellLayers is { } layers ? new SubgridWater(this, layers, pool) : null;
    }

    /// <summary>Its default falls once the model is given rain (m).</summary>
    public double DryDepth { get; set; }

    /// <summary>The dry depth without rain, whose first drops are no flood (m).</summary>
    public double ArrivalDepth { get; }

    /// <summary>
    /// Whether the model began in a checkpoint from before version 5. Then rain changes no default, and sub-grid
    /// cells have no sheet, no obstacles and only one kind of land. Nothing holds suspended load back.
    /// </summary>
    public bool HasEarlyLaws { get; }

    /// <summary>Null unless sub-grid terrain has been given rain.</summary>
    public Sheet? Sheet { get; set; }

    /// <summary>Null until a process adds or takes water.</summary>
    public CellSources? Sources { get; set; }

    /// <summary>What slows the water beside the bed.</summary>
    public List<IDrag> AddedDrags { get; } = [];

    /// <summary>By cell, 1 where <see cref="StillWater"/> sleeps; null if none does.</summary>
    public Field? Asleep { get; set; }

    /// <summary>By node, 1 at the corners of the cells that structures join; null if there are none.</summary>
    public Field? AtStructures { get; set; }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("bed", Geometry.NodeBed);
        visitor.Visit("depth", Now.Depth);
        visitor.Visit("level", Now.Level);
        visitor.Visit("u", Now.Velocity.X);
        visitor.Visit("v", Now.Velocity.Y);
        visitor.Visit("max_depth", MaxDepth);
        visitor.Visit("past_rise", PastRise);
        visitor.Visit("past_acceleration_x", PastAcceleration.X);
        visitor.Visit("past_acceleration_y", PastAcceleration.Y);

        foreach (var (name, family) in new[] { ("xi", Xi), ("eta", Eta) })
        {
            visitor.Visit($"{name}.flux", family.Flux);
            visitor.Visit($"{name}.past_flux", family.PastFlux);
            visitor.Visit($"{name}.drift", family.RhieChow);
            VisitLayers(name, family.Edges.Layers);
        }

        VisitLayers("cell", Geometry.CellLayers);

        void VisitLayers(string name, Layers? layers)
        {
            foreach (var (n, level) in (layers?.Levels ?? []).Index())
            {
                visitor.AddedIn(version: 5).Visit($"{name}.layer.{n}", level);
            }
        }
    }

    /// <summary>The height of the surface iterate above the bed, by cell (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide LevelDepth(nint k) => Now.Level[k] - Geometry.CellBed[k];

    public double LevelDepthAt(nint k) => Now.Level.At(k) - Geometry.CellBed.At(k);

    /// <summary>
    /// The volume under the pass's surface over the cell's area (m). A ghost cell gives its height.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Wide MeanDepth(nint k) =>
        Subgrid is { } subgrid
            ? Select(Geometry.CellArea[k] > 0, subgrid.MeanDepth[k], LevelDepth(k))
            : LevelDepth(k);

    /// <summary>The share of cell k that the pass's surface covers, or would cover first.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide WetShare(nint k) => Subgrid is { } subgrid ? subgrid.WetShare[k] : Wide.One;

    /// <summary>The mean depth of cell k under the surface as it is now (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide FreshMeanDepth(nint k) =>
        Subgrid is { } subgrid ? subgrid.Layers.Under(Now.Level[k], k).Depth : LevelDepth(k);

    /// <summary>The depth that the friction law takes at node k (m); 0 where it is dry.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide FrictionDepth(nint k) =>
        Subgrid is { } subgrid
            ? (NodeDepth[k] > 0)
                & Select(subgrid.FrictionDepth[k] > 0, subgrid.FrictionDepth[k], NodeDepth[k])
            : NodeDepth[k];

    /// <summary>Through an edge, with that of the sheet (m³/s).</summary>
    public double Discharge(EdgeFlow family, nint k) =>
        Sheet is null ? family.Flux.At(k) : family.Flux.At(k) + Sheet.Across(family).Flux.At(k);

    /// <summary>All the water that the model holds (m³).</summary>
    public double Stored() =>
        Geometry.OverCells(Now.Depth) + (Sheet is null ? 0 : Geometry.OverCells(Sheet.Depth));

    /// <summary>The sum of the added drags at a node, were it this deep (1/m).</summary>
    public double AddedDragAt(nint node, double depth)
    {
        double sum = 0;
        foreach (var drag in AddedDrags)
        {
            sum += drag.At(node, new Wide(depth))[0];
        }

        return sum;
    }

    /// <summary>u* = √(τ_b/ρ) by node (m/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide ShearVelocity(nint k) => Sqrt(SquaredShearVelocity(k));

    [MethodImpl(AggressiveInlining)]
    public Wide SquaredShearVelocity(nint k) =>
        Drag[k] * FrictionDepth(k) * (Square(Now.Velocity.X[k]) + Square(Now.Velocity.Y[k]));

    /// <summary>The cells that can give water to a neighbour, ghost cells included.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide IsWet(nint k) => Max(Now.Depth[k], LevelDepth(k)) > DryDepth;
}

using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Solvers;
using Cche2d.Transport;

namespace Cche2d.Flow.Boundaries;

/// <summary>All the boundaries of a model, as the stages of a step call on them.</summary>
internal sealed class BoundarySet
{
    private readonly FlowFields flow;
    private readonly OpenBoundary[] open;
    private readonly Inlet[] inlets;
    private readonly LevelBoundary[] levels;
    private readonly RatedOutlet[] outlets;
    private readonly FairedWalls fairedWalls;
    private readonly List<WallPiece> solidEdges;

    public BoundarySet(
        FlowFields flow,
        FieldPool pool,
        Region region,
        OpenBoundary[] open,
        WallCondition condition
    )
    {
        this.flow = flow;
        this.open = open;
        inlets = [.. open.OfType<Inlet>()];
        levels = [.. open.OfType<LevelBoundary>()];
        outlets = [.. open.OfType<RatedOutlet>()];
        Junctions = new Junctions(outlets.Sum(outlet => outlet.Edges.Length));
        InletNodes = [.. inlets.SelectMany(inlet => inlet.Edges).SelectMany(NodesOf).Distinct()];
        var wallNodes = WallNode.FindAll(flow.Geometry, inlets, out solidEdges);
        fairedWalls = new FairedWalls(flow, pool, wallNodes);
        Walls = new Walls(flow, region, wallNodes, condition);
    }

    public Walls Walls { get; }

    /// <summary>The levels of outlets, as unknowns of the surface correction.</summary>
    public Junctions Junctions { get; }

    /// <summary>The largest share by which the last pass left an outlet's discharge off its law.</summary>
    public double Mismatch { get; private set; }

    /// <summary>With the step from each to the next node inside.</summary>
    public (nint Node, nint Inwards)[] InletNodes { get; }

    public ReadOnlySpan<OpenBoundary> Open => open;

    public ReadOnlySpan<Inlet> Inlets => inlets;

    /// <summary>Of all open boundaries.</summary>
    public IEnumerable<BoundaryEdge> Edges => open.SelectMany(boundary => boundary.Edges);

    /// <summary>The cells that water from outside reaches first.</summary>
    public nint[] InnerCells() => [.. Edges.Select(edge => edge.Cell)];

    /// <summary>
    /// By node (m). A node on a wall has the reach of its control volume, for which the log law's stress
    /// comes out exactly.
    /// </summary>
    public Field MeasureWallDistance(Field distance)
    {
        WallDistance.Fill(distance, flow.Geometry, solidEdges);
        foreach (var node in Walls.Nodes)
        {
            if (node.IsSolid)
            {
                distance.At(node.Index) = node.Distance;
            }
        }

        return distance;
    }

    /// <summary>
    /// The latest time, up to <paramref name="end"/>, that a step can reach without missing a feature of a
    /// load.
    /// </summary>
    public double Reach(Load load, double start, double end)
    {
        foreach (var boundary in open)
        {
            end = boundary.Loads[(int)load]?.Reach(start, end) ?? end;
        }

        return end;
    }

    public void Restart(double time) =>
        ForEach(open, time, static (boundary, time) => boundary.Restart(time));

    public void PlaceGhosts() => ForEach(levels, static level => level.PlaceGhosts());

    public void FollowBed()
    {
        foreach (var level in levels)
        {
            level.FollowBed();
        }
    }

    public void Save() => ForEach(levels, static level => level.Save());

    public void Restore()
    {
        // A lambda would allocate when the first step fails, however late that is.
        foreach (var level in levels)
        {
            level.Restore();
        }
    }

    public void BeginInflow(StepPlan plan) =>
        ForEach(inlets, plan, static (inlet, plan) => inlet.Begin(plan));

    public void Predict(double time) => ForEach(levels, time, static (level, time) => level.Predict(time));

    public void ShareInflow() => ForEach(inlets, static inlet => inlet.Share());

    /// <summary>Completes the nodes' depths and slopes.</summary>
    public void CompleteNodes()
    {
        ForEach(inlets, static inlet => inlet.CompleteNodes());
        fairedWalls.CompleteNodes();
        flow.Geometry.Barriers?.ClearSplitNodes(flow.NodeDepth);
        Walls.ClearHeldSlopes();
    }

    public void AimLevels(StepPlan plan) => ForEach(levels, plan, static (level, plan) => level.Aim(plan));

    public void ConstrainVelocity()
    {
        Walls.Project(flow.Now.Velocity);
        ForEach(inlets, Walls, static (inlet, walls) => inlet.SetVelocity(walls));
        Walls.FollowInnerNodes();
    }

    public void AddMomentum(TransportAssembly transport, double tau)
    {
        foreach (var boundary in open)
        {
            boundary.AddMomentum(transport.Matrix, transport.Residual);
        }

        Walls.Constrain(transport, tau);
    }

    public void SetCorrection(Field correction, double tau)
    {
        ForEach(levels, correction, static (level, correction) => level.SetCorrection(correction));
        Junctions.Clear();
        foreach (var outlet in outlets)
        {
            outlet.Join(Junctions, correction, tau);
        }
    }

    public void ApplyCorrection(Field correction)
    {
        ForEach(levels, correction, static (level, correction) => level.ApplyCorrection(correction));
        Mismatch = 0;
        foreach (var outlet in outlets)
        {
            Mismatch = Math.Max(Mismatch, outlet.Mismatch());
        }
    }

    /// <summary>Comes before the flow keeps its rates.</summary>
    public void Accept(StepPlan plan) =>
        ForEach(open, plan, static (boundary, plan) => boundary.Accept(plan));

    public void Visit(IStateVisitor visitor)
    {
        for (int n = 0; n < open.Length; n++)
        {
            open[n].Visit(visitor, $"boundary.{n}.");
            visitor.Visit($"boundary.{n}.volume", ref open[n].Volume);
        }
    }

    private static (nint Node, nint Inwards)[] NodesOf(BoundaryEdge edge) =>
        [(edge.FirstNode, edge.Step), (edge.SecondNode, edge.Step)];

    private static void ForEach<T>(T[] items, Action<T> action) => Array.ForEach(items, action);

    /// <summary>The argument is passed along, since capturing it would allocate.</summary>
    private static void ForEach<T, TArgument>(T[] items, TArgument argument, Action<T, TArgument> action)
    {
        foreach (var item in items)
        {
            action(item, argument);
        }
    }
}

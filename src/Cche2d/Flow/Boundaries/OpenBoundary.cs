using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;
using Cche2d.Solvers;

namespace Cche2d.Flow.Boundaries;

/// <summary>A stretch of the mesh's rim that water can cross.</summary>
internal abstract class OpenBoundary(FlowFields flow, string name, BoundaryEdge[] edges, Forcing? forcing)
{
    /// <summary>The net inflow so far (m³).</summary>
    public CompensatedSum Volume;

    public string Name => name;

    public BoundaryEdge[] Edges => edges;

    /// <summary>Each node, with the first and the last edge that meet it.</summary>
    public (nint Node, int First, int Second)[] Nodes { get; } =
    [
        .. from n in Enumerable.Range(0, edges.Length)
        from node in new[] { edges[n].FirstNode, edges[n].SecondNode }
        group n by node into meeting
        select (meeting.Key, meeting.First(), meeting.Last()),
    ];

    /// <summary>Null for a boundary that follows the flow.</summary>
    public Forcing? Forcing { get; set; } = forcing;

    /// <summary>Whether the bed stays put where water leaves, as at a sill.</summary>
    public bool HoldsBed { get; set; }

    /// <summary>The slope at which the river is taken to go on; null if its law has none.</summary>
    public virtual double? BedSlope => null;

    /// <summary>By <see cref="Load"/>; null for sediment in equilibrium, or for no tracer.</summary>
    public Forcing?[] Loads { get; } = new Forcing?[Enum.GetValues<Load>().Length];

    /// <summary>The present discharge into the mesh (m³/s).</summary>
    public double Inflow
    {
        get
        {
            double sum = 0;
            foreach (var edge in edges)
            {
                sum += edge.Inflow;
            }

            return sum;
        }
    }

    /// <summary>The same through only those edges by which water enters (m³/s).</summary>
    public double Entering
    {
        get
        {
            double sum = 0;
            foreach (var edge in edges)
            {
                sum += Math.Max(edge.Inflow, 0);
            }

            return sum;
        }
    }

    /// <summary>The discharge into the mesh in the explicit part of a step (m³/s).</summary>
    protected double PastInflow
    {
        get
        {
            double sum = 0;
            foreach (var edge in edges)
            {
                sum += edge.PastInflow;
            }

            return sum;
        }
    }

    protected FlowFields Flow => flow;

    /// <summary>
    /// Whether water fell freely over an edge in the last pass, and felt no level beyond it.
    /// </summary>
    public virtual bool IsOverfall(int edge) => false;

    /// <summary>Whether the ground ends in a fall there, and does not go on at a slope.</summary>
    public bool IsBrink(int edge) => BedSlope is null && IsOverfall(edge);

    /// <summary>The level beyond it, if that does not follow the river (m).</summary>
    public virtual double? GivenLevel(double time) => null;

    /// <summary>The volume that entered in a step that is finished but not yet accepted (m³).</summary>
    public double VolumeIn(StepPlan plan) => plan.ExplicitTime * PastInflow + plan.ImplicitTime * Inflow;

    /// <summary>Takes up a state that was set from outside.</summary>
    public abstract void Restart(double time);

    /// <summary>Learns from a step that stands.</summary>
    public virtual void Accept(StepPlan plan) { }

    public virtual void Visit(IStateVisitor visitor, string prefix) { }

    /// <summary>The fastest that a wave from the boundary would cross a cell at that time (1/s).</summary>
    public abstract double WaveRate(double time);

    /// <summary>Adds the momentum that inflow brings to the two nodes of each edge.</summary>
    public void AddMomentum(FiveDiagonal matrix, VectorField residual)
    {
        for (int n = 0; n < edges.Length; n++)
        {
            double half = 0.5 * edges[n].Inflow;
            foreach (nint node in (ReadOnlySpan<nint>)[edges[n].FirstNode, edges[n].SecondNode])
            {
                if (half > 0 && flow.NodeDepth.At(node) > 0)
                {
                    Point relativeVelocity = IncomingVelocity(n, node) - flow.Now.Velocity.At(node);
                    residual.Set(node, residual.At(node) + half * relativeVelocity);
                    matrix.Centre.At(node) += half;
                }
            }
        }
    }

    /// <summary>The velocity of the water that enters through an edge, at one of its nodes.</summary>
    protected abstract Point IncomingVelocity(int edge, nint node);

    /// <summary>
    /// Whether the flow through a section is supercritical, and the area downstream is below that of its
    /// sequent depth.
    /// </summary>
    protected bool SweepsJumpAway(double discharge, double width, double area, double areaDownstream)
    {
        double celerity = Math.Sqrt(flow.Gravity * area / (width + Tiny));
        double froude = discharge / (area * celerity + Tiny);
        return area > 0 && froude > 1 && areaDownstream < SequentRatio(froude) * area;
    }

    /// <summary>The depth after a jump over that before it (Bélanger).</summary>
    protected static double SequentRatio(double froude) => 0.5 * (Math.Sqrt(1 + 8 * froude * froude) - 1);

    /// <summary>Of what stands in the water at an edge (1/m).</summary>
    protected double AddedDrag(BoundaryEdge edge, double depth) =>
        0.5 * (flow.AddedDragAt(edge.FirstNode, depth) + flow.AddedDragAt(edge.SecondNode, depth));

    /// <summary>
    /// How often a wave in this depth crosses the cell behind an edge, at critical flow (1/s).
    /// </summary>
    protected double WaveRate(BoundaryEdge edge, double depth)
    {
        double celerity = Math.Sqrt(flow.Gravity * Math.Max(depth, 0));
        return 2 * celerity * edge.Length / flow.Geometry.CellArea.At(edge.Cell);
    }
}

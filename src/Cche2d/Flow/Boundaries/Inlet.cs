using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <param name="Angle">Of the inflow, anticlockwise on the map from the inward normal (degrees).</param>
/// <param name="Depth">Of supercritical inflow (m); null to take the depth from inside.</param>
internal sealed record Inflow(double Angle, Forcing? Depth);

/// <summary>
/// A given discharge. Its depth is that of the water inside; where that is too shallow for subcritical
/// flow, or there is none, it is critical. A negative discharge is drawn out, at most as critical flow.
/// </summary>
internal abstract class Inlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    Forcing forcing,
    Inflow inflow
) : OpenBoundary(flow, name, edges, forcing)
{
    /// <summary>The speed along the opening over that normal to it.</summary>
    private readonly double sideways = Math.Tan(double.DegreesToRadians(inflow.Angle));

    /// <summary>The forcing's value in the implicit part of the step.</summary>
    private double implicitInflow;

    private double time;

    /// <summary>
    /// Whether its nodes may not slide along their edges: the direction was given, or they form a staircase.
    /// </summary>
    public bool IsAimed => inflow.Angle != 0 || inflow.Depth is not null || IsStaircase;

    public bool IsStaircase { get; } = edges.Any(edge => edge.IsAslant);

    public Forcing? GivenDepth => inflow.Depth;

    /// <summary>By edge (m).</summary>
    protected double[] Depths { get; } = new double[edges.Length];

    /// <summary>By edge (m³/s).</summary>
    protected double[] Fluxes { get; } = new double[edges.Length];

    public override void Restart(double time)
    {
        implicitInflow = Forcing!.At(time);
        this.time = time;
        Share();
    }

    /// <summary>Splits the step's exact volume between its explicit and its implicit part.</summary>
    public virtual void Begin(StepPlan plan)
    {
        double mean = Forcing!.Mean(plan.StartTime, plan.EndTime);
        double theta = plan.Theta;
        double explicitInflow = 0;
        time = plan.EndTime;
        if (!plan.Rules.ExtrapolatesFluxes && TryKeepPastInflow(mean, theta))
        {
            return;
        }

        if (theta < 1)
        {
            double exact = (mean - theta * Forcing.At(plan.EndTime)) / (1 - theta);
            explicitInflow = mean >= 0 ? Math.Clamp(exact, 0, mean / (1 - theta)) : Math.Min(exact, 0);
            Apportion(explicitInflow);
            for (int n = 0; n < Edges.Length; n++)
            {
                Edges[n].PastInflow = Fluxes[n];
            }
        }

        implicitInflow = (mean - (1 - theta) * explicitInflow) / theta;
    }

    /// <summary>Sets the edges' fluxes for the present surface.</summary>
    public void Share()
    {
        Apportion(implicitInflow);
        for (int n = 0; n < Edges.Length; n++)
        {
            Edges[n].Inflow = Fluxes[n];
        }
    }

    /// <summary>
    /// A node on a flowing inlet is wet even if no open edge meets it. And the surface keeps its slope
    /// up to an inlet (5.8), where at a wall it would level off.
    /// </summary>
    public void CompleteNodes()
    {
        foreach (var edge in Edges)
        {
            if (edge.Inflow != 0)
            {
                CompleteNode(edge, edge.FirstNode);
                CompleteNode(edge, edge.SecondNode);
            }
        }
    }

    /// <summary>Gives each node its velocity (5.1), in the directions that the rim fixes.</summary>
    public void SetVelocity(Walls walls)
    {
        foreach (var (node, first, second) in Nodes)
        {
            if (Flow.NodeDepth.At(node) > 0)
            {
                walls.Impose(node, Velocity(node, first, second));
            }
        }
    }

    public override double WaveRate(double time)
    {
        this.time = time;
        Apportion(Forcing!.At(time));
        double rate = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            rate = Math.Max(rate, WaveRate(Edges[n], Depths[n]));
        }

        return rate;
    }

    /// <summary>
    /// Raises the depths inside to critical where the inflow needs it, and sets the fluxes.
    /// </summary>
    protected abstract void ShareOut(double forcing);

    /// <summary>Sets the depths and the fluxes of inflow whose depth is given.</summary>
    protected abstract void ShareOut(double forcing, double depth);

    /// <summary>
    /// Normal to the opening, at the node between two edges, or at an edge given twice (m/s).
    /// </summary>
    protected virtual double NormalSpeed(nint node, int first, int second)
    {
        double area = Across(first, Depths[first], power: 1) + Across(second, Depths[second], power: 1);
        return (Fluxes[first] + Fluxes[second]) / (area + Tiny);
    }

    protected override Point IncomingVelocity(int edge, nint node) => Velocity(node, edge, edge);

    protected double CriticalFlux(int edge, double depth) =>
        Math.Sqrt(Flow.Gravity) * Across(edge, depth, power: 1.5);

    /// <summary>∫ h^power across the cell behind an edge, where the water is at most this deep.</summary>
    protected double Across(int edge, double depth, double power) =>
        Edges[edge].Length * Flow.Geometry.Moment(Edges[edge].Cell, depth, power);

    /// <summary>
    /// In a long step the explicit part keeps the inflow that the fluxes inside were in balance with. Any
    /// other would heap up in the first cells, or drain them, many times over.
    /// </summary>
    private bool TryKeepPastInflow(double mean, double theta)
    {
        double past = PastInflow;

        implicitInflow = (mean - (1 - theta) * past) / theta;
        return past >= 0 && mean > 0 && implicitInflow >= 0;
    }

    private void CompleteNode(BoundaryEdge edge, nint node)
    {
        nint inner = node + edge.Step;
        nint between = Math.Min(node, inner);
        var other = edge.Family == Flow.Xi ? Flow.Eta : Flow.Xi;
        if (other.Opening.At(between) > 0)
        {
            // The part of the slope that the node's own edge measures is kept.
            Point slope = Flow.Slope.At(node);
            Point unmeasured = other.Edges.Span.At(between).Left;
            double missing = (Flow.Slope.At(inner) - slope).Dot(edge.Normal);
            // It fades as that edge closes, or a film would switch it on and off.
            missing *= Math.Min(2 * other.Opening.At(between) / Flow.NodeDepth.At(node), 1);
            Flow.Slope.Set(node, slope + missing / unmeasured.Dot(edge.Normal) * unmeasured);
        }
        else if (Flow.NodeDepth.At(node) == 0)
        {
            Flow.NodeDepth.At(node) = Math.Max(Flow.LevelDepthAt(edge.Cell), Flow.DryDepth);
        }
    }

    /// <summary>An angle adds speed along the opening, so the discharge arrives in full.</summary>
    private Point Velocity(nint node, int first, int second)
    {
        var normal = (
            Edges[first].Length * Edges[first].Facing + Edges[second].Length * Edges[second].Facing
        ).Unit;
        return NormalSpeed(node, first, second) * (normal + sideways * normal.Left);
    }

    private void Apportion(double forcing)
    {
        double givenDepth = inflow.Depth?.At(time) ?? 0;
        if (forcing > 0 && givenDepth > 0)
        {
            ShareOut(forcing, givenDepth);
            if (IsFreeJet())
            {
                return;
            }
        }

        for (int n = 0; n < Edges.Length; n++)
        {
            Depths[n] = DepthInside(Edges[n]);
        }

        ShareOut(forcing);
        for (int n = 0; n < Edges.Length && forcing > 0; n++)
        {
            // A bar in the first cell makes that shallower, but not the opening.
            Depths[n] = Math.Max(Depths[n], Flow.Now.Level.At(Edges[n].Cell) - Edges[n].Bed);
        }
    }

    /// <summary>
    /// A given depth holds only while the inflow is supercritical, and the water inside does not drown it.
    /// </summary>
    private bool IsFreeJet()
    {
        double discharge = 0;
        double width = 0;
        double area = 0;
        double areaInside = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            double length = Fluxes[n] > 0 ? Edges[n].Length : 0;
            discharge += Fluxes[n];
            width += length;
            area += length * Depths[n];
            areaInside += length * Flow.Now.Depth.At(Edges[n].Cell);
        }

        return SweepsJumpAway(discharge, width, area, areaInside);
    }

    /// <summary>Extrapolated to the edge where it varies smoothly.</summary>
    private double DepthInside(BoundaryEdge edge)
    {
        double first = Flow.LevelDepthAt(edge.Cell);
        nint second = edge.Cell + edge.Step;
        nint third = second + edge.Step;
        if (Flow.Geometry.CellArea.At(second) == 0 || Flow.Geometry.CellArea.At(third) == 0)
        {
            return first;
        }

        double near = first - Flow.LevelDepthAt(second);
        double far = Flow.LevelDepthAt(second) - Flow.LevelDepthAt(third);
        double minmod = near * far > 0 ? Math.MinMagnitude(near, far) : 0;
        return first + 0.5 * Math.Clamp(minmod, -0.5 * first, 0.5 * first);
    }
}

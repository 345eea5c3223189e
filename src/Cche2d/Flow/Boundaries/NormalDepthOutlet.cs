using Cche2d.Flow.Friction;
using Cche2d.Flow.State;

namespace Cche2d.Flow.Boundaries;

/// <summary>The level of uniform flow on a given slope, by the bed's own friction law.</summary>
internal sealed class NormalDepthOutlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    BedFriction friction,
    double slope
) : RatedOutlet(flow, name, edges)
{
    /// <summary>False if somewhere nothing resists the flow, which then has no normal depth.</summary>
    public bool HasFriction => friction is not Manning || Flow.AddedDrags.Count > 0 || Edges.All(IsRough);

    protected override double Rating(double level)
    {
        double discharge = 0;
        foreach (var edge in Edges)
        {
            double depth = Math.Max(level - edge.Bed, 0);
            if (depth != 0)
            {
                double speedSum = Speed(edge.FirstNode, depth) + Speed(edge.SecondNode, depth);
                discharge += 0.5 * edge.Length * depth * speedSum;
            }
        }

        return discharge;
    }

    private bool IsRough(BoundaryEdge edge) =>
        friction.ManningsN(edge.FirstNode) * friction.ManningsN(edge.SecondNode) != 0;

    /// <summary>The bed and any added drag share the fall.</summary>
    private double Speed(nint node, double depth)
    {
        double speed = friction.NormalSpeed(node, depth, slope);
        double addedOverBed = Flow.AddedDragAt(node, depth) * speed * speed / (Flow.Gravity * slope);
        return speed / Math.Sqrt(1 + addedOverBed);
    }
}

using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// The velocity of the water that enters at a given level. With whatever velocity it finds inside, it would
/// bring a velocity head from nowhere, and an eddy across the opening would drive itself. So it is no faster
/// than the opening's net inflow accounts for. A tide keeps its speed, and so its level; the return flow of
/// an eddy enters from rest, as in the directional do-nothing condition.
/// </summary>
internal sealed class Backflow(FlowFields flow, BoundaryEdge[] edges)
{
    /// <summary>Stands in for no friction, where the speed is the same all across (1/m).</summary>
    private const double LeastDrag = 1e-12;

    /// <summary>By edge, the mean speed of its body's net inflow (m/s).</summary>
    private readonly double[] meanSpeeds = new double[edges.Length];

    /// <summary>By edge, √(g S) of the friction slope S that would carry that inflow (m^½/s).</summary>
    private readonly double[] rootSlopes = new double[edges.Length];

    /// <param name="inflow">The body's net inflow (m³/s).</param>
    public void Measure(Body body, double inflow)
    {
        double area = Tiny;
        double conveyance = Tiny;
        foreach (var edge in edges.AsSpan(body.Range))
        {
            double edgeArea = edge.WetArea(flow.LevelDepthAt(edge.Ghost));
            area += edgeArea;
            conveyance += 0.5 * edgeArea * (Mobility(edge.FirstNode) + Mobility(edge.SecondNode));
        }

        meanSpeeds.AsSpan(body.Range).Fill(Math.Max(inflow, 0) / area);
        rootSlopes.AsSpan(body.Range).Fill(Math.Max(inflow, 0) / conveyance);
    }

    /// <summary>
    /// At right angles to the opening. A level cannot define supercritical inflow, so it is at most critical.
    /// </summary>
    public Point Velocity(int edge, nint node)
    {
        var normal = edges[edge].Facing;
        double ownSpeed = flow.Now.Velocity.At(node).Dot(normal);
        double accountedFor = Math.Max(meanSpeeds[edge], rootSlopes[edge] * Mobility(node));
        double celerity = Math.Sqrt(flow.Gravity * flow.LevelDepthAt(edges[edge].Ghost));
        return Math.Min(ownSpeed, Math.Min(accountedFor, celerity)) * normal;
    }

    /// <summary>U / √(g S) in uniform flow, which is 1/√Drag (m^½).</summary>
    private double Mobility(nint node)
    {
        double depth = flow.NodeDepth.At(node);
        return depth > 0 ? 1 / Math.Sqrt(flow.Drag.At(node) + flow.AddedDragAt(node, depth) + LeastDrag) : 0;
    }
}

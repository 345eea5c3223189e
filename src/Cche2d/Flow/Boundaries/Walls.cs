using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Boundaries;

/// <param name="Slip">From 0, no slip, to 1, full slip; null for the law of the wall.</param>
/// <param name="Roughness">The walls' k_s (m).</param>
internal readonly record struct WallCondition(double? Slip, double Roughness);

/// <summary>
/// The velocity at walls. With full slip, a wall node solves momentum on its part of a control volume and
/// keeps the component along the wall. Otherwise it follows the next node inside: by a share (5.13), or
/// less 1.5 u*/κ (5.19). Inlets count as slip walls here, with a velocity that they impose.
/// </summary>
internal sealed class Walls
{
    private readonly FlowFields flow;
    private readonly WallCondition condition;
    private readonly WallNode[] nodes;
    private readonly nint[] indices;
    private readonly Region region;
    private readonly int[] blocks;
    private readonly nint[] held;
    private readonly Point?[] freedoms;
    private readonly Point[] following;

    public Walls(FlowFields flow, Region region, WallNode[] nodes, WallCondition condition)
    {
        this.flow = flow;
        this.nodes = nodes;
        this.condition = condition;
        indices = [.. nodes.Select(node => node.Index)];
        this.region = region;
        blocks = [.. indices.Select(region.BlockOf)];
        freedoms = [.. nodes.Select(node => HasShear && node.IsSolid ? default(Point) : node.Freedom)];
        held = [.. nodes.Where(HoldsSlope).Select(node => node.Index)];
        following = new Point[nodes.Length];
    }

    public ReadOnlySpan<WallNode> Nodes => nodes;

    public bool HasShear => condition.Slip != 1;

    public bool HoldsSlopes => held.Length > 0;

    /// <summary>Removes from a velocity or a force what the momentum equation does not decide.</summary>
    public void Project(VectorField field)
    {
        for (int n = 0; n < nodes.Length; n++)
        {
            if (IsSwept(n))
            {
                field.Set(indices[n], Along(freedoms[n], field.At(indices[n])));
            }
        }
    }

    /// <summary>Replaces that part of a node's velocity with that of a given velocity.</summary>
    public void Impose(nint node, Point velocity)
    {
        int n = Array.BinarySearch(indices, node);
        Point freePart = Along(freedoms[n], flow.Now.Velocity.At(node) - velocity);
        flow.Now.Velocity.Set(node, nodes[n].IsOnDike ? default : velocity + freePart);
    }

    /// <summary>
    /// Sets the velocity of walls with shear. All are found before any is set, so their order does not
    /// matter.
    /// </summary>
    public void FollowInnerNodes()
    {
        if (!HasShear)
        {
            return;
        }

        for (int n = 0; n < nodes.Length; n++)
        {
            following[n] = nodes[n].IsSolid ? Following(nodes[n]) : flow.Now.Velocity.At(indices[n]);
        }

        for (int n = 0; n < nodes.Length; n++)
        {
            flow.Now.Velocity.Set(indices[n], following[n]);
        }
    }

    /// <summary>
    /// Leaves the pressure force at some nodes to their edges. A dike's nodes would pass it from one
    /// side to the other; and in a gap one cell wide, walls with shear would hold any head for ever.
    /// </summary>
    public void ClearHeldSlopes()
    {
        foreach (nint node in held)
        {
            flow.Slope.Set(node, default);
        }
    }

    /// <summary>The wall's u* (m/s), by the log law (5.15) at the next nodes inside.</summary>
    public double ShearVelocity(WallNode node)
    {
        double speed = 0;
        Point? tangent = node.IsOnDike ? null : node.Tangent;
        foreach (nint inner in node.Inner)
        {
            speed += Along(tangent, flow.Now.Velocity.At(inner)).Length / node.Inner.Length;
        }

        var roughness = new Wide(condition.Roughness);
        double speedOverShear = LogLaw.FirstGuess;
        for (int iteration = 0; iteration < LogLaw.Iterations; iteration++)
        {
            var shear = new Wide(speed / speedOverShear);
            double zeroLevel = LogLaw.ZeroLevel(shear, roughness, flow.WaterViscosity)[0];
            double relativeDistance = Math.Max(2 * node.Distance / zeroLevel, LogLaw.LeastRelativeDepth);
            speedOverShear = Math.Log(relativeDistance) / FlowConstants.Karman;
        }

        return speed / speedOverShear;
    }

    /// <summary>
    /// Both components share one matrix, which thus cannot hold the normal one still. Where diffusion
    /// outweighs inertia that would overshoot, so there the wall's row is made stiffer for both.
    /// </summary>
    public void Constrain(TransportAssembly transport, double tau)
    {
        Project(transport.Residual);
        var xi = transport.Xi;
        var eta = transport.Eta;
        var matrix = transport.Matrix;
        for (int n = 0; n < nodes.Length; n++)
        {
            if (!IsSwept(n))
            {
                continue;
            }

            nint k = indices[n];
            if (freedoms[n] == default(Point))
            {
                matrix.Isolate(k);
            }
            else if (freedoms[n] is not null)
            {
                double diffusion =
                    xi.Diffusion.At(k)
                    + xi.Diffusion.At(k - 1)
                    + eta.Diffusion.At(k)
                    + eta.Diffusion.At(k - eta.Step);
                matrix.Centre.At(k) += Math.Max(diffusion - flow.BaseVolume.At(k) / tau, 0);
            }
        }
    }

    /// <summary>Elsewhere nothing moves, and each wall node would cost a miss of the cache.</summary>
    private bool IsSwept(int n) => region.Blocks[blocks[n]];

    private bool HoldsSlope(WallNode node) =>
        node.IsOnDike || (HasShear && node.IsSolid && node.Inner.All(IsSolid));

    private bool IsSolid(nint node)
    {
        int n = Array.BinarySearch(indices, node);
        return n >= 0 && nodes[n].IsSolid;
    }

    private static Point Along(Point? direction, Point vector) =>
        direction is { } tangent ? vector.Dot(tangent) * tangent : vector;

    private Point Following(WallNode node)
    {
        Point inside = default;
        if (flow.NodeDepth.At(node.Index) > 0)
        {
            foreach (nint inner in node.Inner)
            {
                inside += Along(node.Tangent, flow.Now.Velocity.At(inner)) / node.Inner.Length;
            }
        }

        if (condition.Slip is { } slip)
        {
            return slip * inside;
        }

        double velocityDefect = 1.5 / FlowConstants.Karman * ShearVelocity(node);
        return Math.Max(1 - velocityDefect / (inside.Length + Tiny), 0) * inside;
    }
}

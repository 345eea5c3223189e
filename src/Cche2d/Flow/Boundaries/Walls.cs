using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// Slip walls. A wall node solves momentum on its part of a control volume and keeps the component
/// along the wall. In a sharp inside corner it is at rest, and on a sharp outside corner it is free.
/// Inlets count as walls here, with a normal velocity that they impose afterwards.
/// </summary>
internal sealed class Walls
{
    /// <summary>A wall that turns by more than 50° at a node has a corner there.</summary>
    private static readonly double CornerCosine = Math.Cos(double.DegreesToRadians(50));

    private readonly FlowFields flow;
    private readonly nint[] nodes;

    /// <summary>Unit vectors; zero for a node at rest.</summary>
    private readonly Point[] tangents;

    /// <summary>Must be made after stage boundaries have opened their edges.</summary>
    public Walls(FlowFields flow)
    {
        this.flow = flow;
        var sides = new SortedDictionary<nint, List<(Point Inwards, Point Away)>>();
        foreach (var edges in new[] { flow.Geometry.Xi, flow.Geometry.Eta })
        {
            foreach (var edge in edges.All().Where(edge => edges.Shape.At(edge.Index) == 0))
            {
                var inwards = (edge.HighIsActive ? 1 : -1) * edges.Normal.At(edge.Index);
                SidesAt(edge.Index).Add((inwards, edge.End - edge.Start));
                SidesAt(edge.Index + edges.Along).Add((inwards, edge.Start - edge.End));
            }
        }

        var constrained = sides.Where(node => Tangent(node.Value) is not null).ToArray();
        nodes = [.. constrained.Select(node => node.Key)];
        tangents = [.. constrained.Select(node => Tangent(node.Value)!.Value)];

        List<(Point, Point)> SidesAt(nint node) => sides.TryGetValue(node, out var list) ? list : sides[node] = [];
    }

    /// <summary>Removes what the walls forbid from a velocity or a force.</summary>
    public void Project(VectorField field)
    {
        for (int n = 0; n < nodes.Length; n++)
        {
            field.Set(nodes[n], field.At(nodes[n]).Dot(tangents[n]) * tangents[n]);
        }
    }

    /// <summary>Replaces the part of a node's velocity that the walls fix with that of a given velocity.</summary>
    public void Impose(nint node, Point velocity)
    {
        int n = Array.BinarySearch(nodes, node);
        if (n >= 0)
        {
            flow.Now.Velocity.Set(node, velocity + (flow.Now.Velocity.At(node) - velocity).Dot(tangents[n]) * tangents[n]);
        }
    }

    /// <summary>
    /// Both components share one matrix, which thus cannot hold the normal one still. Where diffusion
    /// outweighs inertia that would overshoot, so there the wall's row is made stiffer for both.
    /// </summary>
    public void Constrain(TransportAssembly transport, VectorField residual, double tau)
    {
        Project(residual);
        var (xi, eta, matrix) = (transport.Xi, transport.Eta, transport.Matrix);
        for (int n = 0; n < nodes.Length; n++)
        {
            nint k = nodes[n];
            if (tangents[n] == default)
            {
                matrix.Isolate(k);
            }

            double diffusion = xi.Diffusion.At(k) + xi.Diffusion.At(k - 1) + eta.Diffusion.At(k) + eta.Diffusion.At(k - eta.Step);
            matrix.Centre.At(k) += Math.Max(diffusion - flow.BaseVolume.At(k) / tau, 0);
        }
    }

    /// <summary>Null for a free node. The summed normals are those for which the node carries no net flow into the wall.</summary>
    private static Point? Tangent(List<(Point Inwards, Point Away)> sides)
    {
        var (first, last) = (sides[0], sides[^1]);
        if (sides.Count > 2)
        {
            return default(Point);
        }

        if (first.Inwards.Unit.Dot(last.Inwards.Unit) > CornerCosine)
        {
            return (first.Inwards + last.Inwards).Unit.Left;
        }

        return first.Inwards.Dot(last.Away) > 0 ? default(Point) : null;
    }
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// The river goes on beyond an opening, so the stress there is that of the flow inside, not zero.
/// </summary>
internal sealed class OpeningTraction(FlowFields flow, ViscousStress stress, BoundarySet boundaries)
{
    /// <summary>Both ends of every open edge.</summary>
    private readonly (BoundaryEdge Edge, nint Node)[] ends = [.. boundaries.Edges.SelectMany(EndsOf)];

    /// <summary>By end (m⁴/s²).</summary>
    private readonly Point[] forces = new Point[2 * boundaries.Edges.Count()];

    /// <summary>Comes while the stress is up to date.</summary>
    public void Measure()
    {
        for (int n = 0; n < ends.Length; n++)
        {
            var (edge, node) = ends[n];
            double mixing = Faces.Mixing(stress.Viscosity, flow.NodeDepth, node, edge.Step)[0];
            forces[n] = (edge.Inflow == 0 ? 0 : mixing) * stress.StrainOn(-0.5 * edge.Normal, node);
        }
    }

    public void AddTo(VectorField residual)
    {
        for (int n = 0; n < ends.Length; n++)
        {
            residual.Set(ends[n].Node, residual.At(ends[n].Node) + forces[n]);
        }
    }

    private static (BoundaryEdge, nint)[] EndsOf(BoundaryEdge edge) =>
        [(edge, edge.FirstNode), (edge, edge.SecondNode)];
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// The full stress term ∇·(h ν (∇U + ∇Uᵀ)) of (2.1) and (2.5), in flux form. The difference between a
/// face's two nodes goes into the matrix, and the rest is deferred.
/// </summary>
internal sealed class ViscousStress(
    FlowFields flow,
    FieldPool pool,
    VelocityGradient gradient,
    Closure closure
)
{
    private readonly Field viscosity = pool.Temporary(Phase.MomentumTransport | Phase.MomentumForces);

    /// <summary>By node, with the water's own (m²/s).</summary>
    public Field Viscosity => viscosity;

    public void Update()
    {
        gradient.Update();
        closure.Compute(viscosity, flow.WaterViscosity);
    }

    /// <summary>Defers the stress on u that the matrix leaves out.</summary>
    public SkewDiffusion OnU(Faces faces) =>
        new(faces, gradient.U, new VectorField(gradient.U.X, gradient.V.X), 1, viscosity, flow.NodeDepth);

    public SkewDiffusion OnV(Faces faces) =>
        new(faces, gradient.V, new VectorField(gradient.U.Y, gradient.V.Y), 1, viscosity, flow.NodeDepth);

    /// <summary>The river goes on beyond an opening, so the stress there is that of the flow inside, not zero.</summary>
    public void AddTraction(ReadOnlySpan<OpenBoundary> boundaries, VectorField residual)
    {
        foreach (var boundary in boundaries)
        {
            foreach (var edge in boundary.Edges)
            {
                foreach (nint node in (ReadOnlySpan<nint>)[edge.FirstNode, edge.SecondNode])
                {
                    Point outwards = -0.5 * edge.Normal;
                    Point ofU = gradient.U.At(node);
                    Point ofV = gradient.V.At(node);
                    var strain =
                        new Point(ofU.Dot(outwards), ofV.Dot(outwards)) + outwards.X * ofU + outwards.Y * ofV;
                    double mixing =
                        edge.Inflow == 0 ? 0 : Faces.Mixing(viscosity, flow.NodeDepth, node, edge.Step)[0];
                    residual.Set(node, residual.At(node) + mixing * strain);
                }
            }
        }
    }
}

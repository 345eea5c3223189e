using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow;

/// <summary>A turbulence closure.</summary>
internal interface IEddyViscosity
{
    /// <summary>Writes ν_t + <paramref name="added"/> (m²/s) at wet nodes, and 0 at dry ones.</summary>
    void Compute(Field viscosity, double added);
}

/// <summary>
/// The full stress term ∇·(h ν (∇U + ∇Uᵀ)) of (2.1) and (2.5), in flux form. The difference between a
/// face's two nodes goes into the matrix. The rest, from the skew of the mesh and from ∇Uᵀ, comes from
/// the 9-node gradients at those nodes and is deferred.
/// </summary>
internal sealed class ViscousStress(FlowFields flow, Sweep sweep, TransportAssembly transport, IEddyViscosity closure, Func<Field> newField)
{
    private readonly Field viscosity = newField();
    private readonly VectorField uGradient = new(newField(), newField()), vGradient = new(newField(), newField());

    public void Update()
    {
        sweep.Run(new NodeGradient(flow, flow.Now.Velocity.X, uGradient), new NodeGradient(flow, flow.Now.Velocity.Y, vGradient));
        closure.Compute(viscosity, flow.WaterViscosity);
        transport.SetDiffusion(viscosity);
    }

    public void DeferX() => Defer(uGradient, new(uGradient.X, vGradient.X));

    public void DeferY() => Defer(vGradient, new(uGradient.Y, vGradient.Y));

    private void Defer(VectorField gradient, VectorField transposed) =>
        sweep.Run(
            new Remainder(transport.Xi, gradient, transposed, viscosity, flow.NodeDepth),
            new Remainder(transport.Eta, gradient, transposed, viscosity, flow.NodeDepth));

    private readonly struct NodeGradient(FlowFields flow, Field phi, VectorField gradient) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (x, y) = flow.Geometry.Element.Gradient(phi, flow.NodeDepth, k);
            gradient.X[k] = x;
            gradient.Y[k] = y;
        }
    }

    private readonly struct Remainder(Faces faces, VectorField gradient, VectorField transposed, Field viscosity, Field depth) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var edges = faces.Edges;
            nint far = k + faces.Step;

            // Turned by a right angle, the edge's span is the face's normal and its normal joins the nodes.
            Wide normalX = -edges.Span.Y[k], normalY = edges.Span.X[k], shape = TransportAssembly.Shape(faces, k);
            Wide skewX = normalX + shape * edges.Normal.Y[k], skewY = normalY - shape * edges.Normal.X[k];
            var strain = (gradient.X[k] + gradient.X[far]) * skewX + (gradient.Y[k] + gradient.Y[far]) * skewY
                + (transposed.X[k] + transposed.X[far]) * normalX + (transposed.Y[k] + transposed.Y[far]) * normalY;
            faces.Deferred[k] -= 0.5 * edges.Turn * TransportAssembly.Mixing(faces, viscosity, depth, k) * strain;
        }
    }
}

using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>∇u and ∇v by node, in scratch that lasts until the next transport solve.</summary>
internal sealed class VelocityGradient(FlowFields flow, FieldPool pool, Sweep sweep)
{
    /// <summary>The first shared slot after this class's own.</summary>
    public const int SharedSlots = First + 4;

    public readonly VectorField U = new(pool.Shared(First), pool.Shared(First + 1));
    public readonly VectorField V = new(pool.Shared(First + 2), pool.Shared(First + 3));

    private const int First = TransportAssembly.SharedSlots;

    public void Update() =>
        sweep.Run(
            new NodeGradient(flow.Geometry.Element, flow.Now.Velocity.X, flow.NodeDepth, U),
            new NodeGradient(flow.Geometry.Element, flow.Now.Velocity.Y, flow.NodeDepth, V)
        );

    /// <summary>2 u_x² + 2 v_y² + (u_y + v_x)², in 1/s².</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide SquaredStrain(nint k) => 2 * (Square(U.X[k]) + Square(V.Y[k])) + Square(U.Y[k] + V.X[k]);
}

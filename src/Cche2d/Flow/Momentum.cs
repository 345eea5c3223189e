using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;
using Cche2d.Solvers;
using Cche2d.Transport;

namespace Cche2d.Flow;

/// <summary>
/// The provisional velocity (3.19). On each node's control volume, over the implicit time τ:
/// M_base (U − U_base)/τ + transport = −M (g ∇η + Drag |U| U) + stress, with M the volume of water.
/// Each pass solves for the change of U that the residual asks for, so what the matrix approximates
/// does not touch a converged answer.
/// </summary>
internal sealed class Momentum
{
    private readonly FlowFields flow;
    private readonly Sweep sweep;
    private readonly BoundarySet boundaries;
    private readonly TransportAssembly transport;
    private readonly ViscousStress? stress;
    private readonly PairSolver solver;
    private readonly VectorField residual;

    /// <param name="closure">Null for no viscosity at all.</param>
    public Momentum(FlowFields flow, FieldPool pool, Sweep sweep, BoundarySet boundaries, IEddyViscosity? closure, bool alwaysSip)
    {
        (this.flow, this.sweep, this.boundaries) = (flow, sweep, boundaries);
        transport = new(flow.Geometry, pool, sweep, flow.NodeDepth);
        int slot = TransportAssembly.SharedSlots;
        residual = new(pool.Shared(slot++), pool.Shared(slot++));

        // The stress is in the residual before the solver starts, so the two share their scratch.
        int stressSlot = slot, solverSlot = slot;
        stress = closure is null ? null : new(flow, sweep, transport, closure, () => pool.Shared(stressSlot++));
        solver = new(transport.Matrix, sweep, () => pool.Shared(solverSlot++), alwaysSip);
    }

    /// <summary>Returns the solver's iterations, or −1 if it met a number that is not finite.</summary>
    public int Predict(double tau)
    {
        var velocity = flow.Now.Velocity;
        transport.SetFluxes(flow.Xi.Flux, flow.Eta.Flux);
        stress?.Update();
        transport.BuildMatrix();

        transport.DeferAdvection<MubsQuick>(velocity.X);
        stress?.DeferX();
        transport.SetResidual(velocity.X, residual.X);
        transport.DeferAdvection<MubsQuick>(velocity.Y);
        stress?.DeferY();
        transport.SetResidual(velocity.Y, residual.Y);

        sweep.Run(new Forces(flow, transport.Matrix.Centre, residual, 1 / tau));
        boundaries.AddMomentum(transport, residual, tau);
        int iterations = solver.Improve(velocity.X, residual.X, velocity.Y, residual.Y);
        boundaries.ConstrainVelocity();
        return iterations;
    }

    /// <summary>Adds inertia, the surface slope and friction to transport.</summary>
    private readonly struct Forces(FlowFields flow, Field centre, VectorField residual, double rate) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide wet = flow.NodeDepth[k] > 0, volume = flow.NodeDepth[k] * flow.Geometry.NodeArea[k];
            Wide u = flow.Now.Velocity.X[k], v = flow.Now.Velocity.Y[k], speed = Hypot(u, v);
            Wide baseU = flow.BaseVelocity.X[k], baseV = flow.BaseVelocity.Y[k];
            Wide gravityX = flow.Gravity * flow.Slope.X[k], gravityY = flow.Gravity * flow.Slope.Y[k];
            Wide drag = flow.Drag[k], inertia = rate * flow.BaseVolume[k], transported = centre[k];

            // Newton's 2 Drag |U| is zero at rest, and would let thin water leap. So friction is
            // linearised by the secant to the speed that it alone would allow, when that is higher.
            var push = Hypot(rate * baseU - gravityX, rate * baseV - gravityY);
            var allowed = 2 * push / (rate + Sqrt(rate * rate + 4 * drag * push));
            var friction = drag * (speed + Max(speed, allowed));

            residual.X[k] = wet & (residual.X[k] + inertia * (baseU - u) - volume * (gravityX + drag * speed * u));
            residual.Y[k] = wet & (residual.Y[k] + inertia * (baseV - v) - volume * (gravityY + drag * speed * v));
            centre[k] = wet & (Max(inertia + transported, rate * volume) + volume * friction);
            flow.Response[k] = wet & (1 / (rate + friction));
            flow.Damping[k] = transported / (volume + Tiny) + 2 * drag * speed;
        }
    }
}

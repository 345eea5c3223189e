using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow;

/// <summary>
/// The provisional velocity (3.19). On each node's control volume, over the implicit time τ:
/// M_base (U − U_base)/τ + transport = −M (g ∇η + Drag |U| U + f ẑ × U) + stress, with M the volume of water.
/// Each pass solves for the change of U that the residual asks for, so what the matrix approximates
/// does not touch a converged answer.
/// </summary>
/// <param name="stress">Null for no viscosity at all.</param>
internal sealed class Momentum(FlowFields flow, Sweep sweep, TransportAssembly transport, BoundarySet boundaries, ViscousStress? stress)
{
    /// <summary>√(Σ M |ΔU|² / g) of the last prediction, which compares with √(Σ A Δη²).</summary>
    public double Change { get; private set; }

    /// <summary>Returns the solver's iterations, or −1 if it met a number that is not finite.</summary>
    public int Predict(StepPlan plan)
    {
        double tau = plan.ImplicitTime;
        var (velocity, residual) = (flow.Now.Velocity, transport.Residual);
        transport.SetFluxes(flow.Xi.Flux, flow.Eta.Flux);
        stress?.Update();
        transport.BuildMatrix(plan.IsShort);

        DeferAdvection(velocity.X);
        stress?.DeferX();
        transport.SetResidual(velocity.X, residual.X);
        DeferAdvection(velocity.Y);
        stress?.DeferY();
        transport.SetResidual(velocity.Y, residual.Y);
        stress?.AddTraction(boundaries.Open, residual);

        sweep.Run(new Forces(flow, transport, 1 / tau));
        flow.Sources?.AddMomentum(transport);
        boundaries.AddMomentum(transport, tau);
        int iterations = transport.Solve(velocity);
        Change = Math.Sqrt(transport.FirstSize * tau / flow.Gravity);
        boundaries.ConstrainVelocity();
        return iterations;
    }

    private void DeferAdvection(Field component)
    {
        transport.DeferAdvection(component);
        boundaries.DeferAdvection(transport, component);
    }

    /// <summary>Adds inertia, the surface slope, the Coriolis force, wind and friction to transport.</summary>
    private readonly struct Forces(FlowFields flow, TransportAssembly transport, double rate) : IKernel
    {
        private readonly Field centre = transport.Matrix.Centre;
        private readonly VectorField residual = transport.Residual;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide wet = flow.NodeDepth[k] > 0, volume = flow.NodeDepth[k] * flow.Geometry.NodeArea[k];
            Wide u = flow.Now.Velocity.X[k], v = flow.Now.Velocity.Y[k], speed = Hypot(u, v);
            Wide baseU = flow.BaseVelocity.X[k], baseV = flow.BaseVelocity.Y[k];
            Wide pullX = flow.Gravity * flow.Slope.X[k] - flow.Coriolis * v, pullY = flow.Gravity * flow.Slope.Y[k] + flow.Coriolis * u;
            if (flow.Wind is { } wind)
            {
                var (x, y) = wind.Acceleration(k, flow.NodeDepth[k]);
                (pullX, pullY) = (pullX - x, pullY - y);
            }

            Wide drag = flow.Drag[k], inertia = rate * flow.BaseVolume[k], transported = centre[k];

            // Newton's 2 Drag |U| is zero at rest, and would let thin water leap. So friction is
            // linearised by the secant to the speed that it alone would allow, when that is higher.
            var push = Hypot(rate * baseU - pullX, rate * baseV - pullY);
            var allowed = 2 * push / (rate + Sqrt(rate * rate + 4 * drag * push));
            var friction = drag * (speed + Max(speed, allowed));

            residual.X[k] = wet & (residual.X[k] + inertia * (baseU - u) - volume * (pullX + drag * speed * u));
            residual.Y[k] = wet & (residual.Y[k] + inertia * (baseV - v) - volume * (pullY + drag * speed * v));
            centre[k] = wet & (Max(inertia + transported, rate * volume) + volume * friction);
            flow.Response[k] = wet & (1 / (rate + friction));
            flow.Damping[k] = transport.Exchange(k) / (volume + Tiny) + 2 * drag * speed;
        }
    }
}

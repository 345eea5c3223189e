using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Solvers;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// The provisional velocity (3.19). On each node's control volume, over the implicit time τ:
/// M_base (U − U_base)/τ + transport = −M (g ∇η + Drag |U| U + f ẑ × U) + stress, with M the volume of water.
/// Each pass solves for the change of U that the residual asks for, so what the matrix approximates
/// does not touch a converged answer.
/// </summary>
/// <param name="stress">Null for no viscosity at all.</param>
internal sealed class MomentumEquation(
    FlowFields flow,
    Sweep sweep,
    TransportAssembly transport,
    BoundarySet boundaries,
    ViscousStress? stress
)
{
    /// <summary>
    /// The bounded scheme and the full stress term can each respond twice as strongly as the matrix,
    /// which would make the outer iterations of a long step oscillate. A stiffer matrix damps that and
    /// leaves the answer, which the residual sets, alone.
    /// </summary>
    private const double Stiffening = 1.5;

    /// <summary>The fall in the residual in a step's first pass, whose answer the next one changes anyway.</summary>
    private const double FirstReduction = 0.08;

    /// <summary>√(Σ M |ΔU|² / g) of the last prediction, which compares with √(Σ A Δη²).</summary>
    public double Change { get; private set; }

    /// <summary>Returns the solver's iterations, or −1 if it met a number that is not finite.</summary>
    public int Predict(StepPlan plan, bool isFirst)
    {
        double tau = plan.ImplicitTime;
        var velocity = flow.Now.Velocity;
        stress?.Update();
        flow.Dispersion?.Update();
        switch (transport.Scheme)
        {
            case AdvectionScheme.MubsQuick:
                Assemble<MubsQuick>(plan);
                break;
            case AdvectionScheme.Mubs:
                Assemble<Mubs>(plan);
                break;
            case AdvectionScheme.Exponential:
                Assemble<Exponential>(plan);
                break;
        }

        foreach (var (node, inwards) in boundaries.InletNodes)
        {
            CentreInflow(node, inwards);
        }

        stress?.AddTraction(boundaries.Open, transport.Residual);
        flow.Sources?.AddMomentum(transport);
        boundaries.AddMomentum(transport, tau);
        int iterations = transport.Solve(velocity, isFirst ? FirstReduction : PairSolver.LooseReduction);
        Change = Math.Sqrt(transport.FirstSize * tau / flow.Gravity);
        boundaries.ConstrainVelocity();
        return iterations;
    }

    /// <summary>The matrix and both residuals, in one pass over memory.</summary>
    private void Assemble<TScheme>(StepPlan plan)
        where TScheme : struct, IAdvection
    {
        var xi = transport.Xi;
        var eta = transport.Eta;
        var depth = flow.NodeDepth;
        var area = flow.Geometry.NodeArea;
        var spiral = flow.Dispersion;
        var u = flow.Now.Velocity.X;
        var v = flow.Now.Velocity.Y;
        bool viscous = stress is not null;
        var viscosity = stress?.Viscosity ?? default;
        sweep.Run(
            Chain
                .Of(new FaceFlux(xi, flow.Xi.Flux))
                .Then(new FaceFlux(eta, flow.Eta.Flux))
                .Then(new Dispersion.Carry(spiral!, xi), when: spiral is not null)
                .Then(new Dispersion.Carry(spiral!, eta), when: spiral is not null)
                .Then(new FaceDiffusion(xi, viscosity, depth), when: viscous)
                .Then(new FaceDiffusion(eta, viscosity, depth), when: viscous)
                .Then(
                    new Upwind(xi, eta, transport.Matrix, depth, plan.IsShort ? 1 : Stiffening, Stiffening),
                    rows: 1
                )
                .Then(new HigherOrder<TScheme>(xi, u, depth, area, 0))
                .Then(new HigherOrder<TScheme>(eta, u, depth, area, 0))
                .Then(stress?.OnU(xi) ?? default, when: viscous)
                .Then(stress?.OnU(eta) ?? default, when: viscous)
                .Then(new NetTransport(xi, eta, u, transport.Residual.X), rows: 1)
                .Then(new HigherOrder<TScheme>(xi, v, depth, area, 0), rows: 1)
                .Then(new HigherOrder<TScheme>(eta, v, depth, area, 0))
                .Then(stress?.OnV(xi) ?? default, when: viscous)
                .Then(stress?.OnV(eta) ?? default, when: viscous)
                .Then(new NetTransport(xi, eta, v, transport.Residual.Y), rows: 1)
                .Then(new Dispersion.Gather(spiral!, transport), when: spiral is not null)
                .Then(new Forces(flow, transport, 1 / plan.ImplicitTime), rows: 1)
        );
    }

    /// <summary>The face by which water leaves a node on an inlet has no node further upwind, and takes the central value.</summary>
    private void CentreInflow(nint node, nint inwards)
    {
        nint inner = node + inwards;
        double flux =
            Math.Sign(inwards)
            * (Math.Abs(inwards) == 1 ? transport.Xi : transport.Eta).Flux.At(Math.Min(node, inner));
        double near = flow.NodeDepth.At(node);
        double far = flow.NodeDepth.At(inner);
        double smoothness = Mubs.Smoothness(new Wide(Math.Min(near, far)), new Wide(Math.Max(near, far)))[0];
        var carried =
            0.5 * Math.Max(flux, 0) * smoothness * (flow.Now.Velocity.At(inner) - flow.Now.Velocity.At(node));
        transport.Residual.Set(node, transport.Residual.At(node) - carried);
        transport.Residual.Set(inner, transport.Residual.At(inner) + carried);
    }

    /// <summary>Adds inertia, the surface slope, the Coriolis force, wind and friction to transport.</summary>
    private readonly struct Forces(FlowFields flow, TransportAssembly transport, double rate) : IKernel
    {
        private readonly Field centre = transport.Matrix.Centre;
        private readonly VectorField residual = transport.Residual;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide wet = flow.NodeDepth[k] > 0;
            Wide volume = flow.NodeDepth[k] * flow.Geometry.NodeArea[k];
            Wide u = flow.Now.Velocity.X[k];
            Wide v = flow.Now.Velocity.Y[k];
            Wide speed = Hypot(u, v);
            Wide baseU = flow.BaseVelocity.X[k];
            Wide baseV = flow.BaseVelocity.Y[k];
            Wide pullX = flow.Gravity * flow.Slope.X[k] - flow.Coriolis * v;
            Wide pullY = flow.Gravity * flow.Slope.Y[k] + flow.Coriolis * u;
            if (flow.Wind is { } wind)
            {
                var (x, y) = wind.Acceleration(k, flow.NodeDepth[k]);
                pullX = pullX - x;
                pullY = pullY - y;
            }

            Wide drag = flow.Vegetation is { } stems
                ? flow.Drag[k] + stems.Drag(k, flow.NodeDepth[k])
                : flow.Drag[k];
            Wide inertia = rate * flow.BaseVolume[k];
            Wide transported = centre[k];

            // Newton's 2 Drag |U| is zero at rest, and would let thin water leap. So friction is
            // linearised by the secant to the speed that it alone would allow, when that is higher.
            var push = Hypot(rate * baseU - pullX, rate * baseV - pullY);
            var allowed = 2 * push / (rate + Sqrt(rate * rate + 4 * drag * push));
            var friction = drag * (speed + Max(speed, allowed));

            residual.X[k] =
                wet & (residual.X[k] + inertia * (baseU - u) - volume * (pullX + drag * speed * u));
            residual.Y[k] =
                wet & (residual.Y[k] + inertia * (baseV - v) - volume * (pullY + drag * speed * v));
            centre[k] = wet & (Max(inertia + transported, rate * volume) + volume * friction);
            flow.Response[k] = wet & (1 / (rate + friction));
            flow.Damping[k] = transport.Exchange(k) / (volume + Tiny) + 2 * drag * speed;
        }
    }
}

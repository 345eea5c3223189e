using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Flow.Structures;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// The provisional velocity (3.19). On each node's control volume of water M, over the implicit time τ:
/// M_base (U − U_base)/τ + transport = −M (g ∇η + Drag |U| U + f ẑ × U) + stress + added terms.
/// Each pass solves for the change of U that the residual asks for, so what the matrix approximates
/// does not touch a converged answer.
/// </summary>
/// <param name="stress">Null for no viscosity at all.</param>
internal sealed class MomentumEquation(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    MomentumTerms terms,
    BoundarySet boundaries,
    StructureSet structures,
    ViscousStress? stress
)
{
    private readonly TransportAssembly transport = terms.Transport;
    private readonly OpeningTraction? traction = stress is null ? null : new(flow, stress, boundaries);
    private readonly Faces xiOfV = terms.Transport.Xi.Deferring(pool.Temporary(Phase.MomentumTransport));
    private readonly Faces etaOfV = terms.Transport.Eta.Deferring(pool.Temporary(Phase.MomentumTransport));

    /// <summary>√(Σ M |ΔU|² / g) of the last prediction, which compares with √(Σ A Δη²).</summary>
    public double Change { get; private set; }

    /// <summary>Returns the solver's iterations, or −1 if it met a number that is not finite.</summary>
    public int Predict(StepPlan plan)
    {
        double tau = plan.ImplicitTime;
        stress?.Update();
        traction?.Measure();
        foreach (var preparation in terms.Preparations)
        {
            preparation.Run(sweep);
        }

        Assemble(plan);
        foreach (var (node, inwards) in boundaries.InletNodes)
        {
            CentreInflow(node, inwards);
        }

        traction?.AddTo(transport.Residual);
        flow.Sources?.AddMomentum(transport);
        structures.AddMomentum(transport);
        boundaries.AddMomentum(transport, tau);

        int iterations = transport.Solve(flow.Now.Velocity);
        Change = Math.Sqrt(transport.FirstSize * tau / flow.Gravity);
        boundaries.ConstrainVelocity();
        return iterations;
    }

    private void Assemble(StepPlan plan)
    {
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
    }

    /// <summary>The matrix and both residuals, in one pass over memory.</summary>
    private void Assemble<TScheme>(StepPlan plan)
        where TScheme : struct, IAdvection
    {
        Faces xi = transport.Xi;
        Faces eta = transport.Eta;
        Field depth = flow.NodeDepth;
        Field viscosity = stress?.Viscosity ?? default;
        bool viscous = stress is not null;
        bool keepsShear = transport.Scheme == AdvectionScheme.MubsQuick && !flow.HasEarlyLaws;
        double advectionStiffening = plan.Rules.AdvectionStiffening;

        var matrix = Chain
            .Of(new FaceFlux(xi, flow.Xi.Flux, flow.Geometry.CellArea))
            .Then(new FaceFlux(eta, flow.Eta.Flux, flow.Geometry.CellArea))
            .ThenEach(terms.OnFaces)
            .Then(new FaceDiffusion(xi, viscosity, depth), when: viscous)
            .Then(new FaceDiffusion(eta, viscosity, depth), when: viscous)
            .Then(
                new Upwind(xi, eta, transport.Matrix, depth, advectionStiffening, PassRules.Stiffening),
                rows: 1
            );
        var transportOfBoth = matrix
            .Then(new MomentumAdvection<TScheme>(flow, xi, xiOfV, keepsShear))
            .Then(new MomentumAdvection<TScheme>(flow, eta, etaOfV, keepsShear))
            .Then(stress?.OnU(xi) ?? default, when: viscous)
            .Then(stress?.OnU(eta) ?? default, when: viscous)
            .Then(stress?.OnV(xiOfV) ?? default, when: viscous)
            .Then(stress?.OnV(etaOfV) ?? default, when: viscous)
            .Then(new NetTransport(xi, eta, flow.Now.Velocity.X, transport.Residual.X), rows: 1)
            .Then(new NetTransport(xiOfV, etaOfV, flow.Now.Velocity.Y, transport.Residual.Y));

        // The forces stay a row behind, since their phase may reuse the memory of transport's.
        var forces = transportOfBoth
            .ThenEach(terms.OnResidual)
            .ThenEach(terms.Sums, rows: 1)
            .Then(new NodeForces(flow, terms, plan));
        sweep.Run(forces);
    }

    /// <summary>
    /// The face by which water leaves a node on an inlet has no node further upwind, and takes the central
    /// value.
    /// </summary>
    private void CentreInflow(nint node, nint inwards)
    {
        nint inner = node + inwards;
        var faces = Math.Abs(inwards) == 1 ? transport.Xi : transport.Eta;
        double flux = Math.Sign(inwards) * faces.Flux.At(Math.Min(node, inner));
        var near = new Wide(flow.NodeDepth.At(node));
        var far = new Wide(flow.NodeDepth.At(inner));
        double smoothness = Mubs.Smoothness(Min(near, far), Max(near, far))[0];
        Point difference = flow.Now.Velocity.At(inner) - flow.Now.Velocity.At(node);
        Point carried = 0.5 * Math.Max(flux, 0) * smoothness * difference;
        transport.Residual.Set(node, transport.Residual.At(node) - carried);
        transport.Residual.Set(inner, transport.Residual.At(inner) + carried);
    }
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Flow.WetDry;

namespace Cche2d.Flow.Surface;

/// <summary>
/// The discharge through the cells' edges: a depth times a normal velocity. The velocity is the
/// mean of the edge's two nodes, plus the term of momentum interpolation (Rhie and Chow).
/// That responds to the edge's own surface slope less the one interpolated from those nodes. It vanishes for
/// a plane surface and in one-dimensional flow; without it this staggering has a chequerboard mode.
/// </summary>
internal sealed class EdgeFluxes(FlowFields flow, Sweep sweep)
{
    /// <summary>
    /// Sets provisional fluxes from provisional velocities, and the links for their correction.
    /// </summary>
    /// <param name="next">Follows in the same pass, and may read the fluxes round its cell.</param>
    public void Predict<TKernel>(double tau, TKernel next)
        where TKernel : struct, IKernel
    {
        var chain = Chain
            .Of(new ProvisionalVelocity(flow, flow.Xi, tau))
            .Then(new PlainSection(flow, flow.Xi), when: flow.Subgrid is null)
            .Then(new SubgridSection(flow, flow.Xi), when: flow.Subgrid is not null)
            .Then(new CrestFriction(flow, flow.Xi), when: flow.Xi.Crests is not null)
            .Then(new ProvisionalFlux(flow, flow.Xi))
            .Then(new FluxLinks(flow, flow.Xi, tau))
            .Then(new ProvisionalVelocity(flow, flow.Eta, tau))
            .Then(new PlainSection(flow, flow.Eta), when: flow.Subgrid is null)
            .Then(new SubgridSection(flow, flow.Eta), when: flow.Subgrid is not null)
            .Then(new CrestFriction(flow, flow.Eta), when: flow.Eta.Crests is not null)
            .Then(new ProvisionalFlux(flow, flow.Eta))
            .Then(new FluxLinks(flow, flow.Eta, tau))
            .Then(next, rows: 1);
        sweep.Run(chain);
    }

    /// <summary>Sets fluxes from the nodes' velocities alone.</summary>
    public void SetFromVelocity()
    {
        foreach (var family in (ReadOnlySpan<EdgeFlow>)[flow.Xi, flow.Eta])
        {
            var chain = Chain
                .Of(new MeanVelocity(flow, family))
                .Then(new PlainSection(flow, family), when: flow.Subgrid is null)
                .Then(new SubgridSection(flow, family), when: flow.Subgrid is not null)
                .Then(new ProvisionalFlux(flow, family));
            sweep.Run(chain);
        }
    }

    /// <summary>Applies a surface correction to the velocities (3.20) and the fluxes.</summary>
    public void Correct(Field correction, double tau, Walls walls)
    {
        var nodes = Chain
            .Of(new SurfaceSlope(flow, correction))
            .Then(new CorrectVelocity(flow, correction, 1 / tau));
        Correction xi = new(flow, flow.Xi, correction, 1 / tau);
        Correction eta = new(flow, flow.Eta, correction, 1 / tau);
        if (walls.HoldsSlopes)
        {
            sweep.Run(nodes);
            walls.ClearHeldSlopes();
            sweep.Run(xi, eta);
        }
        else
        {
            sweep.Run(nodes.Then(eta).Then(xi, rows: 1));
        }
    }

    private readonly struct MeanVelocity(FlowFields flow, EdgeFlow family) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            family.Swept[k] = (family.Opening[k] > 0) & new EdgeMean(flow, family, k).Swept(flow, family);
    }

    /// <summary>
    /// The Rhie–Chow term d obeys (d − d_start)/τ + (Damping + |d|/distance) d = PressureExcess. Since it has
    /// its own inertia, its steady value does not depend on the time step.
    /// </summary>
    private readonly struct ProvisionalVelocity(FlowFields flow, EdgeFlow family, double tau) : IKernel
    {
        private readonly double rate = 1 / tau;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var edges = family.Edges;
            var mean = new EdgeMean(flow, family, k);
            Wide open = family.Opening[k] > 0;
            Wide normalX = edges.Passage.X[k];
            Wide normalY = edges.Passage.Y[k];
            Wide forcing = rate * family.RhieChow[k] + mean.PressureExcess(flow, family, flow.Now.Level);
            Wide linearRate = rate + mean.Of(flow.Damping);

            // The quadratic is scaled by the squared length, which spares a division.
            Wide squaredLength = normalX * normalX + normalY * normalY;
            Wide scaledRate = linearRate * squaredLength;
            Wide discriminant = scaledRate * scaledRate + 4 * edges.Shape[k] * squaredLength * Abs(forcing);
            Wide rhieChow = open & (2 * forcing * squaredLength / (scaledRate + Sqrt(discriminant)));
            var swept = open & (mean.Swept(flow, family) + rhieChow);
            var response = open & mean.Of(flow.Response);
            family.NextRhieChow[k] = rhieChow;
            family.Swept[k] = swept;
            family.Response[k] = response;
        }
    }

    /// <summary>F = F* + what the links pass on / τ, and the Rhie–Chow term's response to η′.</summary>
    private readonly struct Correction(FlowFields flow, EdgeFlow family, Field correction, double rate)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var mean = new EdgeMean(flow, family, k);
            Wide open = family.Opening[k] > 0;
            Wide rhieChow = open & (mean.Of(flow.Response) * mean.PressureExcess(flow, family, correction));
            family.Flux[k] += rate * family.Links.Flow(correction, k);
            family.NextRhieChow[k] += rhieChow;
        }
    }
}

using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>Scales the faces' fluxes by <see cref="State.SubgridWater.Resolved"/>.</summary>
internal readonly struct ResolvedAdvection(Faces xi, Faces eta, Field resolved) : IKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        xi.Flux[k] *= Min(resolved[k], resolved[k + xi.Step]);
        eta.Flux[k] *= Min(resolved[k], resolved[k + eta.Step]);
    }
}

using Cche2d.Flow;

namespace Cche2d.Turbulence;

/// <summary>The depth-averaged parabolic eddy viscosity (2.6): ν_t = A κ u* h / 6.</summary>
/// <param name="coefficient">A; the report suggests 1 to 10.</param>
internal sealed class Parabolic(FlowFields flow, Sweep sweep, double coefficient) : IEddyViscosity
{
    public void Compute(Field viscosity, double added) =>
        sweep.Run(new Kernel(flow, viscosity, coefficient * FlowConstants.Karman / 6, added));

    private readonly struct Kernel(FlowFields flow, Field viscosity, double factor, double added) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            viscosity[k] = (flow.NodeDepth[k] > 0) & (factor * flow.ShearVelocity(k) * flow.NodeDepth[k] + added);
    }
}

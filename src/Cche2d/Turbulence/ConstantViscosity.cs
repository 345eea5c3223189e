using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;

namespace Cche2d.Turbulence;

/// <summary>One eddy viscosity everywhere (m²/s).</summary>
internal sealed class ConstantViscosity(FlowFields flow, Sweep sweep, double value) : Closure
{
    public override void Compute(Field viscosity, double added) =>
        sweep.Run(new Kernel(flow, viscosity, value + added));

    private readonly struct Kernel(FlowFields flow, Field viscosity, double value) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => viscosity[k] = (flow.NodeDepth[k] > 0) & new Wide(value);
    }
}

using Cche2d.Flow;
using Cche2d.Transport;

namespace Cche2d.Sediment;

/// <summary>
/// The curvature κ that the secondary flow answers to. A spiral is no smaller than the depth, so κ is the
/// flow's own κ₀ smoothed over ℓ = 2 h: κ − ℓ² ∇²κ = κ₀. Without that, the finer the mesh, the faster
/// its shortest bed waves would grow.
/// </summary>
internal sealed class SpiralFlow(FlowFields flow, FieldPool pool, Sweep sweep, TransportAssembly transport, Curvature curvature)
{
    private const double SmoothingDepths = 2;

    /// <summary>The fall in the residual in a step, which starts from the last one's answer; and for output.</summary>
    private const double StepReduction = 0.2, OutputReduction = 1e-3;

    private readonly FlowFields flow = flow;
    private readonly Field remembered = pool.Allocate(), forOutput = pool.Scratch();
    private readonly Field diffusivity = pool.Shared(VelocityGradient.SharedSlots), target = pool.Shared(VelocityGradient.SharedSlots + 1);
    private double travelled = 1;

    /// <summary>κ by node after a step. It is found anew only once the water has crossed a cell.</summary>
    /// <param name="courant">The most cells that the water crossed in the step.</param>
    public Field Advance(double courant)
    {
        travelled += courant;
        if (travelled >= 1)
        {
            Solve(remembered, StepReduction);
            travelled = 0;
        }

        return remembered;
    }

    /// <summary>κ by node for the present flow. The model's state stays as it is.</summary>
    public Field Read()
    {
        sweep.Run(new Copy(remembered, forOutput));
        Solve(forOutput, OutputReduction);
        return forOutput;
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("sediment.curvature", remembered);
        visitor.Visit("sediment.travelled", ref travelled);
    }

    private void Solve(Field answer, double reduction)
    {
        curvature.Update();
        sweep.Run(new Prepare(this, curvature, transport));
        transport.BuildScalarMatrix(diffusivity);
        transport.SetResidual(answer, transport.Residual.X);
        sweep.Run(new Relax(this, transport, answer));
        transport.Solve(answer, reduction);
    }

    /// <summary>The rate at which the water renews the spiral (1/s). It weights the equation, so slack water counts little.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Rate(nint k) => (Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]) + 1e-6) / (flow.NodeDepth[k] + flow.DryDepth);

    private readonly struct Prepare(SpiralFlow spiral, Curvature curvature, TransportAssembly transport) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            spiral.target[k] = curvature.At(k);
            spiral.diffusivity[k] = spiral.Rate(k) * Square(SmoothingDepths * spiral.flow.NodeDepth[k]);
            transport.Xi.Flux[k] = transport.Eta.Flux[k] = transport.Xi.Deferred[k] = transport.Eta.Deferred[k] = Wide.Zero;
        }
    }

    private readonly struct Relax(SpiralFlow spiral, TransportAssembly transport, Field answer) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var rate = spiral.Rate(k);
            transport.AddSource(k, spiral.flow.NodeDepth[k] * spiral.flow.Geometry.NodeArea[k], rate * (spiral.target[k] - answer[k]), rate);
        }
    }
}

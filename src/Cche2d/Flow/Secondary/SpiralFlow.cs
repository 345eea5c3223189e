using Cche2d.Flow.State;
using Cche2d.Solvers;
using Cche2d.Transport;

namespace Cche2d.Flow.Secondary;

/// <summary>
/// The curvature κ that the secondary flow responds to. A spiral is no smaller than the depth, so κ is the
/// flow's own κ₀ smoothed over ℓ = 2 h: λ ∂κ/∂s + κ − ℓ² ∇²κ = κ₀. Without that, the finer the mesh, the
/// faster its shortest bed waves would grow. The lag λ is 0, or Kalkwijk and Booij's
/// (1 − 2α) h / (2 κ_v² α).
/// </summary>
internal sealed class SpiralFlow(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    ScalarAssembly transport,
    Curvature curvature,
    bool lags
)
{
    private const double SmoothingDepths = 2;

    /// <summary>The fall in the residual in a step, which starts from the last one's answer.</summary>
    private const double StepReduction = 0.2;

    /// <summary>The fall in the residual for output.</summary>
    private const double OutputReduction = 1e-3;

    /// <summary>By node (1/m).</summary>
    public readonly Field Remembered = pool.Allocate();

    private readonly FlowFields flow = flow;
    private readonly Field forOutput = pool.Scratch();
    private readonly Field diffusivity = pool.Temporary(Phase.ScalarAssembly);
    private readonly Field target = pool.Temporary(Phase.ScalarAssembly);
    private readonly bool lags = lags;
    private double travelled = 1;

    /// <summary>α = √c_f / κ_v, within the range of the theory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Alpha(FlowFields flow, nint k) =>
        Min(Max(Sqrt(flow.Drag[k] * flow.NodeDepth[k]) * (1 / FlowConstants.Karman), 0.02), 0.4);

    /// <summary>λ/h: the depths of travel over which the velocity profile adjusts.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide LagInDepths(FlowFields flow, nint k) =>
        (1 / Alpha(flow, k) - 2) * (0.5 / (FlowConstants.Karman * FlowConstants.Karman));

    /// <summary>κ by node after a step. It is found anew only once the steps' ageing adds up to 1.</summary>
    /// <param name="ageing">The most cells that the water crossed in the step, or a share of that.</param>
    public Field Advance(double ageing)
    {
        travelled += ageing;
        if (travelled >= 1)
        {
            Solve(Remembered, StepReduction);
            travelled = 0;
        }

        return Remembered;
    }

    /// <summary>κ by node for the present flow. The model's state stays as it is.</summary>
    public Field Read()
    {
        sweep.Run(new Copy(Remembered, forOutput));
        Solve(forOutput, OutputReduction);
        return forOutput;
    }

    public void Visit(IStateVisitor visitor, string prefix)
    {
        visitor.Visit($"{prefix}.curvature", Remembered);
        visitor.Visit($"{prefix}.travelled", ref travelled);
    }

    private void Solve(Field answer, double reduction)
    {
        curvature.Update();
        if (lags)
        {
            transport.SetFluxes(flow.Xi.Flux, flow.Eta.Flux);
        }

        var prepare = new Prepare(this, curvature, transport);
        transport.Assemble(prepare, answer, diffusivity, addSources: new Relax(this, transport, answer));
        transport.Solve(answer, reduction, Factors.Estimated);
    }

    /// <summary>
    /// The rate at which the water renews the spiral (1/s). It weights the equation, so slack water counts
    /// little.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Rate(nint k)
    {
        Wide speed = Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]);
        Wide rate = (speed + 1e-6) / (flow.NodeDepth[k] + flow.DryDepth);
        return lags ? rate / LagInDepths(flow, k) : rate;
    }

    /// <summary>Sets κ₀ and the diffusivity, rate × ℓ². Without a lag nothing is advected.</summary>
    private readonly struct Prepare(SpiralFlow spiral, Curvature curvature, ScalarAssembly transport)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            spiral.target[k] = curvature.At(k);
            spiral.diffusivity[k] = spiral.Rate(k) * Square(SmoothingDepths * spiral.flow.NodeDepth[k]);
            transport.Xi.Deferred[k] = Wide.Zero;
            transport.Eta.Deferred[k] = Wide.Zero;
            if (!spiral.lags)
            {
                transport.Xi.Flux[k] = Wide.Zero;
                transport.Eta.Flux[k] = Wide.Zero;
            }
        }
    }

    /// <summary>Adds the source, rate × (κ₀ − κ).</summary>
    private readonly struct Relax(SpiralFlow spiral, ScalarAssembly transport, Field answer) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var rate = spiral.Rate(k);
            Wide volume = spiral.flow.NodeDepth[k] * spiral.flow.Geometry.NodeArea[k];
            transport.AddSource(k, volume, rate * (spiral.target[k] - answer[k]), rate);
        }
    }
}

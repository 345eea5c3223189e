using Cche2d.Flow.State;

namespace Cche2d.Flow.Friction;

/// <summary>Manning's law (2.21): Drag = g n² / h^(4/3).</summary>
/// <param name="roughness">n by node (s/m^⅓).</param>
internal sealed class Manning(FlowFields flow, Field roughness) : BedFriction(roughness)
{
    public override void UpdateDrag(Sweep sweep) => sweep.Run(new Kernel(flow, Roughness));

    public override double ManningsN(nint node) => Roughness.At(node);

    public override double NormalSpeed(nint node, double depth, double slope) =>
        Math.Cbrt(depth * depth) * Math.Sqrt(slope) / Math.Max(Roughness.At(node), 1e-6);

    private readonly struct Kernel(FlowFields flow, Field roughness) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var depth = flow.FrictionDepth(k);
            Wide drag = Wide.Zero;
            if (Any(roughness[k] > 0))
            {
                Wide inverseCubeRoot = InverseCubeRoot(depth + 1e-30);
                drag = (depth > 0) & (flow.Gravity * Square(roughness[k] * Square(inverseCubeRoot)));
            }

            flow.Drag[k] = drag;
        }
    }
}

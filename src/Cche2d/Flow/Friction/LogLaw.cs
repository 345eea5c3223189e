using System.Numerics;
using Cche2d.Flow.State;

namespace Cche2d.Flow.Friction;

/// <summary>
/// The depth-averaged log law (2.16): U/u* = (z₀/h − 1 + ln(h/z₀)) / κ, with z₀ = 0.11 ν/u* + 0.0333 k_s.
/// That sum is the report's transitional form (2.18c). It tends to the smooth and the rough form, and
/// using it throughout avoids the jumps at their borders.
/// </summary>
/// <param name="roughness">k_s by node (m).</param>
internal sealed class LogLaw(FlowFields flow, Field roughness) : BedFriction(roughness)
{
    /// <summary>
    /// The law gives no speed at all at h = z₀, so h/z₀ is held at e² or more, where U/u* is 2.8.
    /// </summary>
    public const double LeastRelativeDepth = 7.389056098930650;

    /// <summary>Each gains about a digit of u*.</summary>
    public const int Iterations = 5;

    /// <summary>The U/u* that they start from.</summary>
    public const double FirstGuess = 20;

    public override void UpdateDrag(Sweep sweep) => sweep.Run(new Kernel(flow, Roughness));

    public override double ManningsN(nint node) => Strickler(Roughness.At(node));

    public override double NormalSpeed(nint node, double depth, double slope)
    {
        double shear = Math.Sqrt(flow.Gravity * depth * slope);
        var height = new Wide(Roughness.At(node));
        return shear * SpeedOverShear(new Wide(depth), new Wide(shear), height, flow.WaterViscosity)[0];
    }

    /// <summary>z₀ (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide ZeroLevel(Wide shear, Wide roughness, double viscosity) =>
        0.11 * viscosity / (shear + Tiny) + 0.0333 * roughness + Tiny;

    [MethodImpl(AggressiveInlining)]
    private static Wide SpeedOverShear(Wide depth, Wide shear, Wide roughness, double viscosity)
    {
        var relativeDepth = Max(depth / ZeroLevel(shear, roughness, viscosity), LeastRelativeDepth);
        return (1 / relativeDepth - 1 + Vector.Log(relativeDepth)) / FlowConstants.Karman;
    }

    /// <summary>Drag = 1 / ((U/u*)² h), with U/u* by fixed-point iteration.</summary>
    private readonly struct Kernel(FlowFields flow, Field roughness) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            // Water at rest would get the laminar limit, and be slow to start; it gets that of 1 mm/s.
            Wide depth = flow.FrictionDepth(k);
            Wide speed = Max(Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]), 1e-3);
            Wide ratio = new(FirstGuess);
            for (int iteration = 0; iteration < Iterations; iteration++)
            {
                ratio = SpeedOverShear(depth, speed / ratio, roughness[k], flow.WaterViscosity);
            }

            flow.Drag[k] = (depth > 0) & (1 / (ratio * ratio * depth));
        }
    }
}

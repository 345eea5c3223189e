using Cche2d.Flow.State;

namespace Cche2d.Flow.Surface;

/// <summary>
/// (3.20): U = U* + U′, with U′ (1 + Response Drag |U′|) = −g Response ∇η′. The second term is what the
/// linearisation of friction left out; without it, thin water at rest would leap.
/// </summary>
/// <param name="rate">1/τ.</param>
internal readonly struct CorrectVelocity(FlowFields flow, Field correction, double rate) : IKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        Wide factor = flow.Gravity * flow.Response[k];
        Wide gain = Wide.One;
        if (Any(flow.Drag[k] > 0))
        {
            Wide linearChange = factor * Hypot(flow.Slope.X[k], flow.Slope.Y[k]);
            factor /= 0.5 + Sqrt(0.25 + flow.Response[k] * flow.Drag[k] * linearChange);

            // As far as friction rules, U ∝ h^(2/3), as the kinematic links have it for the fluxes.
            gain += (2.0 / 3) * Positive(1 - rate * flow.Response[k]) * Deepening(k);
        }

        flow.Now.Velocity.X[k] = gain * flow.Now.Velocity.X[k] - factor * flow.Slope.X[k];
        flow.Now.Velocity.Y[k] = gain * flow.Now.Velocity.Y[k] - factor * flow.Slope.Y[k];
    }

    /// <summary>η′/h of the cells round a node, weighted by h². It is linear only up to a half.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Deepening(nint k)
    {
        nint below = k - flow.Geometry.Stride;
        Wide northEast = flow.LevelDepth(k);
        Wide northWest = flow.LevelDepth(k - 1);
        Wide southEast = flow.LevelDepth(below);
        Wide southWest = flow.LevelDepth(below - 1);
        Wide north = northEast * correction[k] + northWest * correction[k - 1];
        Wide south = southEast * correction[below] + southWest * correction[below - 1];
        Wide weights = (Square(northEast) + Square(northWest)) + (Square(southEast) + Square(southWest));
        return Max(Min((north + south) / (weights + Tiny), 0.5), -0.5);
    }
}

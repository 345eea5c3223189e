using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;

namespace Cche2d.Sediment.Stress;

/// <summary>What <see cref="Acceleration"/> does to a load.</summary>
/// <param name="Factor">Multiplies u*.</param>
/// <param name="Quickening">How many times more strongly the load answers to the shortest waves of the bed.</param>
internal readonly record struct Overshoot(Wide Factor, Wide Quickening);

/// <summary>
/// Applies <see cref="Acceleration"/> to the loads of one size. It makes the stress lead the speed by G depths.
/// A load that leads grows dunes, but the roughness already stands for those. So G is held to what the lag of
/// the suspended load outweighs at every wavelength. That lag is L = U/(α ω) depths, and R = U ∂q/∂U below.
/// </summary>
internal sealed class StressLead(FlowFields flow, FieldPool pool, Acceleration acceleration)
{
    /// <summary>The most R G that the bed load may have, by node (m²/s).</summary>
    private readonly Field spare = pool.Scratch();

    /// <summary>Comes before <see cref="OnBedLoad"/>.</summary>
    /// <param name="exchange">α ω (m/s).</param>
    /// <param name="response">U ∂c_e/∂U in uniform flow.</param>
    [MethodImpl(AggressiveInlining)]
    public Overshoot OnSuspension(nint k, Wide exchange, Wide response)
    {
        Wide speed = acceleration.Speed(k);
        Wide lag = speed / (exchange + Tiny);
        Wide lead = Min(acceleration.Lead(k), lag);

        // The lag that is left over, in the longest waves and in the shortest.
        Wide memory = SpiralFlow.LagInDepths(flow, k);
        Wide leftOver = Min(lag - lead, memory * (memory + lead) / lag);
        spare[k] = response * speed * flow.NodeDepth[k] * leftOver;
        return With(lead, k);
    }

    /// <param name="response">R in uniform flow (m²/s).</param>
    [MethodImpl(AggressiveInlining)]
    public Overshoot OnBedLoad(nint k, Wide response) =>
        With(Min(acceleration.Lead(k), spare[k] / (response + Tiny)), k);

    [MethodImpl(AggressiveInlining)]
    private Overshoot With(Wide lead, nint k)
    {
        Wide gain = lead / SpiralFlow.LagInDepths(flow, k);
        return new Overshoot(Positive(1 + gain * acceleration.SpeedGained(k)), 1 + gain);
    }
}

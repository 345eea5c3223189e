using Cche2d.Flow.State;

namespace Cche2d.Sediment.Graded;

/// <summary>
/// The make-up by which grains are hidden. A coarser surface hides its grains, which then stay and make it
/// finer. Were that felt at once, a step that renews the active layer would overshoot, and the next swing back.
/// So such steps are under-relaxed, which leaves a steady surface as it is.
/// </summary>
/// <param name="surface">By class, its real share.</param>
internal sealed class FeltSurface(FlowFields flow, FieldPool pool, Field[] surface)
{
    /// <summary>
    /// Up to so many renewals by the fastest size, all of a change is felt in the next step.
    /// </summary>
    private const double FeltTurnover = 2;

    /// <summary>
    /// At least this share is. It is stable while the loads answer up to four times too strongly.
    /// </summary>
    private const double LeastUptake = 0.4;

    /// <summary>By class, after <see cref="Update"/>.</summary>
    public readonly Field[] Fractions = [.. surface.Select(_ => pool.Scratch())];

    /// <summary>By class, the felt share less the real one.</summary>
    private readonly Field[] lag = [.. surface.Select(_ => pool.Allocate())];

    [MethodImpl(AggressiveInlining)]
    public void Update(nint k)
    {
        for (int size = 0; size < lag.Length; size++)
        {
            Fractions[size][k] = Positive(surface[size][k] + lag[size][k]);
        }
    }

    /// <summary>Comes after a step has changed the surface.</summary>
    /// <param name="turnover">The most active layers that the step could have emptied.</param>
    public void Remember(Sweep sweep, double turnover)
    {
        double uptake = Math.Clamp(FeltTurnover / (turnover + Tiny), LeastUptake, 1);
        for (int size = 0; size < lag.Length; size++)
        {
            sweep.Run(new Lag(flow.NodeDepth, Fractions[size], surface[size], lag[size], uptake));
        }
    }

    public void Forget(Sweep everywhere) => Array.ForEach(lag, field => everywhere.Run(new Clear(field)));

    public void Visit(IStateVisitor visitor)
    {
        foreach (var (size, field) in lag.Index())
        {
            visitor.AddedIn(version: 5).Visit($"grading.{size}.lag", field);
        }
    }

    private readonly struct Lag(Field depth, Field felt, Field real, Field lag, double uptake) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => lag[k] = (depth[k] > 0) & ((1 - uptake) * (felt[k] - real[k]));
    }
}

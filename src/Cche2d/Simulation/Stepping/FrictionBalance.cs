using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// What friction does for a step. It damps a disturbance at the rate r = 2 Drag |U|, so it forgives errors,
/// helps the passes to converge, and keeps eddies from growing.
/// </summary>
/// <param name="Damped">
/// The energy norm of the flow, times the share of a disturbance that friction wipes out in twenty steps, and
/// over the factor by which eddies could grow meanwhile.
/// </param>
/// <param name="Stiffness">One over the longest step that the passes can solve (1/s).</param>
/// <param name="Eddies">
/// The largest excess over r of the rate at which an eddy's shear feeds it (1/s).
/// </param>
internal readonly record struct FrictionBalance(double Damped, double Stiffness, double Eddies)
{
    /// <summary>
    /// The surface correction leaves out advection, so without friction the passes stall beyond this Courant
    /// number.
    /// </summary>
    private const double MostWaterCourant = 100;

    /// <summary>
    /// Beyond this Courant number, of a wave that friction has slowed, round-off in the level would show in
    /// the depth.
    /// </summary>
    private const double MostWaveCourant = 2000;

    /// <summary>Of the flow that a step began from, with the drag of its last pass.</summary>
    public static FrictionBalance Of(
        FlowFields flow,
        Sweep sweep,
        double duration,
        CrossingRates rates,
        WaterExtent water
    )
    {
        var (damped, dampingTimesVolume, advection) = sweep.Reduce(new OfAdvection(flow, duration));

        // A moving bed feels the mean flow, and its steps pass over eddies that have yet to grow.
        double eddies = rates.Processes > 0 ? 0 : sweep.Reduce(new EddyGrowth(flow)).Maximum;
        double meanDamping = dampingTimesVolume / (water.Area * water.MeanDepth + Tiny);
        double undampedStep = MostWaveCourant / rates.Waves;
        double ofWaves = 1 / (undampedStep * (1 + meanDamping * undampedStep));
        double growth = Math.Exp(20 * duration * eddies);
        return new FrictionBalance(Math.Sqrt(damped) / growth, Math.Max(advection, ofWaves), eddies);
    }

    private readonly struct OfAdvection(FlowFields flow, double duration) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide u = flow.Start.Velocity.X[k];
            Wide v = flow.Start.Velocity.Y[k];
            Wide speed = Hypot(u, v);
            Wide damping = 2 * flow.Drag[k] * speed;
            Wide decay = 20 * duration * damping;
            Wide forgotten = decay / (1 + decay);
            tally.Sum += flow.BaseVolume[k] * Square(speed * forgotten);
            tally.SecondSum += flow.BaseVolume[k] * damping;
            Wide advection = flow.Geometry.Element.CrossingRate(u, v, k) * (1 / MostWaterCourant);
            tally.Maximum = Max(advection - damping, tally.Maximum);
        }
    }
}

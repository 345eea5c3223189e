using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// What friction does for a step. It damps a disturbance at the rate r = 2 Drag |U|, so it forgives errors,
/// helps the passes to converge, and keeps eddies from growing.
/// </summary>
/// <param name="Damped">
/// The energy norm of the flow, times the share of a disturbance that friction wipes out in ten steps. That
/// stops at a half, since it never damps an error in the amount of water.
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
    public const double MostWaterCourant = 100;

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
        double eddies = sweep.Reduce(new OfEddies(flow)).Maximum;
        double meanDamping = dampingTimesVolume / (water.Area * water.MeanDepth + Tiny);
        double undampedStep = MostWaveCourant / rates.Waves;
        double ofWaves = 1 / (undampedStep * (1 + meanDamping * undampedStep));
        return new FrictionBalance(Math.Sqrt(damped), Math.Max(advection, ofWaves), eddies);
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
            Wide decay = 10 * duration * damping;
            Wide forgotten = 0.5 * decay / (1 + decay);
            tally.Sum += flow.BaseVolume[k] * Square(speed * forgotten);
            tally.SecondSum += flow.BaseVolume[k] * damping;
            Wide advection = flow.Geometry.Element.CrossingRate(u, v, k) * (1 / MostWaterCourant);
            tally.Maximum = Max(advection - damping, tally.Maximum);
        }
    }

    /// <summary>
    /// A shear layer sheds eddies by itself only where the flow on its two sides is opposed; elsewhere what
    /// grows is swept away.
    /// </summary>
    private readonly struct OfEddies(FlowFields flow) : IReduction
    {
        /// <summary>The fastest growth in a layer with a tanh profile, over its greatest shear.</summary>
        private const double GrowthPerShear = 0.19;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Maximum = Max(
                Max(Growth(flow.Geometry.Xi, k), Growth(flow.Geometry.Eta, k)),
                tally.Maximum
            );

        /// <summary>In the layer between the nodes before and after node k, along the edges (1/s).</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Growth(Edges edges, nint k)
        {
            var u = flow.Start.Velocity.X;
            var v = flow.Start.Velocity.Y;
            nint before = k - edges.Along;
            nint after = k + edges.Along;
            Wide isOpposed = u[before] * u[after] + v[before] * v[after] < 0;
            if (!Any(isOpposed))
            {
                return Wide.Zero;
            }

            Wide normalX = edges.Normal.X[k];
            Wide normalY = edges.Normal.Y[k];
            Wide length = Hypot(normalX, normalY) + Tiny;
            Wide slip = Abs((u[after] - u[before]) * normalX + (v[after] - v[before]) * normalY) / length;

            // Long cells cannot hold the short waves of a thin layer.
            Wide thickness = 2 * Max(length, Hypot(edges.Span.X[k], edges.Span.Y[k]));
            Wide drag = Max(flow.Drag[before], flow.Drag[after]);
            Wide isInWater = edges.Shape[k] * edges.Shape[before] > 0;
            return isOpposed & isInWater & (slip * (GrowthPerShear / thickness - 2 * drag));
        }
    }
}

using System.Numerics;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// How far a finished step strayed from the straight line that the past rates predicted. Norms are of
/// energy, √Σ (g A Δη² + M |ΔU|²), so a wave has the same size in every phase and thin water counts little.
/// </summary>
/// <param name="Change">The norm of the step's whole change.</param>
/// <param name="Truncation">The norm of Δt² times the second derivative in time.</param>
/// <param name="LargestTruncation">The largest such term at one place, over depth or wave speed.</param>
/// <param name="Imbalance">
/// The largest difference between the depth that the fluxes left and that under the solved level, over depth.
/// </param>
internal readonly record struct StepError(
    double Change,
    double Truncation,
    double LargestTruncation,
    double Imbalance
)
{
    /// <summary>A depth (m) or speed (m/s) beyond this is no river's: the step has diverged.</summary>
    private const double DivergenceLimit = 1e5;

    public static StepError Failed => new(double.NaN, double.NaN, double.NaN, double.NaN);

    public bool IsFinite => double.IsFinite(Change + Truncation + LargestTruncation);

    /// <param name="riseAge">How long before the step the past rise is centred (s).</param>
    public static StepError Of(FlowFields flow, Sweep sweep, StepPlan plan, WaterExtent water, double riseAge)
    {
        double dt = plan.Duration;
        var measure = new Measure(flow, dt, Scale(dt, riseAge), Scale(dt, plan.RateAge), water.TypicalDepth);
        var (change, truncation, largest) = sweep.Reduce(measure);

        double imbalance = sweep.Reduce(new OfDepths(flow, water.TypicalDepth)).Maximum;
        return new StepError(Math.Sqrt(change), Math.Sqrt(truncation), Math.Sqrt(largest), imbalance);
    }

    /// <summary>
    /// Δt over the time between a past rate and the step's mean rate. It is at least 1, since a step is
    /// mostly shorter than the last because some rate has jumped.
    /// </summary>
    private static double Scale(double dt, double age) => Math.Max(dt / (0.5 * dt + age), 1);

    /// <summary>The maximum is the imbalance.</summary>
    private readonly struct OfDepths(FlowFields flow, double typicalDepth) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide solved = flow.FreshMeanDepth(k);
            Wide imbalance = Abs(flow.Now.Depth[k] - solved) / (solved + typicalDepth);
            tally.Maximum = Max((flow.Geometry.CellArea[k] > 0) & imbalance, tally.Maximum);
        }
    }

    private readonly struct Measure(
        FlowFields flow,
        double duration,
        double levelScale,
        double velocityScale,
        double typicalDepth
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var now = flow.Now;
            var start = flow.Start;
            Wide area = flow.Geometry.CellArea[k];
            Wide rise = (area > 0) & (now.Level[k] - start.Level[k]);
            Wide levelError = levelScale * (rise - duration * flow.PastRise[k]);
            Wide wetShare = flow.WetShare(k);

            // Water that has only just reached a node, or is a mere film, has no past to be measured against.
            Wide nodeArea = flow.Geometry.NodeArea[k];
            Wide lastingVolume = Min(flow.NodeDepth[k] * nodeArea, flow.BaseVolume[k]);
            Wide volume = Positive(lastingVolume - flow.DryDepth * nodeArea);
            Wide du = now.Velocity.X[k] - start.Velocity.X[k];
            Wide dv = now.Velocity.Y[k] - start.Velocity.Y[k];
            Wide errorOfU = velocityScale * (du - duration * flow.PastAcceleration.X[k]);
            Wide errorOfV = velocityScale * (dv - duration * flow.PastAcceleration.Y[k]);
            // Friction damps an error of velocity within the step itself (Shampine's filter for stiff problems).
            Wide damping = 2 * duration * flow.Drag[k] * Hypot(now.Velocity.X[k], now.Velocity.Y[k]);
            Wide velocityError = (Square(errorOfU) + Square(errorOfV)) / Square(1 + damping);

            tally.Sum += flow.Gravity * wetShare * area * Square(rise) + volume * (du * du + dv * dv);
            tally.SecondSum += flow.Gravity * wetShare * area * Square(levelError) + volume * velocityError;

            Wide ofDepth = Square(wetShare * levelError / (Max(now.Depth[k], start.Depth[k]) + typicalDepth));
            Wide energyScale = flow.Gravity * nodeArea * Square(flow.NodeDepth[k] + typicalDepth);
            Wide ofVelocity = volume * velocityError / (energyScale + Tiny);
            Wide magnitude = Max(now.Depth[k], Abs(now.Velocity.X[k]) + Abs(now.Velocity.Y[k]));
            Wide diverged = magnitude > DivergenceLimit;
            Wide speed = Sqrt(flow.Gravity * flow.NodeDepth[k]);
            Wide lasting = (flow.NodeDepth[k] > 0) & (1 / (1 + 2 * duration * flow.Drag[k] * speed));
            Wide localError = Select(
                diverged,
                new Wide(double.PositiveInfinity),
                Square(lasting) * Max(ofDepth, ofVelocity)
            );
            tally.Maximum = Max(localError, tally.Maximum);
        }
    }
}

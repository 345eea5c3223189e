using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// How far a finished step strayed from the straight line that the past rates predicted. Norms are of
/// energy, √Σ (g A Δh² + M |ΔU|²), so a wave has the same size in every phase and thin water counts little.
/// </summary>
/// <param name="Change">The norm of the step's whole change.</param>
/// <param name="Surprise">The norm of the part that was not predicted.</param>
/// <param name="LargestSurprise">The largest such part at one place, relative to depth or wave speed.</param>
internal readonly record struct StepError(double Change, double Surprise, double LargestSurprise)
{
    /// <summary>A depth (m) or speed (m/s) beyond this is no river's: the step has diverged.</summary>
    private const double Absurd = 1e5;

    public static StepError Failed => new(double.NaN, double.NaN, double.NaN);

    public bool IsFinite => double.IsFinite(Change + Surprise + LargestSurprise);

    public static StepError Of(FlowFields flow, Sweep sweep, double duration, WaterExtent water)
    {
        var (change, surprise, largest) = sweep.Reduce(new Measure(flow, duration, water.MeanDepth));
        return new(Math.Sqrt(change), Math.Sqrt(surprise), Math.Sqrt(largest));
    }

    private readonly struct Measure(FlowFields flow, double duration, double meanDepth) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var now = flow.Now;
            var start = flow.Start;
            Wide area = flow.Geometry.CellArea[k];
            Wide rise = now.Depth[k] - start.Depth[k];
            var oddRise =
                (area > 0)
                & (rise + duration * flow.Geometry.Outflow(flow.Xi.PastFlux, flow.Eta.PastFlux, k) / area);
            oddRise -= flow.Sources?.Rise(k, duration) ?? Wide.Zero;

            // Water that has only just reached a node, or is a mere film, has no past to be measured against.
            var volume = Positive(
                Min(flow.NodeDepth[k] * flow.Geometry.NodeArea[k], flow.BaseVolume[k])
                    - flow.DryDepth * flow.Geometry.NodeArea[k]
            );
            Wide du = now.Velocity.X[k] - start.Velocity.X[k];
            Wide dv = now.Velocity.Y[k] - start.Velocity.Y[k];
            var oddVelocity =
                Square(du - duration * flow.PastAcceleration.X[k])
                + Square(dv - duration * flow.PastAcceleration.Y[k]);

            tally.Sum += flow.Gravity * area * Square(rise) + volume * (du * du + dv * dv);
            tally.SecondSum += flow.Gravity * area * Square(oddRise) + volume * oddVelocity;
            var ofDepth = Square(oddRise / (Max(now.Depth[k], start.Depth[k]) + meanDepth));
            var ofVelocity =
                volume
                * oddVelocity
                / (flow.Gravity * flow.Geometry.NodeArea[k] * Square(flow.NodeDepth[k] + meanDepth) + Tiny);
            var absurd = Max(now.Depth[k], Abs(now.Velocity.X[k]) + Abs(now.Velocity.Y[k])) > Absurd;
            tally.Maximum = Max(
                Select(absurd, new Wide(double.PositiveInfinity), Max(ofDepth, ofVelocity)),
                tally.Maximum
            );
        }
    }
}

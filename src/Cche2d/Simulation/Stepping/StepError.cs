using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// How far a finished step strayed from the straight line that the past rates predicted. Norms are of
/// energy, √Σ (g A Δh² + M |ΔU|²), so a wave has the same size in every phase and thin water counts little.
/// </summary>
/// <param name="Change">The norm of the step's whole change.</param>
/// <param name="Truncation">The norm of the part that was not predicted, which estimates the truncation error.</param>
/// <param name="LargestTruncation">The largest such part at one place, relative to depth or wave speed.</param>
internal readonly record struct StepError(double Change, double Truncation, double LargestTruncation)
{
    /// <summary>A depth (m) or speed (m/s) beyond this is no river's: the step has diverged.</summary>
    private const double Absurd = 1e5;

    public static StepError Failed => new(double.NaN, double.NaN, double.NaN);

    public bool IsFinite => double.IsFinite(Change + Truncation + LargestTruncation);

    public static StepError Of(FlowFields flow, Sweep sweep, double duration, WaterExtent water)
    {
        var (change, truncation, largest) = sweep.Reduce(new Measure(flow, duration, water.MeanDepth));
        return new(Math.Sqrt(change), Math.Sqrt(truncation), Math.Sqrt(largest));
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
            var depthError =
                (area > 0)
                & (rise + duration * flow.Geometry.Outflow(flow.Xi.PastFlux, flow.Eta.PastFlux, k) / area);
            depthError -= flow.Sources?.Rise(k, duration) ?? Wide.Zero;

            // Water that has only just reached a node, or is a mere film, has no past to be measured against.
            var volume = Positive(
                Min(flow.NodeDepth[k] * flow.Geometry.NodeArea[k], flow.BaseVolume[k])
                    - flow.DryDepth * flow.Geometry.NodeArea[k]
            );
            Wide du = now.Velocity.X[k] - start.Velocity.X[k];
            Wide dv = now.Velocity.Y[k] - start.Velocity.Y[k];
            var velocityError =
                Square(du - duration * flow.PastAcceleration.X[k])
                + Square(dv - duration * flow.PastAcceleration.Y[k]);

            tally.Sum += flow.Gravity * area * Square(rise) + volume * (du * du + dv * dv);
            tally.SecondSum += flow.Gravity * area * Square(depthError) + volume * velocityError;
            var ofDepth = Square(depthError / (Max(now.Depth[k], start.Depth[k]) + meanDepth));
            var ofVelocity =
                volume
                * velocityError
                / (flow.Gravity * flow.Geometry.NodeArea[k] * Square(flow.NodeDepth[k] + meanDepth) + Tiny);
            var absurd = Max(now.Depth[k], Abs(now.Velocity.X[k]) + Abs(now.Velocity.Y[k])) > Absurd;
            tally.Maximum = Max(
                Select(absurd, new Wide(double.PositiveInfinity), Max(ofDepth, ofVelocity)),
                tally.Maximum
            );
        }
    }
}

using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// How far a finished step strayed from the straight line that the past rates predicted. Norms are of
/// energy, √Σ (g A Δh² + M |ΔU|²), so a wave has the same size in every phase and thin water counts little.
/// </summary>
/// <param name="Change">The norm of the step's whole change.</param>
/// <param name="Truncation">
/// The norm of the part that was not predicted, which estimates the truncation error.
/// </param>
/// <param name="LargestTruncation">
/// The largest such part at one place, relative to depth or wave speed.
/// </param>
internal readonly record struct StepError(double Change, double Truncation, double LargestTruncation)
{
    /// <summary>A depth (m) or speed (m/s) beyond this is no river's: the step has diverged.</summary>
    private const double DivergenceLimit = 1e5;

    public static StepError Failed => new(double.NaN, double.NaN, double.NaN);

    public bool IsFinite => double.IsFinite(Change + Truncation + LargestTruncation);

    public static StepError Of(FlowFields flow, Sweep sweep, double duration, WaterExtent water)
    {
        var (change, truncation, largest) = sweep.Reduce(new Measure(flow, duration, water.MeanDepth));
        return new StepError(Math.Sqrt(change), Math.Sqrt(truncation), Math.Sqrt(largest));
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
            Wide pastOutflow = flow.Geometry.Outflow(flow.Xi.PastFlux, flow.Eta.PastFlux, k);
            Wide depthError = (area > 0) & (rise + duration * pastOutflow / area);
            depthError -= flow.Sources?.Rise(k, duration) ?? Wide.Zero;

            // Water that has only just reached a node, or is a mere film, has no past to be measured against.
            Wide nodeArea = flow.Geometry.NodeArea[k];
            Wide lastingVolume = Min(flow.NodeDepth[k] * nodeArea, flow.BaseVolume[k]);
            Wide volume = Positive(lastingVolume - flow.DryDepth * nodeArea);
            Wide du = now.Velocity.X[k] - start.Velocity.X[k];
            Wide dv = now.Velocity.Y[k] - start.Velocity.Y[k];
            Wide errorOfU = du - duration * flow.PastAcceleration.X[k];
            Wide errorOfV = dv - duration * flow.PastAcceleration.Y[k];
            Wide velocityError = Square(errorOfU) + Square(errorOfV);

            tally.Sum += flow.Gravity * area * Square(rise) + volume * (du * du + dv * dv);
            tally.SecondSum += flow.Gravity * area * Square(depthError) + volume * velocityError;

            Wide ofDepth = Square(depthError / (Max(now.Depth[k], start.Depth[k]) + meanDepth));
            Wide energyScale = flow.Gravity * nodeArea * Square(flow.NodeDepth[k] + meanDepth);
            Wide ofVelocity = volume * velocityError / (energyScale + Tiny);
            Wide magnitude = Max(now.Depth[k], Abs(now.Velocity.X[k]) + Abs(now.Velocity.Y[k]));
            Wide diverged = magnitude > DivergenceLimit;
            Wide localError = Select(diverged, new Wide(double.PositiveInfinity), Max(ofDepth, ofVelocity));
            tally.Maximum = Max(localError, tally.Maximum);
        }
    }
}

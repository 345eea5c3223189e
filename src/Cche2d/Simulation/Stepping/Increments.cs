using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>The report's measures of convergence over one step.</summary>
/// <param name="Velocity">(5.28): the largest change of u or v, over the largest speed.</param>
/// <param name="Surface">(5.29): the largest change of the surface, over the mean depth.</param>
internal readonly record struct Increments(double Velocity, double Surface)
{
    /// <summary>
    /// Slower flow than this share of the wave speed is measured as if it were that fast, so that a lake
    /// converges.
    /// </summary>
    private const double LeastFroude = 0.01;

    public static Increments Of(FlowFields flow, Sweep sweep, WaterExtent water)
    {
        double leastSpeed = LeastFroude * Math.Sqrt(flow.Gravity * water.MeanDepth);
        double speed = Math.Max(sweep.Reduce(new Speed(flow)).Maximum, leastSpeed);
        double changeOfU = Largest(flow.Now.Velocity.X, flow.Start.Velocity.X);
        double changeOfV = Largest(flow.Now.Velocity.Y, flow.Start.Velocity.Y);
        double changeOfDepth = Largest(flow.Now.Depth, flow.Start.Depth);
        return new Increments(Math.Max(changeOfU, changeOfV) / speed, changeOfDepth / water.MeanDepth);

        double Largest(Field now, Field before) => sweep.Reduce(new Difference(now, before)).Maximum;
    }

    /// <summary>
    /// The cell whose energy norm of the step's change is largest, by its first corner's velocity.
    /// </summary>
    public static nint FindLargest(FlowFields flow) =>
        flow
            .Geometry.ActiveCells()
            .MaxBy(k =>
            {
                double depth = flow.Now.Depth.At(k);
                double rise = depth - flow.Start.Depth.At(k);
                var change = flow.Now.Velocity.At(k) - flow.Start.Velocity.At(k);
                return flow.Gravity * rise * rise + depth * change.Dot(change);
            });

    private readonly struct Speed(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Maximum = Max(Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]), tally.Maximum);
    }

    private readonly struct Difference(Field now, Field before) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Maximum = Max(Abs(now[k] - before[k]), tally.Maximum);
    }
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Processes;

namespace Cche2d.Simulation.Stepping;

/// <summary>The Courant numbers of a step of one second: the most cells that anything crosses in it.</summary>
/// <param name="Waves">Of gravity waves, from the boundaries too, taking dry cells at the dry depth.</param>
/// <param name="Water">Of the water itself.</param>
/// <param name="Rotation">The size of the Coriolis parameter.</param>
/// <param name="Processes">One over the longest step that they allow, as for a moving bed.</param>
internal readonly record struct CrossingRates(double Waves, double Water, double Rotation, double Processes)
{
    public double Fastest => Waves + Water;

    public static CrossingRates Of(
        FlowFields flow,
        Sweep sweep,
        BoundarySet boundaries,
        ProcessSet processes,
        double time
    )
    {
        // Dry land that is not swept sets no limit, short of steps of weeks.
        double waves = Math.Max(
            Math.Sqrt(sweep.Reduce(new OfWaves(flow)).Maximum),
            Math.Max(processes.WaveRate(time), 1e-3)
        );
        foreach (var boundary in boundaries.Open)
        {
            waves = Math.Max(waves, boundary.WaveRate(time));
        }

        return new(
            waves,
            sweep.Reduce(new OfWater(flow)).Maximum,
            Math.Abs(flow.Coriolis),
            processes.LimitingRate(time)
        );
    }

    private readonly struct OfWaves(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var xi = flow.Geometry.Xi.Normal;
            var eta = flow.Geometry.Eta.Normal;
            var longestSide = Max(Square(xi.X[k]) + Square(xi.Y[k]), Square(eta.X[k]) + Square(eta.Y[k]));
            var area = flow.Asleep is { } asleep
                ? (1 - asleep[k]) * flow.Geometry.CellArea[k]
                : flow.Geometry.CellArea[k];
            tally.Maximum = Max(
                (area > 0)
                    & (flow.Gravity * Max(flow.Now.Depth[k], flow.DryDepth) * longestSide / Square(area)),
                tally.Maximum
            );
        }
    }

    private readonly struct OfWater(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Maximum = Max(
                flow.Geometry.Element.CrossingRate(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k], k),
                tally.Maximum
            );
    }
}

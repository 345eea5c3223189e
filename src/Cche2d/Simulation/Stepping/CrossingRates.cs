using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Processes;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// The Courant numbers of a step of one second: the most cells that anything crosses in it.
/// </summary>
/// <param name="Waves">Of gravity waves, from the boundaries too, taking dry cells at the dry depth.</param>
/// <param name="Water">Of the water itself.</param>
/// <param name="Rotation">The size of the Coriolis parameter.</param>
/// <param name="Processes">One over the longest step that they allow, as for a moving bed.</param>
internal readonly record struct CrossingRates(double Waves, double Water, double Rotation, double Processes)
{
    /// <summary>Dry land that is not swept sets no limit, short of steps of weeks (1/s).</summary>
    private const double LeastWaveRate = 1e-3;

    public double Fastest => Waves + Water;

    public static CrossingRates Of(
        FlowFields flow,
        Sweep sweep,
        BoundarySet boundaries,
        ProcessSet processes,
        double time
    )
    {
        double waves = Math.Sqrt(sweep.Reduce(new OfWaves(flow)).Maximum);
        waves = Math.Max(waves, Math.Max(processes.WaveRate(time), LeastWaveRate));
        foreach (var boundary in boundaries.Open)
        {
            waves = Math.Max(waves, boundary.WaveRate(time));
        }

        double water = sweep.Reduce(new OfWater(flow)).Maximum;
        return new CrossingRates(waves, water, Math.Abs(flow.Coriolis), processes.LimitingRate(time));
    }

    /// <summary>The squared rate, g h L² / A², with L the longer side of the cell.</summary>
    private readonly struct OfWaves(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var xi = flow.Geometry.Xi.Normal;
            var eta = flow.Geometry.Eta.Normal;
            Wide squaredSide = Max(Square(xi.X[k]) + Square(xi.Y[k]), Square(eta.X[k]) + Square(eta.Y[k]));
            Wide area = flow.Geometry.CellArea[k];
            if (flow.Asleep is { } asleep)
            {
                area = (1 - asleep[k]) * area;
            }

            Wide squaredCelerity = flow.Gravity * Max(flow.Now.Depth[k], flow.DryDepth);
            Wide squaredRate = (area > 0) & (squaredCelerity * squaredSide / Square(area));
            tally.Maximum = Max(squaredRate, tally.Maximum);
        }
    }

    private readonly struct OfWater(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide rate = flow.Geometry.Element.CrossingRate(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k], k);
            tally.Maximum = Max(rate, tally.Maximum);
        }
    }
}

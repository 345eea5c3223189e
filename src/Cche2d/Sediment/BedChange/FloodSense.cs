using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;

namespace Cche2d.Sediment.BedChange;

/// <summary>Tells a flood from steady flow. A morphological factor is exact only in the second.</summary>
internal sealed class FloodSense(SedimentSite site)
{
    /// <summary>In steady flow, the surface stores or releases less than this share of the outflow.</summary>
    private const double StoredShare = 0.1;

    /// <summary>A flood wave is this many times as fast as its water, by Manning's law.</summary>
    private const double WaveOverWater = 5.0 / 3;

    private readonly FlowFields flow = site.Flow;

    /// <summary>The sum of the boundaries' given values in the last step.</summary>
    private double given;

    /// <summary>The steps seen with that sum; −1 once it has changed.</summary>
    private long stepsSeen;

    /// <summary>
    /// Whether the flow is steady, and has never been given other values. Follows each step.
    /// </summary>
    public bool IsSteady(StepPlan plan)
    {
        double sum = 0;
        double outflow = 0;
        foreach (var boundary in site.Boundaries.Open)
        {
            sum += boundary.Forcing?.At(plan.EndTime) ?? 0;
            outflow += boundary.Entering - boundary.Inflow;
        }

        // A program may drive a flood by setting one constant after another.
        stepsSeen = stepsSeen == 0 || (stepsSeen > 0 && sum == given) ? stepsSeen + 1 : -1;
        given = sum;
        return stepsSeen > 0
            && site.IsConstantFrom(plan.StartTime)
            && site.Sweep.Reduce(new Storing(flow)).Sum <= StoredShare * outflow * plan.Duration;
    }

    /// <summary>
    /// The most that any inflow is yet to change while its wave passes through the river, over its peak.
    /// </summary>
    public double Abruptness(double time)
    {
        double volume = site.Solver.Water.Area * site.Solver.Water.MeanDepth;
        var boundaries = site.Boundaries.Open.ToArray();
        double inflow = boundaries.Sum(boundary => boundary.Entering);
        var hydrographs = boundaries.OfType<Inlet>().Select(inlet => inlet.Forcing!);
        double travel = volume / (WaveOverWater * inflow);
        return inflow > 0
            ? hydrographs.Select(each => Abruptness(each, time, travel)).DefaultIfEmpty().Max()
            : 0;
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("sediment.given", ref given);
        stepsSeen = visitor.Visit("sediment.steps_seen", stepsSeen);
    }

    /// <param name="travel">The wave's time through the river at the present flow (s).</param>
    private static double Abruptness(Forcing hydrograph, double now, double travel)
    {
        List<double> bends = [];
        for (double time = now; time < Forcing.Never; time = hydrograph.Reach(time, Forcing.Never))
        {
            bends.Add(time);
        }

        // The water's speed goes as Q^0.4.
        double peak = bends.Max(time => Math.Abs(hydrograph.At(time))) + Tiny;
        travel *= Math.Pow(Math.Abs(hydrograph.At(now)) / peak, 0.4);
        return bends.Max(time => Math.Abs(hydrograph.At(time + travel) - hydrograph.At(time))) / peak;
    }

    /// <summary>Σ A |Δη| (m³).</summary>
    private readonly struct Storing(FlowFields flow) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Sum +=
                flow.Geometry.CellArea[k] * flow.WetShare(k) * Abs(flow.Now.Level[k] - flow.Start.Level[k]);
    }
}

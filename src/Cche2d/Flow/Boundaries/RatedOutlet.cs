using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using MathNet.Numerics.RootFinding;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// An outlet whose discharge rises with its level. Setting the level from the last discharge alone would
/// oscillate in slow flow. So each pass finds where the rating meets the river's own response to a change
/// of level, Q − Admittance Δη.
/// </summary>
internal abstract class RatedOutlet : LevelBoundary
{
    private readonly Func<double, double> excess;
    private Section river;

    protected RatedOutlet(FlowFields flow, string name, BoundaryEdge[] edges)
        : base(flow, name, edges, null) =>
        excess = level => Rating(level) - (river.Outflow - river.Admittance * (level - Level));

    /// <summary>The outflow at a level (m³/s).</summary>
    protected abstract double Rating(double level);

    protected override double NextLevel(StepPlan plan, Section section)
    {
        river = section;
        if (!(excess(LowestBed) < 0))
        {
            return LowestBed;
        }

        double height = Math.Max(Level - LowestBed, Flow.DryDepth);
        while (excess(LowestBed + height) < 0 && height < 1e5)
        {
            height *= 2;
        }

        bool found = Brent.TryFindRoot(
            excess,
            LowestBed,
            LowestBed + height,
            accuracy: 1e-12,
            maxIterations: 100,
            out double root
        );
        return found || double.IsFinite(root) ? root : Level;
    }
}

using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using MathNet.Numerics.RootFinding;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// An outlet whose discharge rises with its level. Setting the level from the last discharge alone would
/// oscillate in slow flow. So each pass finds where the rating meets the river's own answer to a change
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

        return
            Brent.TryFindRoot(excess, LowestBed, LowestBed + height, 1e-12, 100, out double root)
            || double.IsFinite(root)
            ? root
            : Level;
    }
}

/// <summary>The level of uniform flow on a given slope, by the bed's own friction law.</summary>
internal sealed class NormalDepthOutlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    BedFriction friction,
    double slope
) : RatedOutlet(flow, name, edges)
{
    /// <summary>False if somewhere nothing resists the flow, which then has no normal depth.</summary>
    public bool HasFriction =>
        friction is not Manning
        || Flow.AddedDrags.Count > 0
        || Edges.All(edge => friction.ManningsN(edge.FirstNode) * friction.ManningsN(edge.SecondNode) != 0);

    protected override double Rating(double level)
    {
        double discharge = 0;
        foreach (var edge in Edges)
        {
            double depth = Math.Max(level - edge.Bed, 0);
            discharge +=
                depth == 0
                    ? 0
                    : 0.5
                        * edge.Length
                        * depth
                        * (Speed(edge.FirstNode, depth) + Speed(edge.SecondNode, depth));
        }

        return discharge;
    }

    /// <summary>The bed and any added drag share the fall.</summary>
    private double Speed(nint node, double depth)
    {
        double speed = friction.NormalSpeed(node, depth, slope);
        return speed / Math.Sqrt(1 + Flow.AddedDragAt(node, depth) * speed * speed / (Flow.Gravity * slope));
    }
}

/// <summary>A table of levels by discharge. Its end segments go on beyond it, down to no flow.</summary>
internal sealed class RatingCurveOutlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    double[] discharges,
    double[] levels
) : RatedOutlet(flow, name, edges)
{
    protected override double Rating(double level)
    {
        level += Flow.Geometry.Datum;
        int found = Array.BinarySearch(levels, level);
        int next = Math.Clamp(found >= 0 ? found : ~found, 1, levels.Length - 1);
        double discharge = double.Lerp(
            discharges[next - 1],
            discharges[next],
            (level - levels[next - 1]) / (levels[next] - levels[next - 1])
        );
        return Math.Max(discharge, Math.Min(discharges[0], 0));
    }
}

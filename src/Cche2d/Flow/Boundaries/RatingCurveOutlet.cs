using Cche2d.Flow.State;

namespace Cche2d.Flow.Boundaries;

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
        double share = (level - levels[next - 1]) / (levels[next] - levels[next - 1]);
        double discharge = double.Lerp(discharges[next - 1], discharges[next], share);
        return Math.Max(discharge, Math.Min(discharges[0], 0));
    }
}

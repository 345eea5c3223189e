namespace Cche2d.Meshes;

/// <summary>Finds the segments of a line near a place. Segment n runs from point n to point n + 1.</summary>
internal sealed class SegmentTree(Point[] points)
{
    /// <summary>More than the round-off of map coordinates (m).</summary>
    private const double Slack = 1e-4;

    private readonly BoxTree<(int First, int End)> tree = new((0, points.Length - 1), Halve, run =>
        Extent.Of(points[run.First], points[run.End])
    );

    /// <summary>In order, those that pass through a box, or all but do.</summary>
    public IEnumerable<int> Through(Extent box)
    {
        var wider = box.Grown(Slack);
        foreach (var (first, end) in tree.Leaves(wider.Overlaps))
        {
            if (!wider.IsMissedBy(points[first], points[end] - points[first]))
            {
                yield return first;
            }
        }
    }

    private static ((int, int), (int, int))? Halve((int First, int End) run)
    {
        int middle = (run.First + run.End) / 2;
        return middle == run.First ? null : ((run.First, middle), (middle, run.End));
    }
}

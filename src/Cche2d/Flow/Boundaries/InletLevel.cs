using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// The one level from which an inlet feeds every body of water at it: the mean of their own. Water cannot
/// stand above the river that feeds it, so a body that rises above that level is throttled, and loses its say
/// in the mean. Where there is one body, as in a flume, this is simply its level.
/// </summary>
internal sealed class InletLevel(FlowFields flow, BoundaryEdge[] edges)
{
    /// <summary>A body is shut off when it stands this share of the mean depth above the level.</summary>
    private const double ShutOffRise = 0.1;

    /// <summary>
    /// A throttle closes at once, but opens by only this share of the way in a step. A body's depth goes with
    /// Q^0.6, so a share above ShutOffRise / 0.6 would overshoot.
    /// </summary>
    private const double OpeningRate = 0.1;

    /// <summary>
    /// A body that is shut off keeps this much say, times its Froude number, so a pond keeps none. Else a film on
    /// lower land could set the level, shut the river off, and so never be fed itself.
    /// </summary>
    private const double LeastSay = 0.03;

    /// <summary>Each round of throttling lowers the level; so many leave only the river.</summary>
    private const int FirstRounds = 20;

    private readonly RimBodies bodies = new(flow, edges);

    /// <summary>By edge, as the last step left them.</summary>
    private readonly List<double> throttles = [.. edges.Select(_ => 1.0)];

    /// <summary>By edge, the level (m) and the mean throttle of its body.</summary>
    private readonly (double Level, double Throttle)[] ofBodies = new (double, double)[edges.Length];

    private double meanDepth;

    /// <summary>The lowest bed, if the inlet is dry (m).</summary>
    public double Level { get; private set; }

    /// <summary>The time that a wave takes across the water (s).</summary>
    public double CrossingTime { get; private set; }

    /// <summary>How far above the level any water is fed (m).</summary>
    public double MostRise => ShutOffRise * meanDepth;

    /// <summary>The level of the body at an edge (m).</summary>
    public double BodyLevel(int edge) => ofBodies[edge].Level;

    /// <summary>From 0, shut, to 1, open.</summary>
    public double Throttle(int edge) => ofBodies[edge].Throttle;

    public void Restart()
    {
        for (int n = 0; n < edges.Length; n++)
        {
            throttles[n] = 1;
        }

        for (int round = 0; round < FirstRounds; round++)
        {
            Adjust();
        }
    }

    public void Visit(IStateVisitor visitor, string prefix) =>
        visitor.AddedIn(version: 2).Visit(prefix + "throttles", throttles, edges.Length);

    /// <summary>The bodies then stay the same through a step.</summary>
    public void FindBodies() => bodies.Find();

    /// <summary>Finds the levels of the present surface. All means are weighted by depth.</summary>
    public void Measure()
    {
        double width = Tiny;
        double area = Tiny;
        double moment = 0;
        double lowest = double.PositiveInfinity;
        foreach (var body in bodies.All)
        {
            var (level, throttle) = MeansOf(body);
            lowest = Math.Min(lowest, level);
            for (int n = body.First; n < body.End; n++)
            {
                double depth = flow.LevelDepthAt(edges[n].Cell);
                double openLength = Math.Max(throttle, LeastSay * Froude(edges[n])) * edges[n].Length;
                ofBodies[n] = (level, throttle);
                width += openLength * Math.Min(depth / flow.DryDepth, 1);
                area += openLength * depth;
                moment += openLength * depth * level;
            }
        }

        Level = area > Tiny ? moment / area : lowest;
        meanDepth = area > Tiny ? area / width : double.PositiveInfinity;
        CrossingTime = width / Math.Sqrt(flow.Gravity * meanDepth);
    }

    /// <summary>Moves the throttles, after a step.</summary>
    public void Adjust()
    {
        FindBodies();
        Measure();
        for (int n = 0; n < edges.Length; n++)
        {
            var (level, throttle) = ofBodies[n];
            double wanted = Math.Clamp(1 - (level - Level) / MostRise, 0, 1);
            // A body that is far from full cannot overshoot, and opens as much faster.
            double room = Math.Max(Level - level, 0);
            double emptiness = room / (room + flow.LevelDepthAt(edges[n].Cell) + Tiny);
            double opened = double.Lerp(throttle, wanted, Math.Max(OpeningRate, emptiness));
            throttles[n] = Math.Min(wanted, opened);
        }
    }

    /// <summary>On the far side of the cell behind an edge, and at most 1.</summary>
    private double Froude(BoundaryEdge edge)
    {
        var velocity = flow.Now.Velocity;
        Point mean =
            0.5 * (velocity.At(edge.FirstNode + edge.Step) + velocity.At(edge.SecondNode + edge.Step));
        return Math.Min(mean.Length / Math.Sqrt(flow.Gravity * flow.LevelDepthAt(edge.Cell) + Tiny), 1);
    }

    /// <summary>Sums are taken from the first edge's values, which a dry body thus keeps.</summary>
    private (double Level, double Throttle) MeansOf(Body body)
    {
        double firstLevel = flow.Now.Level.At(edges[body.First].Cell);
        double firstThrottle = throttles[body.First];
        double area = Tiny;
        double levelSum = 0;
        double throttleSum = 0;
        for (int n = body.First; n < body.End; n++)
        {
            double edgeArea = edges[n].Length * flow.LevelDepthAt(edges[n].Cell);
            area += edgeArea;
            levelSum += edgeArea * (flow.Now.Level.At(edges[n].Cell) - firstLevel);
            throttleSum += edgeArea * (throttles[n] - firstThrottle);
        }

        return (firstLevel + levelSum / area, Math.Clamp(firstThrottle + throttleSum / area, 0, 1));
    }
}

using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A total discharge (m³/s), shared among the edges by conveyance: q ∝ h^(5/3)/n (5.2). Taken from the
/// instant's depths, that would send more water to the crest of a cross wave and so make it grow. The
/// shares therefore follow the mean level at once, but differences across the opening only slowly.
/// </summary>
internal sealed class DischargeInlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    Forcing forcing,
    Inflow inflow,
    BedFriction friction
) : Inlet(flow, name, edges, forcing, inflow)
{
    /// <summary>The times that a wave crosses the opening while the shares catch up.</summary>
    private const double Crossings = 2;

    /// <summary>Above 1, a crest gets less than its share, which damps the wave.</summary>
    private const double Discount = 1.5;

    /// <summary>By edge, how far the surface has lately stood above the opening's mean (m).</summary>
    private readonly List<double> lastingRise = [.. new double[edges.Length]];

    public override void Restart(double time)
    {
        FollowSurface(double.PositiveInfinity);
        base.Restart(time);
    }

    public override void Accept(StepPlan plan) => FollowSurface(plan.Duration);

    public override void Visit(IStateVisitor visitor, string prefix) =>
        visitor.Visit(prefix + "lasting_rise", lastingRise, Edges.Length);

    protected override void ShareOut(double forcing)
    {
        double capacity = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            capacity += CriticalFlux(n, Depths[n]);
        }

        if (forcing > capacity)
        {
            int lowest = LowestEdge();
            double height = CriticalHeight(forcing, lowest);
            for (int n = 0; n < Edges.Length; n++)
            {
                Depths[n] = Math.Max(Depths[n], height - Rise(n, lowest));
            }
        }

        ShareByConveyance(Math.Max(forcing, -capacity), forcing > 0 && forcing <= capacity ? Discount : 0);
    }

    /// <summary>The depth is that of the lowest part of the opening, under a level surface.</summary>
    protected override void ShareOut(double forcing, double depth)
    {
        int lowest = LowestEdge();
        for (int n = 0; n < Edges.Length; n++)
        {
            Depths[n] = Math.Max(depth - (Edges[n].Bed - Edges[lowest].Bed), 0);
        }

        ShareByConveyance(forcing, 0);
    }

    private void ShareByConveyance(double total, double discount)
    {
        double conveyance = 0;
        double meanLevel = Measure().Level;
        for (int n = 0; n < Edges.Length; n++)
        {
            // Without friction, n is 0 all along, and depth alone decides.
            double manning = Math.Max(
                0.5 * (friction.ManningsN(Edges[n].FirstNode) + friction.ManningsN(Edges[n].SecondNode)),
                1e-3
            );
            manning =
                Flow.AddedDrags.Count == 0
                    ? manning
                    : Math.Sqrt(
                        manning * manning
                            + AddedDrag(Edges[n], Depths[n]) * Math.Pow(Depths[n], 4.0 / 3) / Flow.Gravity
                    );
            double wave = Flow.Now.Level.At(Edges[n].Cell) - meanLevel - lastingRise[n];
            double depth = Depths[n] - Math.Clamp(discount * wave, -0.5 * Depths[n], 0.5 * Depths[n]);
            conveyance += Fluxes[n] = Edges[n].Length * depth * Math.Cbrt(depth * depth) / manning;
        }

        for (int n = 0; n < Edges.Length; n++)
        {
            Fluxes[n] = conveyance > 0 ? total * (Fluxes[n] / conveyance) : 0;
        }
    }

    private void FollowSurface(double duration)
    {
        var (meanLevel, crossingTime) = Measure();
        for (int n = 0; n < Edges.Length; n++)
        {
            double kept =
                Flow.LevelDepthAt(Edges[n].Cell) > Flow.DryDepth
                    ? 1 / (1 + duration / (Crossings * crossingTime))
                    : 0;
            lastingRise[n] = double.Lerp(Flow.Now.Level.At(Edges[n].Cell) - meanLevel, lastingRise[n], kept);
        }
    }

    /// <summary>Of the water inside: its level, weighted by depth, and the time that a wave takes across it.</summary>
    private (double Level, double CrossingTime) Measure()
    {
        double width = Tiny;
        double area = Tiny;
        double moment = 0;
        foreach (var edge in Edges)
        {
            double depth = Flow.LevelDepthAt(edge.Cell);
            width += depth > Flow.DryDepth ? edge.Length : 0;
            area += edge.Length * depth;
            moment += edge.Length * depth * Flow.Now.Level.At(edge.Cell);
        }

        return (moment / area, width / Math.Sqrt(Flow.Gravity * area / width));
    }

    private double Rise(int edge, int from) =>
        Flow.Geometry.CellBed.At(Edges[edge].Cell) - Flow.Geometry.CellBed.At(Edges[from].Cell);

    private int LowestEdge()
    {
        int lowest = 0;
        for (int n = 1; n < Edges.Length; n++)
        {
            lowest = Rise(n, lowest) < 0 ? n : lowest;
        }

        return lowest;
    }

    /// <summary>The height of the level at which every edge carries critical flow and together they carry the total.</summary>
    private double CriticalHeight(double total, int lowest)
    {
        // The lowest edge alone gives a level too high; from there Newton descends a convex curve.
        double height = Math.Pow(total / (Edges[lowest].Length * Math.Sqrt(Flow.Gravity)), 2.0 / 3);
        for (int iteration = 0; iteration < 60; iteration++)
        {
            double carried = 0;
            double slope = 0;
            for (int n = 0; n < Edges.Length; n++)
            {
                double depth = Math.Max(height - Rise(n, lowest), 0);
                double share = CriticalFlux(n, depth);
                carried += share;
                slope += 1.5 * share / (depth + Tiny);
            }

            if (!(carried - total > 1e-12 * total))
            {
                break;
            }

            height -= (carried - total) / slope;
        }

        return height;
    }
}

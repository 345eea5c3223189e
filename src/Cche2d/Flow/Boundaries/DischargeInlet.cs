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
    private const double WaveDamping = 1.5;

    /// <summary>Without friction, n is 0 all along; with this floor, depth alone then decides.</summary>
    private const double LeastManningsN = 1e-3;

    /// <summary>By edge, the surface's height above the opening's mean, low-pass filtered (m).</summary>
    private readonly List<double> filteredRise = [.. new double[edges.Length]];

    public override void Restart(double time)
    {
        FollowSurface(double.PositiveInfinity);
        base.Restart(time);
    }

    public override void Accept(StepPlan plan) => FollowSurface(plan.Duration);

    public override void Visit(IStateVisitor visitor, string prefix) =>
        visitor.Visit(prefix + "lasting_rise", filteredRise, Edges.Length);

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
                Depths[n] = Math.Max(Depths[n], height - BedRise(n, lowest));
            }
        }

        bool isSubcriticalInflow = forcing > 0 && forcing <= capacity;
        ShareByConveyance(Math.Max(forcing, -capacity), isSubcriticalInflow ? WaveDamping : 0);
    }

    /// <summary>The depth is that of the lowest part of the opening, under a level surface.</summary>
    protected override void ShareOut(double forcing, double depth)
    {
        int lowest = LowestEdge();
        for (int n = 0; n < Edges.Length; n++)
        {
            Depths[n] = Math.Max(depth - (Edges[n].Bed - Edges[lowest].Bed), 0);
        }

        ShareByConveyance(forcing, waveDamping: 0);
    }

    private void ShareByConveyance(double total, double waveDamping)
    {
        double conveyance = 0;
        double meanLevel = Measure().Level;
        for (int n = 0; n < Edges.Length; n++)
        {
            double manning = EquivalentManningsN(Edges[n], Depths[n]);
            double wave = Flow.Now.Level.At(Edges[n].Cell) - meanLevel - filteredRise[n];
            double depth = Depths[n] - Math.Clamp(waveDamping * wave, -0.5 * Depths[n], 0.5 * Depths[n]);
            Fluxes[n] = Edges[n].Length * depth * Math.Cbrt(depth * depth) / manning;
            conveyance += Fluxes[n];
        }

        for (int n = 0; n < Edges.Length; n++)
        {
            Fluxes[n] = conveyance > 0 ? total * (Fluxes[n] / conveyance) : 0;
        }
    }

    /// <summary>Of the bed and any added drag together: n² = n_bed² + Drag h^(4/3) / g.</summary>
    private double EquivalentManningsN(BoundaryEdge edge, double depth)
    {
        double mean = 0.5 * (friction.ManningsN(edge.FirstNode) + friction.ManningsN(edge.SecondNode));
        double ofBed = Math.Max(mean, LeastManningsN);
        if (Flow.AddedDrags.Count == 0)
        {
            return ofBed;
        }

        double addedSquare = AddedDrag(edge, depth) * Math.Pow(depth, 4.0 / 3) / Flow.Gravity;
        return Math.Sqrt(ofBed * ofBed + addedSquare);
    }

    private void FollowSurface(double duration)
    {
        var (meanLevel, crossingTime) = Measure();
        for (int n = 0; n < Edges.Length; n++)
        {
            bool isWet = Flow.LevelDepthAt(Edges[n].Cell) > Flow.DryDepth;
            double kept = isWet ? 1 / (1 + duration / (Crossings * crossingTime)) : 0;
            double rise = Flow.Now.Level.At(Edges[n].Cell) - meanLevel;
            filteredRise[n] = double.Lerp(rise, filteredRise[n], kept);
        }
    }

    /// <summary>
    /// Of the water inside: its level, weighted by depth, and the time that a wave takes across it.
    /// </summary>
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

        double celerity = Math.Sqrt(Flow.Gravity * area / width);
        return (moment / area, width / celerity);
    }

    private double BedRise(int edge, int from) =>
        Flow.Geometry.CellBed.At(Edges[edge].Cell) - Flow.Geometry.CellBed.At(Edges[from].Cell);

    private int LowestEdge()
    {
        int lowest = 0;
        for (int n = 1; n < Edges.Length; n++)
        {
            lowest = BedRise(n, lowest) < 0 ? n : lowest;
        }

        return lowest;
    }

    /// <summary>
    /// The height of the level at which every edge carries critical flow and together they carry the total.
    /// </summary>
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
                double depth = Math.Max(height - BedRise(n, lowest), 0);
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

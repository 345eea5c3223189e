using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Solvers;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A total discharge (m³/s), shared among the edges by conveyance, q ∝ h^(5/3)/n (5.2), under the one
/// <see cref="InletLevel"/>. Taken from the instant's depths, that would send more water to the crest of a
/// cross wave and so make it grow. The shares therefore follow the mean level at once, but differences across
/// a body of water only slowly.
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

    /// <summary>So that the discharge finds a way in, even if every body is shut off.</summary>
    private const double LeastThrottle = 1e-6;

    /// <summary>By edge, the surface's height above its body's mean, low-pass filtered (m).</summary>
    private readonly List<double> filteredRise = [.. new double[edges.Length]];

    /// <summary>By edge, the depth whose conveyance gives its share (m).</summary>
    private readonly double[] sharingDepths = new double[edges.Length];

    private readonly InletLevel supply = new(flow, edges);

    /// <summary>The inflow whose critical level is being sought.</summary>
    private (double Total, int Lowest) critical;
    private Func<double, double>? excessFlux;

    public override void Restart(double time)
    {
        excessFlux = ExcessFlux;
        supply.Restart();
        FollowSurface(double.PositiveInfinity);
        base.Restart(time);
    }

    public override void Begin(StepPlan plan)
    {
        supply.FindBodies();
        base.Begin(plan);
    }

    public override double WaveRate(double time)
    {
        supply.FindBodies();
        return base.WaveRate(time);
    }

    public override void Accept(StepPlan plan)
    {
        supply.Adjust();
        FollowSurface(plan.Duration);
    }

    public override void Visit(IStateVisitor visitor, string prefix)
    {
        visitor.Visit(prefix + "lasting_rise", filteredRise, Edges.Length);
        supply.Visit(visitor, prefix);
    }

    protected override void ShareOut(double forcing)
    {
        supply.Measure();
        double capacity = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            sharingDepths[n] = forcing > 0 ? DepthUnderSupply(n) : Depths[n];
            Depths[n] = Math.Max(Depths[n], sharingDepths[n]);
            capacity += CriticalFlux(n, sharingDepths[n]);
        }

        if (forcing > capacity)
        {
            RaiseToCritical(forcing);
        }

        // Waves cannot cross to a supercritical inlet, so their damping fades from a Froude number of 0.8.
        double calm = forcing > 0 ? Math.Clamp(5 * (1 - forcing / capacity), 0, 1) : 0;
        ShareByConveyance(Math.Max(forcing, -capacity), calm * WaveDamping);
    }

    /// <summary>The depth is that of the lowest part of the opening, under a level surface.</summary>
    protected override void ShareOut(double forcing, double depth)
    {
        int lowest = LowestEdge();
        for (int n = 0; n < Edges.Length; n++)
        {
            Depths[n] = Math.Max(depth - (Edges[n].Bed - Edges[lowest].Bed), 0);
            sharingDepths[n] = Depths[n];
        }

        ShareByConveyance(forcing, waveDamping: 0);
    }

    /// <summary>
    /// The depth inside, moved to the level of the supply. A body keeps a gentle tilt of its own. Water that heaps
    /// up higher, as against a bank that the inflow meets aslant, would otherwise draw ever more of it. Ground above
    /// that level gets nothing, whatever film lies on it.
    /// </summary>
    private double DepthUnderSupply(int edge)
    {
        double tilt = Math.Clamp(Rise(edge), -supply.MostRise, supply.MostRise);
        double moved = Depths[edge] + (supply.Level + tilt - Flow.Now.Level.At(Edges[edge].Cell));
        double belowLevel = supply.Level - Flow.Geometry.CellBed.At(Edges[edge].Cell);
        // On a staircase the river draws on the cells at its banks, which would run dry if their share fell too.
        double depth = Math.Max(IsStaircase ? belowLevel : Math.Min(moved, 2 * belowLevel), 0);
        return Throttled(depth, supply.Throttle(edge));
    }

    private void ShareByConveyance(double total, double waveDamping)
    {
        double conveyance = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            double depth = sharingDepths[n];
            double manning = EquivalentManningsN(Edges[n], depth);
            depth -= Math.Clamp(waveDamping * (Rise(n) - filteredRise[n]), -0.5 * depth, 0.5 * depth);
            Fluxes[n] = Across(n, depth, power: 5.0 / 3) / manning;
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
        for (int n = 0; n < Edges.Length; n++)
        {
            bool isWet = Flow.LevelDepthAt(Edges[n].Cell) > Flow.DryDepth;
            double kept = isWet ? 1 / (1 + duration / (Crossings * supply.CrossingTime)) : 0;
            filteredRise[n] = double.Lerp(Rise(n), filteredRise[n], kept);
        }
    }

    /// <summary>Of the surface behind an edge, above its body's mean (m).</summary>
    private double Rise(int edge) => Flow.Now.Level.At(Edges[edge].Cell) - supply.BodyLevel(edge);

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

    /// <summary>Fills the inlet up to the level at which critical flow carries the total.</summary>
    private void RaiseToCritical(double total)
    {
        critical = (total, LowestEdge());
        double height = Root.Between(excessFlux!, 0, Root.Deepest, accuracy: 1e-12);
        for (int n = 0; n < Edges.Length; n++)
        {
            sharingDepths[n] = Filled(n, height);
            Depths[n] = Math.Max(Depths[n], sharingDepths[n]);
        }
    }

    private double ExcessFlux(double height)
    {
        double carried = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            carried += CriticalFlux(n, Filled(n, height));
        }

        // This power is nearly linear in the height, so its root is soon found.
        return Math.Sqrt(carried) - Math.Sqrt(critical.Total);
    }

    /// <summary>
    /// The throttles hold here too, or a river that is shut off would be fed in full, and stay shut.
    /// </summary>
    private double Filled(int edge, double height)
    {
        double throttle = Math.Max(supply.Throttle(edge), LeastThrottle);
        return Math.Max(sharingDepths[edge], Throttled(height - BedRise(edge, critical.Lowest), throttle));
    }

    /// <summary>The depth that has this share of the conveyance (m).</summary>
    private static double Throttled(double depth, double throttle) => depth * Math.Pow(throttle, 0.6);
}

using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A total discharge, shared among the edges by conveyance, q ∝ h^(5/3)/n (5.2), and entering at right
/// angles. Where the water inside is too shallow to take it as subcritical flow, or there is none, it
/// enters at the level of critical flow. A negative discharge is drawn out, at most as critical flow.
/// </summary>
internal sealed class DischargeInlet(FlowFields flow, string name, BoundaryEdge[] edges, Forcing forcing, Field roughness)
    : OpenBoundary(flow, name, edges, forcing)
{
    private readonly double[] depths = new double[edges.Length];
    private readonly double[] shares = new double[edges.Length];
    private double discharge;

    public override void Restart(double time)
    {
        discharge = Forcing.At(time);
        Share();
    }

    /// <summary>Splits the step's exact volume between its explicit and its implicit part.</summary>
    public void Begin(StepPlan plan)
    {
        double mean = Forcing.Mean(plan.StartTime, plan.EndTime), theta = plan.Theta;
        double coasting = theta < 1 ? (mean - theta * Forcing.At(plan.EndTime)) / (1 - theta) : 0;
        coasting = mean >= 0 ? Math.Clamp(coasting, 0, mean / (1 - theta + Tiny)) : Math.Min(coasting, 0);
        if (theta < 1)
        {
            double delivered = Apportion(coasting);
            for (int n = 0; n < Edges.Length; n++)
            {
                Edges[n].PastInflow = delivered * shares[n];
            }
        }

        discharge = (mean - (1 - theta) * coasting) / theta;
    }

    /// <summary>Sets the edges' fluxes for the present surface.</summary>
    public void Share()
    {
        double delivered = Apportion(discharge);
        for (int n = 0; n < Edges.Length; n++)
        {
            Edges[n].Inflow = delivered * shares[n];
        }
    }

    /// <summary>A node on a flowing inlet is wet even if no open edge meets it.</summary>
    public void WetNodes()
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            foreach (nint node in (ReadOnlySpan<nint>)[Edges[n].FirstNode, Edges[n].SecondNode])
            {
                if (Flow.NodeDepth.At(node) == 0 && Edges[n].Inflow != 0)
                {
                    Flow.NodeDepth.At(node) = depths[n];
                }
            }
        }
    }

    /// <summary>The surface keeps its slope up to an inlet (5.8), where at a wall it would level off.</summary>
    public void ExtendSlope()
    {
        foreach (var edge in Edges)
        {
            foreach (nint node in (ReadOnlySpan<nint>)[edge.FirstNode, edge.SecondNode])
            {
                var other = edge.Family == Flow.Xi ? Flow.Eta : Flow.Xi;
                nint inner = node + edge.Step, between = Math.Min(node, inner);
                if (edge.Inflow != 0 && other.Opening.At(between) > 0)
                {
                    // The part of the slope that the node's own edge measures is kept.
                    var unmeasured = other.Edges.Span.At(between).Left;
                    double missing = (Flow.Slope.At(inner) - Flow.Slope.At(node)).Dot(edge.Normal);
                    Flow.Slope.Set(node, Flow.Slope.At(node) + missing / unmeasured.Dot(edge.Normal) * unmeasured);
                }
            }
        }
    }

    /// <summary>Gives each node the mean velocity of the edges beside it (5.1), in the directions that walls fix.</summary>
    public void SetVelocity(Walls walls)
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            bool joinsPrevious = n > 0 && Edges[n - 1].SecondNode == Edges[n].FirstNode;
            Impose(walls, Edges[n].FirstNode, joinsPrevious ? n - 1 : n, n);
            if (n + 1 == Edges.Length || Edges[n + 1].FirstNode != Edges[n].SecondNode)
            {
                Impose(walls, Edges[n].SecondNode, n, n);
            }
        }
    }

    public override double WaveRate(double time)
    {
        double level = CriticalLevel(Math.Abs(Forcing.At(time))), rate = 0;
        foreach (var edge in Edges)
        {
            rate = Math.Max(rate, WaveRate(edge, level - Flow.Geometry.CellBed.At(edge.Cell)));
        }

        return rate;
    }

    protected override Point IncomingVelocity(int edge, Point nodeVelocity) => MeanVelocity(edge, edge);

    private void Impose(Walls walls, nint node, int first, int second)
    {
        if (Flow.NodeDepth.At(node) > 0)
        {
            walls.Impose(node, MeanVelocity(first, second));
        }
    }

    private Point MeanVelocity(int first, int second) =>
        (Edges[first].Inflow + Edges[second].Inflow) / (Edges[first].Length * depths[first] + Edges[second].Length * depths[second] + Tiny)
        * (Edges[first].Normal + Edges[second].Normal).Unit;

    /// <summary>Finds the edges' depths and shares, and returns as much of the discharge as can pass.</summary>
    private double Apportion(double total)
    {
        double capacity = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            depths[n] = DepthAt(Edges[n]);
            capacity += CriticalDischarge(Edges[n], depths[n]);
        }

        if (total > capacity)
        {
            double level = CriticalLevel(total);
            for (int n = 0; n < Edges.Length; n++)
            {
                depths[n] = Math.Max(depths[n], level - Flow.Geometry.CellBed.At(Edges[n].Cell));
            }
        }

        double conveyance = 0;
        for (int n = 0; n < Edges.Length; n++)
        {
            // Without friction, n is 0 all along, and depth alone decides.
            double manning = Math.Max(0.5 * (roughness.At(Edges[n].FirstNode) + roughness.At(Edges[n].SecondNode)), 1e-3);
            conveyance += shares[n] = Edges[n].Length * depths[n] * Math.Cbrt(depths[n] * depths[n]) / manning;
        }

        for (int n = 0; n < Edges.Length; n++)
        {
            shares[n] /= conveyance + Tiny;
        }

        return Math.Max(total, -capacity);
    }

    /// <summary>The depth inside, extrapolated to the edge where it varies smoothly.</summary>
    private double DepthAt(BoundaryEdge edge)
    {
        double first = Flow.LevelDepthAt(edge.Cell);
        nint second = edge.Cell + edge.Step, third = second + edge.Step;
        if (Flow.Geometry.CellArea.At(second) == 0 || Flow.Geometry.CellArea.At(third) == 0)
        {
            return first;
        }

        double near = first - Flow.LevelDepthAt(second), far = Flow.LevelDepthAt(second) - Flow.LevelDepthAt(third);
        return first + 0.5 * Math.Clamp(near * far > 0 ? Math.MinMagnitude(near, far) : 0, -0.5 * first, 0.5 * first);
    }

    private double CriticalDischarge(BoundaryEdge edge, double depth) => edge.Length * depth * Math.Sqrt(Flow.Gravity * depth);

    /// <summary>The level at which every edge carries critical flow and together they carry the total.</summary>
    private double CriticalLevel(double total)
    {
        // The deepest edge alone gives a level too high; from there Newton descends a convex curve.
        var bed = Flow.Geometry.CellBed;
        var deepest = Edges[0];
        foreach (var edge in Edges)
        {
            deepest = bed.At(edge.Cell) < bed.At(deepest.Cell) ? edge : deepest;
        }

        double floor = bed.At(deepest.Cell), height = Math.Cbrt(Math.Pow(total / deepest.Length, 2) / Flow.Gravity);
        for (int iteration = 0; iteration < 60 && height > 0; iteration++)
        {
            var (carried, slope) = (0.0, 0.0);
            foreach (var edge in Edges)
            {
                double depth = Math.Max(height - (bed.At(edge.Cell) - floor), 0), share = CriticalDischarge(edge, depth);
                (carried, slope) = (carried + share, slope + 1.5 * share / (depth + Tiny));
            }

            height -= (carried - total) / (slope + Tiny);
            if (carried - total < 1e-10 * total)
            {
                break;
            }
        }

        return Math.Max(floor + height, Math.BitIncrement(floor));
    }
}

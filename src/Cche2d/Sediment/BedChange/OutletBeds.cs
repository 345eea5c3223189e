using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// Where water leaves, a node's velocity hardly feels its own bed, so nothing would hold that bed. It follows
/// the next node inside, or stays put. It can rise only by grains that would have left in the same step.
/// </summary>
/// <param name="wetBed">The bed under each node's water, before this step (m).</param>
/// <param name="repose">tan φ; null if nothing slides.</param>
/// <param name="solidities">1 − p, by class.</param>
/// <param name="accounts">By class.</param>
internal sealed class OutletBeds(
    SedimentSite site,
    MovingBed bed,
    Field wetBed,
    NodeValues? repose,
    Mixture? mixture,
    double[] solidities,
    Ledger[] accounts
)
{
    /// <summary>A thinner cover on rock is round-off (m).</summary>
    private const double Bare = 1e-9;

    /// <summary>The nodes that ought to rise in this step, and by how much (m).</summary>
    private readonly List<(OpenBoundary Outlet, nint Node, double Rise)> rising = new(
        2 * site.Boundaries.InnerCells().Length
    );

    /// <summary>By class, the budget's outflow before this step (m³ of solids).</summary>
    private readonly double[] outflowBefore = new double[accounts.Length];

    /// <summary>Comes before any load crosses a boundary.</summary>
    public void BeginStep()
    {
        for (int size = 0; size < accounts.Length; size++)
        {
            outflowBefore[size] = accounts[size].Outflow;
        }
    }

    /// <summary>Comes after the loads have moved the bed.</summary>
    public void Follow(double time)
    {
        rising.Clear();
        foreach (var boundary in site.Boundaries.Open)
        {
            double? foot = FootOfFall(boundary, time);
            foreach (var (node, first, second) in boundary.Nodes)
            {
                Follow(boundary, foot, node, first, second);
            }
        }

        HoldBack();
    }

    /// <summary>
    /// A given tailwater, if it lies below the whole outlet. So does the ground beyond, then.
    /// </summary>
    private static double? FootOfFall(OpenBoundary outlet, double time)
    {
        double? level = outlet.GivenLevel(time);
        foreach (var edge in outlet.Edges)
        {
            level = level < edge.Bed ? level : null;
        }

        return level;
    }

    /// <summary>The two edges at a node have a say by their outflows.</summary>
    private void Follow(OpenBoundary boundary, double? foot, nint node, int first, int second)
    {
        double ofFirst = Math.Max(-boundary.Edges[first].Inflow, 0);
        double ofSecond = Math.Max(-boundary.Edges[second].Inflow, 0);
        if (ofFirst + ofSecond == 0)
        {
            return;
        }

        double sum =
            ofFirst * WantedMove(boundary, foot, first, node)
            + ofSecond * WantedMove(boundary, foot, second, node);
        double rise = Math.Max(sum / (ofFirst + ofSecond) - bed.Unseen(node)[0], -bed.Loose(node)[0]);
        if (rise > 0 && !boundary.HoldsBed)
        {
            rising.Add((boundary, node, rise));
        }
        else
        {
            Move(boundary, node, rise);
        }
    }

    /// <summary>
    /// A step in the last cell that moved with the bed would dam the river, or draw it down, for ever. So a
    /// node follows only as far as that brings it nearer to the slope at which the river goes on.
    /// </summary>
    private double WantedMove(OpenBoundary outlet, double? foot, int n, nint node)
    {
        if (outlet.HoldsBed)
        {
            return 0;
        }

        var edge = outlet.Edges[n];
        nint inner = node + edge.Step;
        if (bed.Loose(inner)[0] < Bare)
        {
            return WashedOut(node, inner);
        }

        double inside = bed.Unseen(inner)[0];
        double ontoSlope = OnSlope(outlet, edge, inner) + inside - (wetBed.At(node) - Deepening(edge));
        double followed = Math.Clamp(ontoSlope, Math.Min(inside, 0), Math.Max(inside, 0));
        if (!outlet.IsBrink(n))
        {
            return followed;
        }

        // A brink that rose would lift the river out of its tailwater.
        double sunk = Math.Min(followed, 0);
        return foot is { } tailwater ? Math.Min(sunk, CutBack(edge, node, tailwater)) : sunk;
    }

    /// <summary>
    /// A fall erodes freely, as far as its tailwater. It also slides towards that, within the repose of the
    /// node inside.
    /// </summary>
    private double CutBack(BoundaryEdge edge, nint node, double tailwater)
    {
        double fall = wetBed.At(node) - tailwater;
        double eroded = Math.Max(bed.Unseen(node)[0], -fall);
        if (repose is not { } slope || double.IsInfinity(fall))
        {
            return eroded;
        }

        double standing = slope.At(node) * CellLength(edge);
        double belowInner = wetBed.At(node + edge.Step) - wetBed.At(node);
        return Math.Min(eroded, Math.Max(standing - fall, belowInner - standing));
    }

    /// <summary>
    /// A node's bed on sub-grid terrain is that of its cells. This is how much deeper an edge's own section is, by
    /// its conveyance (m). Unheeded, that would draw the river down for ever, and the bed after it.
    /// </summary>
    private double Deepening(BoundaryEdge edge)
    {
        var flow = site.Flow;
        if (edge.Family.Edges.Layers is not { } section)
        {
            return 0;
        }

        double ofEdge = section.Moment(edge.Index, flow.Now.Level.At(edge.Cell) - edge.Bed, 5.0 / 3);
        double ofCell = flow.Geometry.Moment(edge.Cell, flow.LevelDepthAt(edge.Cell), 5.0 / 3);
        return Math.Pow(ofEdge, 0.6) - Math.Pow(ofCell, 0.6);
    }

    private double CellLength(BoundaryEdge edge) => site.Flow.Geometry.CellArea.At(edge.Cell) / edge.Length;

    /// <summary>
    /// Behind bare rock a node erodes freely, until it has lost as much as the node inside.
    /// </summary>
    private double WashedOut(nint node, nint inner)
    {
        double lostBeyond = Math.Max(bed.Change.At(inner) - bed.Change.At(node), 0);
        return Math.Min(bed.Unseen(node)[0] + lostBeyond, 0);
    }

    /// <summary>
    /// The bed at the outlet, were it to go on from an inner node at the river's slope (m).
    /// </summary>
    private double OnSlope(OpenBoundary outlet, BoundaryEdge edge, nint inner)
    {
        double slope = outlet.BedSlope ?? FrictionSlope(inner, outwards: -1 * edge.Facing);

        // On a staircase only a part of the cell's length lies along the river.
        double distance = CellLength(edge) * edge.Normal.Unit.Dot(edge.Facing);
        return wetBed.At(inner) - slope * distance;
    }

    /// <summary>c |U| U·n / g.</summary>
    private double FrictionSlope(nint node, Point outwards)
    {
        var flow = site.Flow;
        Point velocity = flow.Now.Velocity.At(node);
        return flow.Drag.At(node) * velocity.Length * velocity.Dot(outwards) / flow.Gravity;
    }

    /// <summary>Digs or adds bed of the surface's own make-up.</summary>
    private void Move(OpenBoundary outlet, nint node, double rise)
    {
        bed.Change.At(node) += rise;
        double volume = site.Flow.Geometry.NodeArea.At(node) * rise;
        mixture?.Layers.Add(node, (Wide.Indices < 1) & new Wide(rise));
        for (int size = 0; size < solidities.Length; size++)
        {
            double solids = solidities[size] * volume * Fraction(size, node);
            accounts[size].HoldBack(solids);
            bed.Meters[size].Count(outlet, solids);
        }

        mixture?.Layers.Settle(node, Wide.Zero);
    }

    /// <summary>
    /// Lays what has just left on the rising nodes, as far as it goes. It has their surface's make-up, but
    /// the classes that move make up for those that do not.
    /// </summary>
    private void HoldBack()
    {
        double wanted = 0;
        double found = Tiny;
        for (int size = 0; size < accounts.Length; size++)
        {
            wanted += Wanted(size);
            found += Math.Min(Wanted(size), Left(size));
        }

        for (int size = 0; size < accounts.Length; size++)
        {
            double share = Math.Min(wanted / found, Left(size) / (Wanted(size) + Tiny));
            accounts[size].HoldBack(solidities[size] * share * Wanted(size));
            foreach (var (outlet, node, rise) in rising)
            {
                double thickness = share * rise * Fraction(size, node);
                new BedShare(bed, mixture, size).AddAt(node, thickness);
                bed.Meters[size]
                    .Count(outlet, solidities[size] * site.Flow.Geometry.NodeArea.At(node) * thickness);
            }
        }

        foreach (var (_, node, _) in rising)
        {
            mixture?.Layers.Settle(node, Wide.Zero);
        }
    }

    private double Fraction(int size, nint node) => mixture?.Layers.Fractions[size].At(node) ?? 1;

    /// <summary>What the rising nodes want of a class (m³ of bed).</summary>
    private double Wanted(int size)
    {
        double volume = 0;
        foreach (var (_, node, rise) in rising)
        {
            volume += site.Flow.Geometry.NodeArea.At(node) * rise * Fraction(size, node);
        }

        return volume;
    }

    /// <summary>What of a class has left in this step (m³ of bed).</summary>
    private double Left(int size) =>
        Math.Max(accounts[size].Outflow - outflowBefore[size], 0) / solidities[size];
}

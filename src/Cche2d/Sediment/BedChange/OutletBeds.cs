using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// Where water leaves, a node's velocity hardly feels its own bed, so nothing would hold that bed. It follows
/// the next node inside, or stays put. What it gains by that is held back from the outflow.
/// </summary>
/// <param name="solidities">1 − p, by class.</param>
/// <param name="accounts">By class.</param>
internal sealed class OutletBeds(
    SedimentSite site,
    MovingBed bed,
    Mixture? mixture,
    double[] solidities,
    Ledger[] accounts
)
{
    /// <summary>A thinner cover on rock is round-off (m).</summary>
    private const double Bare = 1e-9;

    /// <summary>Comes after the loads have moved the bed.</summary>
    public void Follow()
    {
        foreach (var boundary in site.Boundaries.Open)
        {
            foreach (var (node, first, second) in boundary.Nodes)
            {
                Follow(boundary, node, first, second);
            }
        }
    }

    /// <summary>The two edges at a node have a say by their outflows.</summary>
    private void Follow(OpenBoundary boundary, nint node, int first, int second)
    {
        double ofFirst = Math.Max(-boundary.Edges[first].Inflow, 0);
        double ofSecond = Math.Max(-boundary.Edges[second].Inflow, 0);
        if (ofFirst + ofSecond > 0)
        {
            double sum =
                ofFirst * WantedMove(boundary, first, node) + ofSecond * WantedMove(boundary, second, node);
            Move(node, sum / (ofFirst + ofSecond));
        }
    }

    /// <summary>
    /// A step in the last cell that moved with the bed would dam the river, or draw it down, for ever. So a node
    /// follows only as far as that brings it nearer to the slope at which the river goes on.
    /// </summary>
    private double WantedMove(OpenBoundary outlet, int n, nint node)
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
        double ontoSlope = OnSlope(outlet, edge, inner) - site.Flow.Geometry.NodeBed.At(node);

        // A brink that rose would lift the river out of the level that it falls into.
        bool isBrink = outlet.BedSlope is null && outlet.IsOverfall(n);
        double highest = isBrink ? 0 : Math.Max(inside, 0);
        return Math.Clamp(ontoSlope, Math.Min(inside, 0), highest);
    }

    /// <summary>Behind bare rock a node erodes freely, until it has lost as much as the node inside.</summary>
    private double WashedOut(nint node, nint inner)
    {
        double lostBeyond = Math.Max(bed.Change.At(inner) - bed.Change.At(node), 0);
        return Math.Min(bed.Unseen(node)[0] + lostBeyond, 0);
    }

    /// <summary>The bed at the outlet, were it to go on from an inner node at the river's slope (m).</summary>
    private double OnSlope(OpenBoundary outlet, BoundaryEdge edge, nint inner)
    {
        double slope = outlet.BedSlope ?? FrictionSlope(inner, outwards: -1 * edge.Facing);

        // On a staircase only a part of the cell's length lies along the river.
        double cellLength = site.Flow.Geometry.CellArea.At(edge.Cell) / edge.Normal.Length;
        double distance = cellLength * edge.Normal.Unit.Dot(edge.Facing);
        return bed.Level(inner)[0] - slope * distance;
    }

    /// <summary>c |U| U·n / g.</summary>
    private double FrictionSlope(nint node, Point outwards)
    {
        var flow = site.Flow;
        Point velocity = flow.Now.Velocity.At(node);
        return flow.Drag.At(node) * velocity.Length * velocity.Dot(outwards) / flow.Gravity;
    }

    private void Move(nint node, double move)
    {
        double rise = bed.MoveInstead(node, move);
        double volume = site.Flow.Geometry.NodeArea.At(node) * rise;
        mixture?.Layers.Add(node, (Wide.Indices < 1) & new Wide(rise));
        for (int size = 0; size < solidities.Length; size++)
        {
            double fraction = mixture?.Layers.Fractions[size].At(node) ?? 1;
            accounts[size].HoldBack(solidities[size] * volume * fraction);
        }

        mixture?.Layers.Settle(node, Wide.Zero);
    }
}

using Cche2d.Flow.State;

namespace Cche2d.Sediment;

/// <summary>
/// Slopes steeper than the repose angle slide (6.14). The corners of a steep cell move towards their mean,
/// each with the cell's quarter of its area, so the volume is kept. They move in proportion to the excess:
/// the report's fixed 5 % would jolt the water, and the flow would take short steps to follow the waves. A
/// cell slides if water touches one of its corners. With an angle for dry banks, that holds where a cell's
/// top is dry, and a collapse works its way inland through the cells whose bed has moved.
/// </summary>
internal sealed class Sliding(
    FlowFields flow,
    FieldPool pool,
    MovingBed bed,
    CornerMover mover,
    double reposeSlope,
    double? drySlope
)
{
    /// <summary>Sweeps end when no slope is more than this share too steep.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>
    /// A cell has only a quarter of the say at each of its nodes, so it asks for more than its excess.
    /// </summary>
    private const double OverRelaxation = 2;

    /// <summary>What is then still too steep goes on sliding in the next step.</summary>
    private const int MostSweeps = 2000;

    private readonly FlowFields flow = flow;
    private readonly MovingBed bed = bed;

    /// <summary>The mean level of the corners, by cell (m).</summary>
    private readonly Field mean = Scratch(pool, drySlope);

    /// <summary>The share of their height above the mean that high corners give, by cell.</summary>
    private readonly Field giving = Scratch(pool, drySlope);

    /// <summary>The share of their depth below the mean that low corners take, by cell.</summary>
    private readonly Field taking = Scratch(pool, drySlope);

    public void Relax()
    {
        double excess = 1;
        for (int n = 0; n < MostSweeps && excess > Tolerance; n++)
        {
            var findSteep = new FindSteep(this, reposeSlope, drySlope ?? 0);
            excess = bed.Moving.Reduce(findSteep).Maximum / OverRelaxation;
            if (excess > 0)
            {
                mover.Apply(new Slide(this));
            }
        }
    }

    /// <summary>Dry banks slide far from the water, where a temporary field must stay zero.</summary>
    private static Field Scratch(FieldPool pool, double? drySlope) =>
        drySlope is null ? pool.Temporary(Phase.Sliding) : pool.Allocate();

    [MethodImpl(AggressiveInlining)]
    private Wide Given(nint node, Wide middle, Wide share) =>
        Min(share * Positive(bed.Level(node) - middle), bed.Loose(node));

    /// <summary>
    /// The surface at a wet node, by the bed that the flow has seen; far below at a dry one.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide WetLevel(nint k) =>
        Select(flow.NodeDepth[k] > 0, flow.Geometry.NodeBed[k] + flow.NodeDepth[k], new Wide(-1e30));

    /// <summary>High corners give the share 1 − tan φ/|∇z| of their height, over-relaxed.</summary>
    private readonly struct FindSteep(Sliding sliding, double reposeSlope, double drySlope) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var geometry = sliding.flow.Geometry;
            var bed = sliding.bed;
            var depth = sliding.flow.NodeDepth;
            nint above = k + geometry.Stride;
            Wide southWest = bed.Level(k);
            Wide southEast = bed.Level(k + 1);
            Wide northWest = bed.Level(above);
            Wide northEast = bed.Level(above + 1);
            Wide area = geometry.CellArea[k];

            // The bed is bilinear, and so steepest at a corner.
            Wide southRise = southEast - southWest;
            Wide northRise = northEast - northWest;
            Wide westRise = northWest - southWest;
            Wide eastRise = northEast - southEast;
            Wide atSouthWest = SquaredSlope(southRise, westRise, k, k, area);
            Wide atSouthEast = SquaredSlope(southRise, eastRise, k + 1, k, area);
            Wide atNorthWest = SquaredSlope(northRise, westRise, k, above, area);
            Wide atNorthEast = SquaredSlope(northRise, eastRise, k + 1, above, area);
            Wide squaredSlope = Max(Max(atSouthWest, atSouthEast), Max(atNorthWest, atNorthEast));
            Wide limit = new(reposeSlope);
            Wide isLoose = (depth[k] + depth[k + 1]) + (depth[above] + depth[above + 1]) > 0;
            if (drySlope > 0)
            {
                var wetTop = Max(
                    Max(sliding.WetLevel(k), sliding.WetLevel(k + 1)),
                    Max(sliding.WetLevel(above), sliding.WetLevel(above + 1))
                );
                Wide top = Max(Max(southWest, southEast), Max(northWest, northEast));
                limit = Select(top > wetTop, new Wide(drySlope), limit);
                Wide movedOnRow = Abs(bed.Change[k]) + Abs(bed.Change[k + 1]);
                Wide movedAbove = Abs(bed.Change[above]) + Abs(bed.Change[above + 1]);
                isLoose |= movedOnRow + movedAbove > 0;
            }

            var steep = geometry.IsUncut(k) & (squaredSlope > limit * limit) & isLoose;
            Wide middle = steep & (0.25 * ((southWest + northEast) + (southEast + northWest)));
            Wide share = Wide.Zero;
            Wide taken = Wide.Zero;
            if (Any(steep))
            {
                share = steep & Min(OverRelaxation * (1 - limit / Sqrt(squaredSlope)), 1);
                var given =
                    (sliding.Given(k, middle, share) + sliding.Given(above + 1, middle, share))
                    + (sliding.Given(k + 1, middle, share) + sliding.Given(above, middle, share));
                Wide room =
                    (Positive(middle - southWest) + Positive(middle - northEast))
                    + (Positive(middle - southEast) + Positive(middle - northWest));
                taken = given / (room + Tiny);
                tally.Maximum = Max(taken, tally.Maximum);
            }

            sliding.mean[k] = middle;
            sliding.giving[k] = share;
            sliding.taking[k] = taken;
        }

        /// <summary>
        /// |∇z|² from the rises along the two edges that meet there. A nearly straight corner says little.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private Wide SquaredSlope(Wide onRow, Wide onColumn, nint xiEdge, nint etaEdge, Wide area)
        {
            var xi = sliding.flow.Geometry.Xi.Normal;
            var eta = sliding.flow.Geometry.Eta.Normal;
            Wide cross = xi.X[xiEdge] * eta.Y[etaEdge] - xi.Y[xiEdge] * eta.X[etaEdge];
            Wide jacobian = Max(Abs(cross), 0.25 * area);
            Wide riseX = onRow * xi.X[xiEdge] + onColumn * eta.X[etaEdge];
            Wide riseY = onRow * xi.Y[xiEdge] + onColumn * eta.Y[etaEdge];
            return (Square(riseX) + Square(riseY)) / (Square(jacobian) + Tiny);
        }
    }

    private readonly struct Slide(Sliding sliding) : ICornerMove
    {
        [MethodImpl(AggressiveInlining)]
        public Wide Given(nint cell, nint node) =>
            sliding.Given(node, sliding.mean[cell], sliding.giving[cell]);

        [MethodImpl(AggressiveInlining)]
        public Wide Taken(nint cell, nint node) =>
            sliding.taking[cell] * Positive(sliding.mean[cell] - sliding.bed.Level(node));
    }
}

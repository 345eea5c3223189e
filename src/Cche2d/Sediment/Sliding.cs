using Cche2d.Flow;

namespace Cche2d.Sediment;

/// <summary>
/// Slopes steeper than the repose angle slide (6.14). The corners of a steep cell move towards their mean, by
/// the report's 5 % or by as much as the excess asks, each with the cell's quarter of its area; so the volume is kept.
/// A cell slides if water touches one of its corners.
/// </summary>
internal sealed class Sliding(FlowFields flow, FieldPool pool, Sweep sweep, MovingBed bed, double reposeSlope)
{
    private const double LeastShare = 0.05;

    /// <summary>What is then still too steep goes on sliding in the next step.</summary>
    private const int MostSweeps = 2000;

    /// <summary>A cell whose high corners can give less than this share of their due has slid down to the hard bed.</summary>
    private const double Bare = 1e-3;

    private readonly FlowFields flow = flow;
    private readonly MovingBed bed = bed;

    /// <summary>By cell: the mean level, and the shares of their distance from it that high corners give and low ones take.</summary>
    private readonly Field mean = pool.Shared(0), giving = pool.Shared(1), taking = pool.Shared(2);

    public void Relax()
    {
        for (int n = 0; n < MostSweeps && sweep.Reduce(new FindSteep(this, reposeSlope)).Maximum > 0; n++)
        {
            sweep.Run(new Slide(this));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Given(nint node, Wide middle, Wide share) => Min(share * Positive(bed.Level(node) - middle), bed.Loose(node));

    private readonly struct FindSteep(Sliding sliding, double reposeSlope) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var (geometry, bed, depth) = (sliding.flow.Geometry, sliding.bed, sliding.flow.NodeDepth);
            var (xi, eta, above) = (geometry.Xi.Normal, geometry.Eta.Normal, k + geometry.Stride);
            Wide a = bed.Level(k), b = bed.Level(k + 1), c = bed.Level(above), d = bed.Level(above + 1), area = geometry.CellArea[k];

            // The plane through the corners, by Gauss' theorem; and the four sides, which also see a chequerboard.
            Wide onRows = (b - a) + (d - c), onColumns = (c - a) + (d - b);
            var plane = Square(onRows * (xi.X[k] + xi.X[k + 1]) + onColumns * (eta.X[k] + eta.X[above]))
                + Square(onRows * (xi.Y[k] + xi.Y[k + 1]) + onColumns * (eta.Y[k] + eta.Y[above]));
            var squared = Max(
                plane / (16 * area * area + Tiny),
                Max(Max(Side(c - a, xi.X[k], xi.Y[k]), Side(d - b, xi.X[k + 1], xi.Y[k + 1])), Max(Side(b - a, eta.X[k], eta.Y[k]), Side(d - c, eta.X[above], eta.Y[above]))));
            var steep = (area > 0) & (squared > reposeSlope * reposeSlope) & ((depth[k] + depth[k + 1]) + (depth[above] + depth[above + 1]) > 0);
            Wide middle = steep & (0.25 * ((a + d) + (b + c))), share = Wide.Zero, taken = Wide.Zero;
            if (Any(steep))
            {
                share = steep & Max(1 - reposeSlope / Sqrt(squared), LeastShare);
                var given = (sliding.Given(k, middle, share) + sliding.Given(above + 1, middle, share)) + (sliding.Given(k + 1, middle, share) + sliding.Given(above, middle, share));
                taken = given / ((Positive(middle - a) + Positive(middle - d)) + (Positive(middle - b) + Positive(middle - c)) + Tiny);
                var slides = taken > Bare * share;
                (share, taken) = (slides & share, slides & taken);
                tally.Maximum = Max(share, tally.Maximum);
            }

            sliding.mean[k] = middle;
            sliding.giving[k] = share;
            sliding.taking[k] = taken;
        }

        [MethodImpl(AggressiveInlining)]
        private static Wide Side(Wide rise, Wide x, Wide y) => rise * rise / (x * x + y * y + Tiny);
    }

    private readonly struct Slide(Sliding sliding) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint below = k - sliding.flow.Geometry.Stride;
            var gained = (From(k, k) + From(below - 1, k)) + (From(k - 1, k) + From(below, k));
            sliding.bed.Change[k] += 0.25 * gained / (sliding.flow.Geometry.NodeArea[k] + Tiny);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide From(nint cell, nint node) => sliding.flow.Geometry.CellArea[cell]
            * (sliding.taking[cell] * Positive(sliding.mean[cell] - sliding.bed.Level(node)) - sliding.Given(node, sliding.mean[cell], sliding.giving[cell]));
    }
}

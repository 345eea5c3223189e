using Cche2d.Meshes;
using Cche2d.Sediment.BedChange;

namespace Cche2d.Sediment.Banks;

/// <summary>How steep the bed is within each cell. It is bilinear there, and so steepest at a corner.</summary>
internal static class CellSlopes
{
    [MethodImpl(AggressiveInlining)]
    public static Corners Levels(MovingBed bed, Geometry geometry, nint k)
    {
        nint above = k + geometry.Stride;
        return new Corners(bed.Level(k), bed.Level(k + 1), bed.Level(above), bed.Level(above + 1));
    }

    /// <summary>|∇z|² at each corner of cell k.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Corners Squared(Geometry geometry, Sides rises, nint k)
    {
        nint above = k + geometry.Stride;
        Wide area = geometry.CellArea[k];
        return new Corners(
            Squared(geometry, rises.South, rises.West, k, k, area),
            Squared(geometry, rises.South, rises.East, k + 1, k, area),
            Squared(geometry, rises.North, rises.West, k, above, area),
            Squared(geometry, rises.North, rises.East, k + 1, above, area)
        );
    }

    /// <summary>Along any edge of the bed that can move (m).</summary>
    public static double LargestRise(MovingBed bed, Geometry geometry) =>
        bed.Moving.Reduce(new Rise(bed, geometry)).Maximum;

    /// <summary>The steepest that any cell can be while no edge of it rises by over a metre (1/m).</summary>
    public static double SteepestPerRise(Sweep sweep, Geometry geometry) =>
        Math.Sqrt(sweep.Reduce(new UnitRise(geometry)).Maximum);

    /// <summary>From the rises along the two edges that meet there. A nearly straight corner says little.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Squared(
        Geometry geometry,
        Wide onRow,
        Wide onColumn,
        nint xiEdge,
        nint etaEdge,
        Wide area
    )
    {
        var xi = geometry.Xi.Normal;
        var eta = geometry.Eta.Normal;
        Wide cross = xi.X[xiEdge] * eta.Y[etaEdge] - xi.Y[xiEdge] * eta.X[etaEdge];
        Wide jacobian = Max(Abs(cross), 0.25 * area);
        Wide riseX = onRow * xi.X[xiEdge] + onColumn * eta.X[etaEdge];
        Wide riseY = onRow * xi.Y[xiEdge] + onColumn * eta.Y[etaEdge];
        return (Square(riseX) + Square(riseY)) / (Square(jacobian) + Tiny);
    }

    private readonly struct Rise(MovingBed bed, Geometry geometry) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide rise = Levels(bed, geometry, k).Rises.LargestSize;
            tally.Maximum = Max((geometry.CellArea[k] > 0) & rise, tally.Maximum);
        }
    }

    /// <summary>A corner is steepest when its two edges both rise fully, with like signs or with unlike.</summary>
    private readonly struct UnitRise(Geometry geometry) : IReduction
    {
        public void Apply(nint k, ref Tally tally)
        {
            Wide like = Squared(geometry, new Sides(Wide.One, Wide.One, Wide.One, Wide.One), k).Largest;
            Wide unlike = Squared(geometry, new Sides(Wide.One, Wide.One, -Wide.One, -Wide.One), k).Largest;
            tally.Maximum = Max((geometry.CellArea[k] > 0) & Max(like, unlike), tally.Maximum);
        }
    }
}

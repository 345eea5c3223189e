using Cche2d.Flow.State;
using Cche2d.Flow.WetDry;
using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;
using Cche2d.Transport;

namespace Cche2d.Flow.Surface;

/// <summary>The section of <see cref="Bathymetry"/> on sub-grid terrain, from the edge's own layers.</summary>
internal readonly struct SubgridSection(FlowFields flow, Edges edges, Layers layers)
{
    /// <summary>(2/3)³.</summary>
    private const double CriticalFactor = 8.0 / 27;

    /// <inheritdoc cref="Bathymetry.Section"/>
    [MethodImpl(AggressiveInlining)]
    public (Wide Depth, Wide Deepening) At(Wide swept, nint k)
    {
        Wide forwards = swept > 0;
        nint low = k - edges.Across;
        Wide upLevel = Select(forwards, flow.Now.Level[low], flow.Now.Level[k]);
        Wide upHeight = Select(forwards, flow.LevelDepth(low), flow.LevelDepth(k));
        Wide downHeight = Select(forwards, flow.LevelDepth(k), flow.LevelDepth(low));
        var (depth, wetShare) = layers.Under(Surface(forwards, upLevel, k), k);
        var clearance = Wetting.Clearance(flow, edges, upLevel, upHeight, downHeight, k);
        depth = Min(depth, Wetting.DepthPerClearance * clearance);
        Wide deepening = (depth > 0) & Max(wetShare, depth / (clearance + Tiny));

        // Slower flow than this cannot be choked.
        Wide squaredLength = Square(edges.Normal.X[k]) + Square(edges.Normal.Y[k]);
        if (!Any((depth > 0) & (Square(swept) > CriticalFactor * flow.Gravity * depth * squaredLength)))
        {
            return (depth, deepening);
        }

        Wide speed = Abs(swept) / (Sqrt(squaredLength) + Tiny);
        Wide perUpDepth = 1 / (Select(forwards, flow.MeanDepth(low), flow.MeanDepth(k)) + Tiny);
        var (critical, _) = CriticalFlow(upLevel, approach: speed * depth * perUpDepth, k);
        Wide isChoked = speed * depth > critical;
        if (!Any(isChoked))
        {
            return (depth, deepening);
        }

        // The water approaches only as fast as the section lets it pass.
        (critical, Wide growth) = CriticalFlow(upLevel, approach: critical * perUpDepth, k);
        Wide chokedDepth = critical / (speed + Tiny);
        return (Select(isChoked, chokedDepth, depth), Select(isChoked, growth * chokedDepth, deepening));
    }

    /// <summary>
    /// The most that the section can pass under a total head, q = (2/3)^(3/2) √g H^(3/2) (m²/s), and its
    /// relative growth with the level (1/m).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private (Wide Flow, Wide Growth) CriticalFlow(Wide level, Wide approach, nint k)
    {
        var (moment, derivative) = layers.CriticalMoment(level + Square(approach) * (0.5 / flow.Gravity), k);
        return (Math.Sqrt(CriticalFactor * flow.Gravity) * moment, derivative / (moment + Tiny));
    }

    /// <summary>
    /// The upwind surface. Where it falls smoothly it is carried to the edge, but it keeps two thirds of its
    /// height over the sill, as critical flow would. A ghost cell, which has no area, supplies its own.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Surface(Wide forwards, Wide upLevel, nint k)
    {
        var level = flow.Now.Level;
        var area = flow.Geometry.CellArea;
        nint low = k - edges.Across;
        Wide fallAhead = upLevel - Select(forwards, level[k], level[low]);
        Wide fallBehind = Select(forwards, level[low - edges.Across], level[k + edges.Across]) - upLevel;
        Wide fall = Positive(Mubs.Bound(0.25 * (fallBehind + fallAhead), fallBehind, fallAhead));
        Wide surface = upLevel - Min(fall, (1.0 / 3) * Positive(upLevel - edges.Bed[k]));
        return Select(area[low] > 0, Select(area[k] > 0, surface, level[k]), level[low]);
    }
}

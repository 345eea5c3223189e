using System.Numerics;
using Cche2d.Flow.State;
using Cche2d.Flow.WetDry;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Surface;

/// <summary>
/// How much water a surface holds over the bed: the storage V(η) of a cell and the section A(η) of an edge,
/// each with its derivative. The surface correction knows the bed only through these.
/// </summary>
internal readonly struct Bathymetry(FlowFields flow)
{
    /// <summary>
    /// In a jump, surface and depth both climb steeply along the flow. From this rise per cell, over the
    /// depth, the reconstruction fades to plain upwinding; else a standing jump would oscillate for ever.
    /// </summary>
    private const double JumpOnset = 0.03;

    /// <summary>The rise at which only upwinding is left.</summary>
    private const double FullJump = 0.15;

    /// <summary>V (m³) and dV/dη (m²) of cell k. A dry cell has the derivative of a wet one.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide Volume, Wide Area) Storage(nint k)
    {
        Wide area = flow.Geometry.CellArea[k];
        return (area * flow.MeanDepth(k), area * flow.WetShare(k));
    }

    /// <summary>
    /// A (m) and dA/dη of the upwind cell, for a unit length of edge k. The depth is reconstructed from
    /// upwind, with the mean of the slopes behind and ahead within the MUBS bound. Where the surface is
    /// smoother than the depth, as in a slow river on a rough bed, the surface is what is reconstructed;
    /// where it follows the bed, as in uniform or sheet flow, the depth is. A ghost cell is centred on its
    /// edge, so inflow has its depth, and outflow too as far as the bound allows.
    /// </summary>
    /// <param name="swept">The velocity towards cell k, times the edge's length (m²/s).</param>
    [MethodImpl(AggressiveInlining)]
    public (Wide Depth, Wide Deepening) Section(Edges edges, Wide swept, nint k) =>
        edges.Layers is { } layers
            ? new SubgridSection(flow, edges, layers).At(swept, k)
            : PlainSection(edges, swept, k);

    /// <summary>
    /// Fast outflow takes the upwind depth, from a Froude number of 0.5 and wholly from 0.7. A higher tailwater
    /// would otherwise add more to its section than it takes from its speed, and so draw more water.
    /// </summary>
    /// <param name="isInner">A mask of the edges that lead into an active cell.</param>
    [MethodImpl(AggressiveInlining)]
    public Wide AtOutlet(Edges edges, Wide isInner, Wide swept, Wide depth, Wide upwind, nint k)
    {
        Wide leaves = Vector.AndNot(Abs(swept) > 0, isInner);
        if (!Any(leaves))
        {
            return depth;
        }

        Wide squaredLength = Square(edges.Normal.X[k]) + Square(edges.Normal.Y[k]);
        Wide squaredFroude = Square(swept) / (flow.Gravity * upwind * squaredLength + Tiny);
        return depth + (leaves & Min(Positive(4 * squaredFroude - 1), 1)) * (upwind - depth);
    }

    [MethodImpl(AggressiveInlining)]
    private (Wide Depth, Wide Deepening) PlainSection(Edges edges, Wide swept, nint k)
    {
        Wide forwards = swept > 0;
        var level = flow.Now.Level;
        var bed = flow.Geometry.CellBed;
        var area = flow.Geometry.CellArea;
        nint step = edges.Across;
        nint low = k - step;
        Wide upLevel = Select(forwards, level[low], level[k]);
        Wide downLevel = Select(forwards, level[k], level[low]);
        Wide upBed = Select(forwards, bed[low], bed[k]);
        Wide downBed = Select(forwards, bed[k], bed[low]);
        Wide upDepth = upLevel - upBed;

        // With no cell further upwind, the step behind is taken to be the step ahead.
        Wide lowConnection = edges.Shape[low] * area[low - step];
        Wide highConnection = edges.Shape[k + step] * area[k + step];
        Wide connected = Select(forwards, lowConnection, highConnection) > 0;
        Wide surfaceAhead = downLevel - upLevel;
        Wide isInner = Select(forwards, area[k], area[low]) > 0;
        Wide bedAhead = Select(isInner, downBed, edges.Bed[k]) - upBed;
        Wide farLevel = Select(forwards, level[low - step], level[k + step]);
        Wide farBed = Select(forwards, bed[low - step], bed[k + step]);
        Wide surfaceBehind = Select(connected, upLevel - farLevel, surfaceAhead);
        Wide bedBehind = Select(connected, upBed - farBed, bedAhead);

        // 0 reconstructs the surface, and 1 the depth. A sill or a dip at the edge keeps this weight from
        // oscillating between the two.
        Wide sill = isInner & (upBed + downBed - 2 * edges.Bed[k]);
        Wide variation = Square(surfaceAhead) + Square(surfaceAhead - bedAhead) + Square(sill);
        Wide depthWeight = Square(surfaceAhead) / (variation + Tiny);
        Wide ahead = surfaceAhead - depthWeight * bedAhead;
        Wide behind = surfaceBehind - depthWeight * bedBehind;

        Wide climb = Max(surfaceAhead - Positive(bedAhead), surfaceBehind - Positive(bedBehind));
        Wide relativeClimb = climb / (upDepth + Tiny);
        Wide smoothness = Min(Positive((FullJump - relativeClimb) * (1 / (FullJump - JumpOnset))), 1);
        Wide firstOrderDepth = upDepth + (1 - depthWeight) * (upBed - edges.Bed[k]);
        Wide increment = Select(isInner, 0.25 * (behind + ahead), ahead);
        Wide depth = firstOrderDepth + smoothness * Mubs.Bound(increment, behind, ahead);
        depth = Select(Select(forwards, area[low], area[k]) > 0, depth, upDepth);
        depth = AtOutlet(edges, isInner, swept, depth, upwind: upDepth, k);

        // An open edge always lets water through, or its nodes would be pushed and never relieved.
        var clearance = Wetting.Clearance(flow, edges, upLevel, upDepth, downLevel - downBed, k);
        var passable = Min(Max(upLevel, downLevel) - edges.Bed[k], Wetting.DepthPerClearance * clearance);
        depth = Positive(Min(Min(passable, 2 * upDepth), Max(0.5 * upDepth, depth)));

        // The secant to where the edge closes. A tangent would let Newton's method overshoot that.
        Wide untilClosed = Min(upDepth, Max(clearance, depth * (1 / Wetting.DepthPerClearance)));
        Wide deepening = depth / (untilClosed + Tiny);

        // Water that runs up a plain slope is not steady, and its head is no limit.
        Wide isCrest = Vector.AndNot(edges.Bed[k] > upBed, downBed > edges.Bed[k]);
        return Any(isCrest)
            ? new Choke(flow, edges).Limit(isCrest, depth, deepening, swept, k)
            : (depth, deepening);
    }
}

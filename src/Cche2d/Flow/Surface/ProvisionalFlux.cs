using Cche2d.Flow.State;
using Cche2d.Flow.WetDry;
using Cche2d.Transport;

namespace Cche2d.Flow.Surface;

/// <summary>
/// Multiplies an edge's provisional velocity, and its link, by its depth. That is reconstructed from
/// upwind, with the mean of the slopes behind and ahead within the MUBS bound. Where the surface is
/// smoother than the depth, as in a slow river on a rough bed, the surface is what is reconstructed; where
/// it follows the bed, as in uniform or sheet flow, the depth is. A level boundary supplies its own depth.
/// </summary>
internal readonly struct ProvisionalFlux(FlowFields flow, EdgeFlow family) : IKernel
{
    /// <summary>
    /// In a jump, surface and depth both climb steeply along the flow. Between these rises per cell, over
    /// the depth, the reconstruction fades to plain upwinding; else a standing jump would chatter for ever.
    /// </summary>
    private const double JumpOnset = 0.03;
    private const double FullJump = 0.15;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var edges = family.Edges;
        var level = flow.Now.Level;
        var bed = flow.Geometry.CellBed;
        var area = flow.Geometry.CellArea;
        nint step = edges.Across;
        nint low = k - step;
        var forwards = family.Swept[k] > 0;
        Wide upLevel = Select(forwards, level[low], level[k]);
        Wide downLevel = Select(forwards, level[k], level[low]);
        Wide upBed = Select(forwards, bed[low], bed[k]);
        Wide downBed = Select(forwards, bed[k], bed[low]);
        Wide upDepth = upLevel - upBed;

        // With no cell further upwind, the step behind is taken to be the step ahead.
        var connected =
            Select(forwards, edges.Shape[low] * area[low - step], edges.Shape[k + step] * area[k + step]) > 0;
        Wide surfaceAhead = downLevel - upLevel;
        Wide bedAhead = downBed - upBed;
        var surfaceBehind = Select(
            connected,
            upLevel - Select(forwards, level[low - step], level[k + step]),
            surfaceAhead
        );
        var bedBehind = Select(connected, upBed - Select(forwards, bed[low - step], bed[k + step]), bedAhead);

        // The last term, a sill or a dip at the edge, keeps this share from swinging between 0 and 1.
        var following =
            Square(surfaceAhead)
            / (
                Square(surfaceAhead)
                + Square(surfaceAhead - bedAhead)
                + Square(upBed + downBed - 2 * edges.Bed[k])
                + Tiny
            );
        Wide ahead = surfaceAhead - following * bedAhead;
        Wide behind = surfaceBehind - following * bedBehind;
        var climb =
            Max(surfaceAhead - Positive(bedAhead), surfaceBehind - Positive(bedBehind)) / (upDepth + Tiny);
        var smoothness = Min(Positive((FullJump - climb) * (1 / (FullJump - JumpOnset))), 1);
        var depth =
            upDepth
            + (1 - following) * (upBed - edges.Bed[k])
            + smoothness * Mubs.Bound(0.25 * (behind + ahead), behind, ahead);
        depth = Select(area[low] > 0, Select(area[k] > 0, depth, level[k] - bed[k]), level[low] - bed[low]);

        // An open edge always lets water through, or its nodes would be pushed and never relieved.
        var clearance = Wetting.Clearance(flow, edges, upLevel, Max(upDepth, downLevel - downBed), k);
        var passable = Min(Max(upLevel, downLevel) - edges.Bed[k], Wetting.DepthPerClearance * clearance);
        depth = Positive(Min(Min(passable, 2 * upDepth), Max(0.5 * upDepth, depth)));
        family.Flux[k] = Select(edges.Shape[k] > 0, depth * family.Swept[k], family.Flux[k]);
        family.Link[k] *= depth;
    }
}

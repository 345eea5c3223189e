using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.WetDry;

/// <summary>
/// Finds the open edges and wet nodes of the present surface, and its slope at those nodes. Only open
/// edges count towards a slope, which keeps still water still at a shore; and each counts by the depth
/// that its surface difference acts on, so a film on a bank cannot drive the deep water beside it.
/// </summary>
internal sealed class Wetting(FlowFields flow, Sweep sweep)
{
    /// <summary>
    /// An edge's depth is at most this many times the clearance of the surface over its sill.
    /// </summary>
    public const double DepthPerClearance = 4;

    public void Update()
    {
        flow.Subgrid?.Update(sweep);
        var chain = Chain
            .Of(new OpenEdges(flow, flow.Xi))
            .Then(new OpenEdges(flow, flow.Eta))
            .Then(new WetNodes(flow), rows: 1)
            .Then(new SurfaceSlope(flow, flow.Now.Level));
        sweep.Run(chain);
    }

    public void StopDryNodes() => sweep.Run(new Stop(flow));

    /// <summary>
    /// How far the water of one cell stands above both cell beds and the edge's own, beyond the dry depth (m).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Clearance(
        FlowFields flow,
        Edges edges,
        Wide surface,
        Wide ownDepth,
        Wide otherDepth,
        nint k
    )
    {
        // A film drains into deeper water, or a receding shore would leave it behind. Beside another film its
        // own depth decides, or what it keeps would hang on which of the two dried first.
        Wide depth = Max(ownDepth, 0.5 * otherDepth);
        var bed = flow.Geometry.CellBed;
        Wide overCells = surface - Max(bed[k - edges.Across], bed[k]);
        Wide overEdge = Min(surface - edges.Bed[k], depth) - flow.DryDepth;
        return Positive(Min(overCells, overEdge));
    }

    /// <summary>
    /// The mean depth makes the force g Δ(h²/2) on a flat bed, which conserves momentum at a bore.
    /// </summary>
    private readonly struct OpenEdges(FlowFields flow, EdgeFlow family) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var edges = family.Edges;
            nint low = k - edges.Across;
            Wide higher = Max(flow.Now.Level[low], flow.Now.Level[k]);
            Wide isLowHigher = higher > flow.Now.Level[k];
            Wide ownDepth = Select(isLowHigher, flow.LevelDepth(low), flow.LevelDepth(k));
            Wide otherDepth = Select(isLowHigher, flow.LevelDepth(k), flow.LevelDepth(low));
            Wide clearance = Clearance(flow, edges, higher, ownDepth, otherDepth, k);
            var meanDepth = 0.5 * (flow.MeanDepth(low) + flow.MeanDepth(k));
            Wide joined = edges.Shape[k];
            if (flow.Asleep is { } asleep)
            {
                joined *= 1 - Max(asleep[low], asleep[k]);
            }

            family.Opening[k] = (joined > 0) & Min(meanDepth, DepthPerClearance * clearance);
        }
    }

    private readonly struct Stop(FlowFields flow) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            flow.Now.Velocity.X[k] &= flow.NodeDepth[k] > 0;
            flow.Now.Velocity.Y[k] &= flow.NodeDepth[k] > 0;
        }
    }

    /// <summary>
    /// h_node = Σ ¼ A h / A_node over the four cells round a node. It stays wet while any of them is, though
    /// no open edge meets it; else a film would switch the momentum of a deep cell's corner on and off.
    /// </summary>
    private readonly struct WetNodes(FlowFields flow) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var area = flow.Geometry.CellArea;
            nint below = k - flow.Geometry.Stride;
            Wide northEast = flow.MeanDepth(k);
            Wide northWest = flow.MeanDepth(k - 1);
            Wide southEast = flow.MeanDepth(below);
            Wide southWest = flow.MeanDepth(below - 1);
            Wide northVolume = area[k] * northEast + area[k - 1] * northWest;
            Wide southVolume = area[below] * southEast + area[below - 1] * southWest;
            Wide volume = 0.25 * (northVolume + southVolume);
            Wide xiOpening = Max(flow.Xi.Opening[k], flow.Xi.Opening[below]);
            Wide etaOpening = Max(flow.Eta.Opening[k], flow.Eta.Opening[k - 1]);
            Wide widest = Max(xiOpening, etaOpening);
            Wide meanDepth = volume / (flow.Geometry.NodeArea[k] + Tiny);

            Wide deepest = Max(Max(northEast, northWest), Max(southEast, southWest));
            Wide holdsWater = (deepest > flow.DryDepth) & (volume > 0);
            if (flow.Asleep is { } asleep)
            {
                holdsWater &= asleep[k] + asleep[k - 1] + asleep[below] + asleep[below - 1] < 0.5;
            }

            // The opening stands in for the depth where a stage boundary is about to flood dry cells.

            Wide wet = holdsWater | (widest > 0);
            flow.NodeDepth[k] = wet & Max(meanDepth, 0.25 * widest);
        }
    }
}

/// <summary>Writes the slope of a cell field at the nodes, through the open edges.</summary>
internal readonly struct SurfaceSlope(FlowFields flow, Field surface) : IKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var element = new FourNodeElement(
            flow.Geometry,
            flow.Xi.Opening,
            flow.Eta.Opening,
            flow.Now.Velocity
        );

        // The open edges weigh at least as much as the mean depth of the four cells.
        nint below = k - flow.Geometry.Stride;
        Wide north = flow.MeanDepth(k) + flow.MeanDepth(k - 1);
        Wide south = flow.MeanDepth(below) + flow.MeanDepth(below - 1);
        var (x, y) = element.Gradient(surface, leastWeight: 0.25 * (north + south), k);
        flow.Slope.X[k] = x;
        flow.Slope.Y[k] = y;
    }
}

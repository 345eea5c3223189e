using Cche2d.Flow.State;

namespace Cche2d.Flow.Surface;

/// <summary>
/// Means over the two nodes of edge k. On plain cells the deeper node weighs more, which makes up for the
/// conveyance that a node's mean depth loses. A sub-grid node has its cells' whole conveyance, and an even
/// mean passes on just that.
/// </summary>
internal readonly struct EdgeMean
{
    /// <summary>
    /// Sheets of under so many dry depths part and join at every ripple, and their edges would chatter.
    /// </summary>
    private const double FilmDepths = 50;

    private readonly Wide firstShare;
    private readonly nint first;
    private readonly nint second;

    [MethodImpl(AggressiveInlining)]
    public EdgeMean(FlowFields flow, EdgeFlow family, nint k)
    {
        first = k;
        second = k + family.Edges.Along;
        firstShare = flow is { Subgrid: not null, HasEarlyLaws: false }
            ? EvenShare(flow, family, k)
            : flow.NodeDepth[first] / (flow.NodeDepth[first] + flow.NodeDepth[second] + Tiny);
    }

    /// <summary>A half, unless one node stands on a ridge, and so moves with the water beyond that too.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide EvenShare(FlowFields flow, EdgeFlow family, nint k)
    {
        nint along = family.Edges.Along;
        Wide ofFirst = Parting(flow, family, k, beside: k - along, node: k);
        Wide ofSecond = Parting(flow, family, k, beside: k + along, node: k + along);
        return 0.5 * (1 + ofSecond - ofFirst);
    }

    /// <summary>
    /// From 0 to 1, as the two edges that lead across a node close, while edge k and the one beside it do not.
    /// It fades where one water has under a quarter of the other's depth.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Parting(FlowFields flow, EdgeFlow family, nint k, nint beside, nint node)
    {
        Field crossing = family == flow.Xi ? flow.Eta.Opening : flow.Xi.Opening;
        Wide joining = Max(crossing[node], crossing[node - family.Edges.Across]);
        Wide waters = Min(family.Opening[k], family.Opening[beside]);
        Wide deeper = Max(family.Opening[k], family.Opening[beside]) + FilmDepths * flow.DryDepth;
        return Min(4 * Positive(waters - joining) / deeper, 1);
    }

    [MethodImpl(AggressiveInlining)]
    public Wide Of(Field field) => field[second] + firstShare * (field[first] - field[second]);

    /// <summary>Normal velocity times edge length (m²/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Swept(FlowFields flow, EdgeFlow family) =>
        Of(flow.Now.Velocity.X) * family.Edges.Passage.X[first]
        + Of(flow.Now.Velocity.Y) * family.Edges.Passage.Y[first];

    /// <summary>
    /// The acceleration by the edge's own surface slope, less that by the slope interpolated from its
    /// nodes, times edge length (m²/s²).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Wide PressureExcess(FlowFields flow, EdgeFlow family, Field surface)
    {
        var edges = family.Edges;
        Wide interpolatedRise =
            Of(flow.Slope.X) * edges.Span.X[first] + Of(flow.Slope.Y) * edges.Span.Y[first];
        Wide rise = surface[first] - surface[first - edges.Across];
        return flow.Gravity * edges.Shape[first] * (interpolatedRise - rise);
    }
}

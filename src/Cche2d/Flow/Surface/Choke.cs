using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.Surface;

/// <summary>
/// A crest is a control: no edge passes more than critical flow under the total head upstream,
/// q = (2/3)^(3/2) √g H^(3/2). Where the velocity asks for more, the section shrinks.
/// </summary>
internal readonly struct Choke(FlowFields flow, Edges edges)
{
    /// <summary>(2/3)³.</summary>
    private const double CriticalFactor = 8.0 / 27;

    /// <summary>The depth and the deepening of <see cref="Bathymetry.Section"/>, within that limit.</summary>
    /// <param name="isCrest">A mask of the edges that can be a control.</param>
    [MethodImpl(AggressiveInlining)]
    public (Wide Depth, Wide Deepening) Limit(Wide isCrest, Wide depth, Wide deepening, Wide swept, nint k)
    {
        // Slower flow than this cannot be choked.
        Wide squaredLength = Square(edges.Normal.X[k]) + Square(edges.Normal.Y[k]);
        Wide isFast = Square(swept) > CriticalFactor * flow.Gravity * depth * squaredLength;
        if (!Any(isCrest & isFast & (depth > 0)))
        {
            return (depth, deepening);
        }

        nint low = k - edges.Across;
        Wide forwards = swept > 0;
        Wide upLevel = Select(forwards, flow.Now.Level[low], flow.Now.Level[k]);
        Wide speed = Abs(swept) / (Sqrt(squaredLength) + Tiny);
        Wide perUpDepth = 1 / (Select(forwards, flow.MeanDepth(low), flow.MeanDepth(k)) + Tiny);
        var (critical, _) = CriticalFlow(upLevel, approach: speed * depth * perUpDepth, k);
        Wide isChoked = isCrest & isFast & (speed * depth > critical);
        if (!Any(isChoked))
        {
            return (depth, deepening);
        }

        // The water approaches only as fast as the section lets it pass, which takes two more rounds.
        (critical, _) = CriticalFlow(upLevel, approach: critical * perUpDepth, k);
        (critical, Wide growth) = CriticalFlow(upLevel, approach: critical * perUpDepth, k);
        Wide chokedDepth = critical / (speed + Tiny);
        return (Select(isChoked, chokedDepth, depth), Select(isChoked, growth * chokedDepth, deepening));
    }

    /// <summary>The most that the section can pass (m²/s), and its relative growth with the level (1/m).</summary>
    [MethodImpl(AggressiveInlining)]
    private (Wide Flow, Wide Growth) CriticalFlow(Wide level, Wide approach, nint k)
    {
        Wide total = level + Square(approach) * (0.5 / flow.Gravity);
        Wide head = Positive(total - edges.Bed[k]);
        var (moment, derivative) = edges.Layers is { } layers
            ? layers.CriticalMoment(total, k)
            : (head * Sqrt(head), 1.5 * Sqrt(head));
        return (Math.Sqrt(CriticalFactor * flow.Gravity) * moment, derivative / (moment + Tiny));
    }
}

using Cche2d.Flow.State;

namespace Cche2d.Flow.Boundaries;

/// <summary>The edges of an opening from First up to End, which one body of water meets.</summary>
internal readonly record struct Body(int First, int End)
{
    public Range Range => First..End;
}

/// <summary>
/// Divides an opening among the bodies of water that meet it, such as a river and the land behind its levee.
/// Two neighbouring edges share a body if even the lower surface behind them covers the ground between them.
/// So an edge with only a film, or with no water, is a body by itself.
/// </summary>
internal sealed class RimBodies(FlowFields flow, BoundaryEdge[] edges)
{
    private readonly Body[] bodies = new Body[edges.Length];
    private int count;

    /// <summary>As they were last found.</summary>
    public ReadOnlySpan<Body> All => bodies.AsSpan(0, count);

    public void Find()
    {
        count = 0;
        int first = 0;
        for (int n = 1; n <= edges.Length; n++)
        {
            if (n == edges.Length || !AreJoined(edges[n - 1], edges[n]))
            {
                bodies[count++] = new Body(first, n);
                first = n;
            }
        }
    }

    private bool AreJoined(BoundaryEdge edge, BoundaryEdge next)
    {
        if (!edge.Touches(next))
        {
            return false;
        }

        var bed = flow.Geometry.CellBed;
        double sill = Math.Max(bed.At(edge.Cell), bed.At(next.Cell));

        // Round the corner of a staircase, no edge lies between the two cells.
        if (edge.Family == next.Family)
        {
            var between = (edge.Family == flow.Xi ? flow.Eta : flow.Xi).Edges;
            nint k = Math.Max(edge.Cell, next.Cell);
            sill = between.Shape.At(k) > 0 ? Math.Max(sill, between.Bed.At(k)) : double.PositiveInfinity;
        }
        double lowerSurface = Math.Min(flow.Now.Level.At(edge.Cell), flow.Now.Level.At(next.Cell));
        return lowerSurface > sill + flow.DryDepth;
    }
}

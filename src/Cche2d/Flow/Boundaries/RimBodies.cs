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
/// So an edge with only a film, or with no water, is a body by itself, unless it shares its ghost cell.
/// </summary>
/// <param name="coverPerFall">
/// The cover must also be this many times the fall between the two surfaces.
/// </param>
internal sealed class RimBodies(FlowFields flow, BoundaryEdge[] edges, double coverPerFall = 0)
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
            if (n == edges.Length || !AreJoined(n - 1, n))
            {
                bodies[count++] = new Body(first, n);
                first = n;
            }
        }
    }

    private bool AreJoined(int first, int second)
    {
        var (edge, next) = (edges[first], edges[second]);
        if (!edge.Touches(next))
        {
            return false;
        }

        if (edge.Ghost == next.Ghost)
        {
            return !IsDivided(edge, next);
        }

        double level = LevelOf(first, twin: first - 1);
        double nextLevel = LevelOf(second, twin: second + 1);
        double cover = Math.Min(level, nextLevel) - Sill(edge.Cell, next.Cell);

        // Joining steepens the fall. So edges part at less cover than they join at, or they would flap.
        bool areOne = Math.Abs(flow.Now.Level.At(edge.Ghost) - flow.Now.Level.At(next.Ghost)) < 1e-9;
        return cover > flow.DryDepth + (areOne ? 0.5 : 1.25) * coverPerFall * Math.Abs(level - nextLevel);
    }

    /// <summary>
    /// Two edges in the inside corner of a staircase share a ghost cell, and so a level, unless a ridge runs
    /// through the cell between them.
    /// </summary>
    private bool IsDivided(BoundaryEdge edge, BoundaryEdge twin)
    {
        nint between = edge.Cell + twin.Step;
        double ridge = Math.Max(Sill(edge.Cell, between), Sill(between, twin.Cell));
        double lowerSurface = Math.Min(flow.Now.Level.At(edge.Cell), flow.Now.Level.At(twin.Cell));
        double higherBed = Math.Max(flow.Geometry.CellBed.At(edge.Cell), flow.Geometry.CellBed.At(twin.Cell));
        return ridge > Math.Max(lowerSurface, higherBed) + flow.DryDepth;
    }

    /// <summary>
    /// That of the deeper twin, if it has one. Else a film on a levee would join its two sides (m).
    /// </summary>
    private double LevelOf(int edge, int twin)
    {
        nint cell = edges[edge].Cell;
        bool hasTwin = twin >= 0 && twin < edges.Length && edges[twin].Ghost == edges[edge].Ghost;
        bool isDeeper = hasTwin && flow.LevelDepthAt(edges[twin].Cell) > flow.LevelDepthAt(cell);
        return flow.Now.Level.At(isDeeper ? edges[twin].Cell : cell);
    }

    /// <summary>The level at which water passes between two neighbours, or within one cell (m).</summary>
    private double Sill(nint cell, nint other)
    {
        var geometry = flow.Geometry;
        double ofCells = Math.Max(geometry.CellBed.At(cell), geometry.CellBed.At(other));
        var edges = Math.Abs(cell - other) == 1 ? geometry.Xi : geometry.Eta;
        nint k = Math.Max(cell, other);
        double ofEdge = edges.Shape.At(k) > 0 ? edges.Bed.At(k) : double.PositiveInfinity;
        return cell == other ? ofCells : Math.Max(ofCells, ofEdge);
    }
}

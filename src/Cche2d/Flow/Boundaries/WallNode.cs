using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A node on a wall, a dike or an inlet: on any edge through which the surface drives no flow.
/// </summary>
internal sealed class WallNode
{
    /// <summary>A wall that turns by more than 50° at a node has a corner there.</summary>
    private static readonly double CornerCosine = Math.Cos(double.DegreesToRadians(50));

    private WallNode(nint index, List<WallSide> sides)
    {
        Index = index;
        List<WallSide> solid = [.. sides.Where(side => side.Inlet is null)];
        IsSolid = solid.Count > 0;
        IsOnDike = sides.Any(side => side.IsDike);
        Freedom = FreedomOf(sides);
        Tangent = IsSolid ? TangentOf(solid) : null;
        Inner = [.. solid.Select(side => index + side.Step).Distinct()];
        bool isPlainWall = sides.Count == 2 && solid.Count == 2 && !IsOnDike;
        Neighbours = isPlainWall ? (sides[0].Neighbour, sides[1].Neighbour) : null;
        Distance = IsSolid ? solid.Average(side => side.HalfCell) : 0;
    }

    public nint Index { get; }

    /// <summary>On a wall or a dike, and not only on an inlet.</summary>
    public bool IsSolid { get; }

    public bool IsOnDike { get; }

    /// <summary>
    /// The one direction in which the node could slide; zero if there is none, and null if it is free.
    /// </summary>
    public Point? Freedom { get; set; }

    /// <summary>The same for its walls alone.</summary>
    public Point? Tangent { get; set; }

    /// <summary>The next nodes along the wall, if one plain wall passes through this one.</summary>
    public (nint First, nint Second)? Neighbours { get; }

    /// <summary>The next nodes away from its walls.</summary>
    public nint[] Inner { get; }

    /// <summary>Half the way to them (m), which is as far as the node's control volume reaches.</summary>
    public double Distance { get; }

    /// <summary>
    /// In index order. Level boundaries must have opened their edges, and dikes closed theirs.
    /// </summary>
    public static WallNode[] FindAll(Geometry geometry, Inlet[] inlets, out List<WallPiece> solidEdges)
    {
        var inletAt = inlets
            .SelectMany(inlet => inlet.Edges.Select(edge => ((edge.Family.Edges, edge.Index), inlet)))
            .ToDictionary();
        var sides = new SortedDictionary<nint, List<WallSide>>();
        solidEdges = [];
        foreach (var edges in new[] { geometry.Xi, geometry.Eta })
        {
            foreach (var edge in edges.All(closedOnly: true))
            {
                var inlet = inletAt.GetValueOrDefault((edges, edge.Index));
                nint endNode = edge.Index + edges.Along;
                SidesAt(edge.Index).AddRange(SidesOf(edges, edge, edge.Start, edge.End, endNode, inlet));
                SidesAt(endNode).AddRange(SidesOf(edges, edge, edge.End, edge.Start, edge.Index, inlet));
                if (inlet is null)
                {
                    solidEdges.Add(new WallPiece(edge.Start, edge.End, edge.Index, endNode));
                }
            }
        }

        return [.. sides.Select(node => new WallNode(node.Key, node.Value))];

        List<WallSide> SidesAt(nint node)
        {
            sides.TryAdd(node, []);
            return sides[node];
        }
    }

    /// <summary>The sides of a closed edge that face an active cell, seen from one of its ends.</summary>
    private static IEnumerable<WallSide> SidesOf(
        Edges edges,
        Edges.Edge edge,
        Point from,
        Point to,
        nint neighbour,
        Inlet? inlet
    )
    {
        if (edge.HighIsActive)
        {
            yield return Facing(edge.High, sign: 1);
        }

        if (edge.LowIsActive)
        {
            yield return Facing(edge.Low, sign: -1);
        }

        WallSide Facing(Point cellCentre, int sign)
        {
            Point inwards = sign * edges.Normal.At(edge.Index);
            double halfCell = (cellCentre - from).Dot(inwards.Unit);
            bool isDike = edge.LowIsActive && edge.HighIsActive;
            return new WallSide(inwards, to - from, neighbour, sign * edges.Across, halfCell, inlet, isDike);
        }
    }

    private static Point? FreedomOf(List<WallSide> sides)
    {
        if (sides.Any(side => side.Inlet?.IsAimed == true))
        {
            return default(Point);
        }

        // An outside corner is free only where walls alone form it.
        bool isOnInlet = sides.Any(side => side.Inlet is not null);
        Point? tangent = TangentOf(sides);
        return isOnInlet ? tangent.GetValueOrDefault() : tangent;
    }

    /// <summary>
    /// Along a smooth wall, at right angles to the summed normals, for which the node carries no net flow
    /// into the wall. A sharp inside corner holds the node, as does a dike, whose two sides share it. A
    /// sharp outside corner leaves it free.
    /// </summary>
    private static Point? TangentOf(List<WallSide> sides)
    {
        var first = sides[0];
        var last = sides[^1];
        if (sides.Count > 2 || first.IsDike || last.IsDike)
        {
            return default(Point);
        }

        if (first.Inwards.Unit.Dot(last.Inwards.Unit) > CornerCosine)
        {
            return (first.Inwards + last.Inwards).Unit.Left;
        }

        return first.Inwards.Dot(last.Away) > 0 ? default(Point) : null;
    }

    /// <summary>One closed edge at a node, seen from the water.</summary>
    private readonly record struct WallSide(
        Point Inwards,
        Point Away,
        nint Neighbour,
        nint Step,
        double HalfCell,
        Inlet? Inlet,
        bool IsDike
    );
}

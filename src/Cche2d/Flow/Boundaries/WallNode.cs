using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>A node on a wall, a dike or an inlet: on any edge through which the surface drives no flow.</summary>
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
        Freedom = sides.Any(side => side.Inlet?.IsAimed == true)
            ? default(Point)
            : TangentOf(sides) ?? (solid.Count < sides.Count ? default(Point) : null);
        Tangent = IsSolid ? TangentOf(solid) : null;
        Inner = [.. solid.Select(side => index + side.Step).Distinct()];
        Distance = IsSolid ? solid.Average(side => side.HalfCell) : 0;
    }

    public nint Index { get; }

    /// <summary>On a wall or a dike, and not only on an inlet.</summary>
    public bool IsSolid { get; }

    public bool IsOnDike { get; }

    /// <summary>The one direction in which the node could slide; zero if there is none, and null if it is free.</summary>
    public Point? Freedom { get; }

    /// <summary>The same for its walls alone.</summary>
    public Point? Tangent { get; }

    /// <summary>The next nodes away from its walls.</summary>
    public nint[] Inner { get; }

    /// <summary>Half the way to them (m), which is as far as the node's control volume reaches.</summary>
    public double Distance { get; }

    /// <summary>In index order. Level boundaries must have opened their edges, and dikes closed theirs.</summary>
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
                foreach (
                    var (node, from, to) in new[]
                    {
                        (edge.Index, edge.Start, edge.End),
                        (edge.Index + edges.Along, edge.End, edge.Start),
                    }
                )
                {
                    sides.TryAdd(node, []);
                    foreach (
                        int sign in new[] { 1, -1 }.Where(sign =>
                            sign > 0 ? edge.HighIsActive : edge.LowIsActive
                        )
                    )
                    {
                        var inwards = sign * edges.Normal.At(edge.Index);
                        double halfCell = ((sign > 0 ? edge.High : edge.Low) - from).Dot(inwards.Unit);
                        sides[node]
                            .Add(
                                new WallSide(
                                    inwards,
                                    to - from,
                                    sign * edges.Across,
                                    halfCell,
                                    inlet,
                                    edge.LowIsActive && edge.HighIsActive
                                )
                            );
                    }
                }

                if (inlet is null)
                {
                    solidEdges.Add(new WallPiece(edge.Start, edge.End, edge.Index, edge.Index + edges.Along));
                }
            }
        }

        return [.. sides.Select(node => new WallNode(node.Key, node.Value))];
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
        nint Step,
        double HalfCell,
        Inlet? Inlet,
        bool IsDike
    );
}

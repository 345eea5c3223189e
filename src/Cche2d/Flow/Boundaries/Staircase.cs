using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <param name="Shift">From the node to the smooth wall (m).</param>
/// <param name="Tangent">Of that wall.</param>
internal readonly record struct FairedNode(Point Shift, Point Tangent);

/// <summary>
/// Finds the smooth wall that a staircase of masked cells stands for: the line through the middles of its
/// risers. A riser is one edge between two opposite turns, and it takes two in a row, stepping the same way,
/// to make a staircase. So true corners, such as those of a groyne or an aligned building, stay sharp.
/// </summary>
internal sealed class Staircase
{
    /// <summary>Beyond the last riser, the wall is back on its nodes within so many edges.</summary>
    private const int RunOut = 4;

    /// <summary>Passes of a 1-2-1 filter, which even out treads of unequal length.</summary>
    private const int Smoothings = 24;

    /// <summary>
    /// The filter moves a node by at most this share of an edge, so it hardly rounds a corner.
    /// </summary>
    private const double MostSmoothing = 0.25;

    private readonly Geometry geometry;

    /// <summary>The nodes that a plain wall passes through, with their neighbours along it.</summary>
    private readonly Dictionary<nint, (nint First, nint Second)> neighbours;

    public Staircase(Geometry geometry, IEnumerable<WallNode> nodes)
    {
        this.geometry = geometry;
        neighbours = nodes
            .Where(node => node.Neighbours is not null)
            .ToDictionary(node => node.Index, node => node.Neighbours!.Value);
    }

    public Dictionary<nint, FairedNode> Fair()
    {
        var places = Shifts().ToDictionary(pair => pair.Key, pair => Place(pair.Key) + pair.Value);
        var once = Smooth(places);
        var twice = Smooth(once);
        var wall = places.ToDictionary(pair => pair.Key, pair => Evened(pair.Key));
        return wall.ToDictionary(pair => pair.Key, pair => Faired(pair.Key));

        // Tukey's twicing, 2 S − S², does not shrink a curved wall as S alone would.
        Point Evened(nint node)
        {
            Point normal = TangentAt(node, once).Left;
            double move = (2 * once[node] - twice[node] - places[node]).Dot(normal);
            var (first, second) = neighbours[node];
            double edge = Math.Min((Place(first) - Place(node)).Length, (Place(second) - Place(node)).Length);
            return places[node] + Math.Clamp(move, -MostSmoothing * edge, MostSmoothing * edge) * normal;
        }

        FairedNode Faired(nint node)
        {
            Point tangent = TangentAt(node, wall);
            return new FairedNode((wall[node] - Place(node)).Dot(tangent.Left) * tangent.Left, tangent);
        }
    }

    private Dictionary<nint, Point> Smooth(Dictionary<nint, Point> places)
    {
        for (int pass = 0; pass < Smoothings; pass++)
        {
            places = places.ToDictionary(pair => pair.Key, pair => Filtered(pair.Key));
        }

        return places;

        Point Filtered(nint node)
        {
            var (first, second) = neighbours[node];
            return 0.5 * places[node] + 0.25 * (Place(first, places) + Place(second, places));
        }
    }

    private Point TangentAt(nint node, Dictionary<nint, Point> places) =>
        (Place(neighbours[node].Second, places) - Place(neighbours[node].First, places)).Unit;

    /// <summary>A node that is not on a staircase stays where it is.</summary>
    private Point Place(nint node, Dictionary<nint, Point> places) =>
        places.TryGetValue(node, out var place) ? place : Place(node);

    /// <summary>
    /// A corner moves to the middle of its risers, and the treads follow in straight lines.
    /// </summary>
    private Dictionary<nint, Point> Shifts()
    {
        Dictionary<nint, Point> shifts = [];
        foreach (var (corner, (first, second)) in neighbours)
        {
            nint[] risers = [.. new[] { first, second }.Where(other => IsStair(corner, other))];
            foreach (nint other in risers)
            {
                Point toMiddle = 0.5 * (Place(other) - Place(corner));
                Add(corner, toMiddle / risers.Length);
                var (step, length) = Tread(corner, other);
                double reach = StepsOn(corner, other) ? length : Math.Min(0.5 * length, RunOut);
                for (int n = 1; n < reach; n++)
                {
                    Add(corner + n * step, (1 - n / reach) * toMiddle);
                }
            }
        }

        return shifts;

        void Add(nint node, Point shift) => shifts[node] = shifts.GetValueOrDefault(node) + shift;
    }

    private bool IsStair(nint end, nint other) =>
        IsRiser(end, other) && (StepsOn(end, other) || StepsOn(other, end));

    private bool IsRiser(nint end, nint other) =>
        IsCorner(end) && IsCorner(other) && Beyond(end, other) - end == other - Beyond(other, end);

    /// <summary>
    /// Whether the tread from this end of a riser leads to another that steps the same way.
    /// </summary>
    private bool StepsOn(nint end, nint other)
    {
        var (step, length) = Tread(end, other);
        nint far = end + length * step;
        return IsCorner(far)
            && Beyond(far, far - step) - far == end - other
            && IsRiser(far, far + end - other);
    }

    /// <summary>The straight run of wall that leaves a corner, away from the other node.</summary>
    private (nint Step, int Length) Tread(nint corner, nint other)
    {
        nint step = Beyond(corner, other) - corner;
        int length = 1;
        while (neighbours.ContainsKey(corner + length * step) && !IsCorner(corner + length * step))
        {
            length++;
        }

        return (step, length);
    }

    private bool IsCorner(nint node) =>
        neighbours.TryGetValue(node, out var pair) && pair.First - node != node - pair.Second;

    /// <summary>The next node along the wall, coming from a neighbour.</summary>
    private nint Beyond(nint node, nint from) => neighbours[node].First + neighbours[node].Second - from;

    private Point Place(nint node)
    {
        var (row, column) = geometry.Layout.Locate(node);
        return geometry.Mesh.Node(row, column);
    }
}

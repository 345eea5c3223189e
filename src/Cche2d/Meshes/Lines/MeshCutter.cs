namespace Cche2d.Meshes.Lines;

/// <summary>Which way water passes an opening.</summary>
internal enum Passing
{
    /// <summary>A given inflow.</summary>
    In,

    /// <summary>A given outflow.</summary>
    Drawn,

    /// <summary>An outlet with a law.</summary>
    Out,

    /// <summary>A given level.</summary>
    Either,
}

/// <summary>Where an opening is asked for: along a line, or at these cells on a side of the mesh.</summary>
internal sealed record OpeningPlace(Polyline? Line, Cell[] RimCells, Passing Passing);

/// <summary>
/// The cells of named sources, those that rain or a field supplies, and those that start wet.
/// </summary>
internal sealed record InnerWater(
    IEnumerable<Cell> Sources,
    IEnumerable<Cell> Supplied,
    IEnumerable<Cell> Pools
);

/// <summary>
/// Makes lines part of the rim. Where there are active cells on both sides of a line, it finds the river's
/// side. The cells along the other side are masked, and so is whatever that cuts off.
/// </summary>
internal sealed class MeshCutter(Mesh mesh, OpeningPlace[] places, InnerWater water)
{
    /// <summary>
    /// A side with less than this share of the cells is a margin, which a line is likely to trim.
    /// </summary>
    private const double MarginShare = 0.25;

    private readonly LineEdge[][] found =
    [
        .. places.Select(place => place.Line is { } line ? LineEdges.Find(mesh, line) : []),
    ];

    /// <summary>The lines that <see cref="Cut"/> found no side for but by its size.</summary>
    public HashSet<int> Guessed { get; } = [];

    /// <summary>Whether a line passes between active cells.</summary>
    public bool Cuts(int place) => found[place].Any(edge => mesh.IsActive(edge.Outside));

    /// <summary>The edges on the river's side of a line; none if it misses the mesh.</summary>
    public LineEdge[] InnerEdges(int place)
    {
        if (found[place].DistinctBy(edge => edge.Meeting.IsFromLeft).Count() < 2)
        {
            return found[place];
        }

        // A line that mostly follows the rim only clips some cells.
        bool isLeft = SideOfMost(found[place]) ?? RiverSide(place);
        return [.. found[place].Where(edge => edge.Meeting.IsFromLeft == isLeft)];
    }

    /// <summary>The same mesh if no line passes between active cells.</summary>
    public Mesh Cut()
    {
        LineEdge[] inner = [.. Enumerable.Range(0, places.Length).SelectMany(InnerEdges)];
        HashSet<Cell> masked = [.. inner.Select(edge => edge.Outside).Where(mesh.IsActive)];
        if (masked.Count == 0)
        {
            return mesh;
        }

        // A cell that only touches a step's outer corner would make that node part of a wall.
        var behindCorners =
            from steps in inner.Where(edge => masked.Contains(edge.Outside)).GroupBy(edge => edge.Cell)
            from edge in steps
            from other in steps
            where other.Side != edge.Side
            select edge.Outside.Beyond(other.Side);
        masked.UnionWith([.. behindCorners.Except(inner.Select(edge => edge.Cell)).Where(mesh.IsActive)]);

        var atOpenings = inner.Select(edge => edge.Cell).Concat(places.SelectMany(place => place.RimCells));
        bool[] isServed = Connected(atOpenings, masked);
        bool[] isBeside = Connected(masked.SelectMany(cell => Cell.Sides.Select(cell.Beyond)), masked);
        var cutOff = mesh.ActiveCells()
            .Where(cell => isBeside[mesh.IndexOf(cell)] && !isServed[mesh.IndexOf(cell)]);
        return mesh.Without(masked.Concat(cutOff));
    }

    /// <summary>
    /// Whether the left has over twice the edges of the right, or the reverse; null for neither.
    /// </summary>
    private static bool? SideOfMost(LineEdge[] edges)
    {
        int left = edges.Count(edge => edge.Meeting.IsFromLeft);
        int right = edges.Length - left;
        return Math.Max(left, right) > 2 * Math.Min(left, right) ? left > right : null;
    }

    private static bool? Agreed(bool[] sides) => sides.Distinct().Count() == 1 ? sides[0] : null;

    /// <summary>
    /// Whether it is the left. On a mesh that is cut already the water has no say, since a checkpoint does not
    /// hold all that it came from. There the side that was kept still touches the line.
    /// </summary>
    private bool RiverSide(int place)
    {
        var valley = new Valley(mesh, found[place]);
        int[] others = [.. Enumerable.Range(0, places.Length).Where(other => other != place)];
        int[] opposite = [.. others.Where(other => IsInlet(other) != IsInlet(place))];
        LineEdge[] touching = [.. found[place].Where(edge => edge.Touches)];
        bool? side = Agreed(SidesOf(valley, opposite))
            ?? (
                Cuts(place)
                    ? SideOfWater(valley, places[place].Passing, opposite, others)
                    : SideOfMost(touching)
            )
            ?? valley.SideOfNearest(opposite.SelectMany(CellsOf))
            ?? valley.SideOfNearest(others.SelectMany(CellsOf));
        if (side is null && Cuts(place) && !TrimsBasin(valley))
        {
            Guessed.Add(place);
        }

        return side ?? valley.SideOfNearest([Central()]) ?? true;
    }

    /// <summary>
    /// The first sign that there is decides. If it shows both sides, or there is none, the fall does.
    /// </summary>
    private bool? SideOfWater(Valley valley, Passing passing, int[] opposite, int[] others)
    {
        bool[] ends = SidesOf(valley, opposite);
        bool[] openings = SidesOf(valley, others);
        bool[] stages = SidesOf(valley, others.Where(other => places[other].Passing == Passing.Either));
        bool[] sources = valley.SidesOf(water.Sources);
        bool[] supplied = valley.SidesOf(water.Supplied);
        bool[] pools = valley.SidesOf(water.Pools);
        bool[][] signs = passing switch
        {
            Passing.In => [ends, openings, sources],
            Passing.Drawn => [ends, openings, sources, supplied, pools],
            Passing.Out => [ends, sources, supplied, stages, pools],
            _ => [ends, sources, openings, supplied, pools],
        };
        bool[] first = signs.FirstOrDefault(sign => sign.Length > 0, []);
        if (Agreed(first) is { } side)
        {
            return side;
        }

        // A level that nothing feeds may be a tide, or a river that floods the land below it.
        bool isFed = first.Length > 0 && first != openings && first != pools;
        if ((passing == Passing.Either && !isFed) || valley.LowerSide() is not { } lower)
        {
            return null;
        }

        // In a lake, water need not run down the bed.
        bool byFall = passing == Passing.In ? lower : !lower;
        bool isInLake =
            passing is Passing.In or Passing.Either && pools.Contains(true) && pools.Contains(false);
        return isInLake && valley.Share(byFall) < MarginShare ? null : byFall;
    }

    /// <summary>Whether a line only takes a margin off a lake, or off level ground.</summary>
    private bool TrimsBasin(Valley valley) =>
        valley.Share(isLeft: true) is < MarginShare or > 1 - MarginShare
        && (water.Pools.Any() || valley.IsLevel);

    /// <summary>Of either sign, since that may have changed by the time of a checkpoint.</summary>
    private bool IsInlet(int place) => places[place].Passing is Passing.In or Passing.Drawn;

    /// <summary>The side of each of these openings that reaches the line.</summary>
    private bool[] SidesOf(Valley valley, IEnumerable<int> openings) =>
        [.. openings.Select(CellsOf).Select(valley.SideOfNearest).OfType<bool>()];

    private IEnumerable<Cell> CellsOf(int place) =>
        found[place].Select(edge => edge.Cell).Concat(places[place].RimCells);

    /// <summary>The active cell that is nearest to the middle of them all.</summary>
    private Cell Central()
    {
        double row = mesh.ActiveCells().Average(cell => cell.Row);
        double column = mesh.ActiveCells().Average(cell => cell.Column);
        return mesh.ActiveCells().MinBy(cell => double.Hypot(cell.Row - row, cell.Column - column));
    }

    /// <summary>By cell, whether active cells join it to a seed.</summary>
    private bool[] Connected(IEnumerable<Cell> seeds, HashSet<Cell> masked)
    {
        bool[] isReached = new bool[mesh.CellCount];
        var waiting = new Stack<Cell>(seeds);
        while (waiting.TryPop(out var cell))
        {
            if (mesh.IsActive(cell) && !isReached[mesh.IndexOf(cell)] && !masked.Contains(cell))
            {
                isReached[mesh.IndexOf(cell)] = true;
                Array.ForEach(Cell.Sides, side => waiting.Push(cell.Beyond(side)));
            }
        }

        return isReached;
    }
}

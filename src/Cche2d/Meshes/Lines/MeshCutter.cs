namespace Cche2d.Meshes.Lines;

/// <summary>Where an opening is asked for: along a line, or at these cells on a side of the mesh.</summary>
/// <param name="IsInlet">Whether its discharge is given, and not its level.</param>
internal sealed record OpeningPlace(Polyline? Line, Cell[] RimCells, bool IsInlet);

/// <summary>
/// Makes lines part of the rim. Where there are active cells on both sides of a line, the river's side is
/// the one that the other openings reach first along the river. The cells along its other side are masked,
/// and so is whatever that cuts off.
/// </summary>
internal sealed class MeshCutter(Mesh mesh, OpeningPlace[] places)
{
    /// <summary>A cell a metre above the river at a line is as hard as so many, so ways follow the valley.</summary>
    private const double CellsPerMetre = 30;

    private readonly LineEdge[][] found =
    [
        .. places.Select(place => place.Line is { } line ? LineEdges.Find(mesh, line) : []),
    ];

    /// <summary>The edges on the river's side of a line; none if it misses the mesh.</summary>
    public LineEdge[] InnerEdges(int place)
    {
        if (found[place].DistinctBy(edge => edge.Meeting.IsFromLeft).Count() < 2)
        {
            return found[place];
        }

        int[] others = [.. Enumerable.Range(0, places.Length).Where(other => other != place)];
        var opposite = others.Where(other => places[other].IsInlet != places[place].IsInlet);
        bool isLeft = SideOfMost(found[place])
            ?? FirstSideReached(found[place], opposite.SelectMany(CellsOf))
            ?? FirstSideReached(found[place], others.SelectMany(CellsOf))
            ?? FirstSideReached(found[place], [Central()])
            ?? true;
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

        var atOpenings = inner.Select(edge => edge.Cell).Concat(places.SelectMany(place => place.RimCells));
        bool[] isServed = Connected(atOpenings, masked);
        bool[] isBeside = Connected(masked.SelectMany(cell => Cell.Sides.Select(cell.Beyond)), masked);
        var cutOff = mesh.ActiveCells()
            .Where(cell => isBeside[mesh.IndexOf(cell)] && !isServed[mesh.IndexOf(cell)]);
        return mesh.Without(masked.Concat(cutOff));
    }

    /// <summary>
    /// Whether a line that mostly follows the rim, and only clips some cells, has the mesh on its left; null for
    /// any other line.
    /// </summary>
    private static bool? SideOfMost(LineEdge[] edges)
    {
        int left = edges.Count(edge => edge.Meeting.IsFromLeft);
        int right = edges.Length - left;
        return Math.Max(left, right) > 2 * Math.Min(left, right) ? left > right : null;
    }

    private IEnumerable<Cell> CellsOf(int place) =>
        found[place].Select(edge => edge.Cell).Concat(places[place].RimCells);

    /// <summary>The active cell that is nearest to the middle of them all.</summary>
    private Cell Central()
    {
        double row = mesh.ActiveCells().Average(cell => cell.Row);
        double column = mesh.ActiveCells().Average(cell => cell.Column);
        return mesh.ActiveCells().MinBy(cell => double.Hypot(cell.Row - row, cell.Column - column));
    }

    /// <summary>
    /// Seeks the easiest way from the seeds, without crossing the line, to the deepest cell of either
    /// side (Dijkstra). Returns whether that is the left; null if it reaches neither.
    /// </summary>
    private bool? FirstSideReached(LineEdge[] edges, IEnumerable<Cell> seeds)
    {
        HashSet<(Cell, Side)> barred = [.. edges.Select(edge => (edge.Cell, edge.Side))];
        Cell left = edges
            .Where(edge => edge.Meeting.IsFromLeft)
            .Select(edge => edge.Cell)
            .MinBy(mesh.MeanBed);
        Cell right = edges
            .Where(edge => !edge.Meeting.IsFromLeft)
            .Select(edge => edge.Cell)
            .MinBy(mesh.MeanBed);
        double riverBed = Math.Max(mesh.MeanBed(left), mesh.MeanBed(right));
        bool[] isReached = new bool[mesh.CellCount];
        var queue = new PriorityQueue<Cell, double>(seeds.Select(seed => (seed, 0.0)));
        while (queue.TryDequeue(out var cell, out double effort))
        {
            if (cell == left || cell == right)
            {
                return cell == left;
            }

            if (isReached[mesh.IndexOf(cell)])
            {
                continue;
            }

            isReached[mesh.IndexOf(cell)] = true;
            var ways = Cell.Sides.Where(side => !barred.Contains((cell, side)));
            foreach (var next in ways.Select(cell.Beyond).Where(mesh.IsActive))
            {
                queue.Enqueue(next, effort + 1 + CellsPerMetre * Math.Max(mesh.MeanBed(next) - riverBed, 0));
            }
        }

        return null;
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

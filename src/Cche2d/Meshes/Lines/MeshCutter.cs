namespace Cche2d.Meshes.Lines;

/// <summary>Where an opening is asked for: along a line, or at these cells on a side of the mesh.</summary>
/// <param name="IsInlet">Whether its discharge is given, and not its level.</param>
internal sealed record OpeningPlace(Polyline? Line, Cell[] RimCells, bool IsInlet);

/// <summary>
/// Makes lines part of the rim. Where there are active cells on both sides of a line, the river's side is
/// the one that the other openings reach first over low ground. The cells along its other side are masked,
/// and so is whatever that cuts off.
/// </summary>
internal sealed class MeshCutter(Mesh mesh, OpeningPlace[] places)
{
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
        bool isLeft = FirstSideReached(found[place], opposite.SelectMany(CellsOf))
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

    private IEnumerable<Cell> CellsOf(int place) =>
        found[place].Select(edge => edge.Cell).Concat(places[place].RimCells);

    private double Bed(Cell cell)
    {
        int node = cell.Row * mesh.Columns + cell.Column;
        return 0.25
            * (
                mesh.Bed[node]
                + mesh.Bed[node + 1]
                + mesh.Bed[node + mesh.Columns]
                + mesh.Bed[node + mesh.Columns + 1]
            );
    }

    /// <summary>The active cell that is nearest to the middle of them all.</summary>
    private Cell Central()
    {
        double row = mesh.ActiveCells().Average(cell => cell.Row);
        double column = mesh.ActiveCells().Average(cell => cell.Column);
        return mesh.ActiveCells().MinBy(cell => double.Hypot(cell.Row - row, cell.Column - column));
    }

    /// <summary>
    /// Spreads from the seeds without crossing the line, always from the lowest cell, until it has the
    /// deepest cell of one side. Returns whether that is the left; null if it reaches neither.
    /// </summary>
    private bool? FirstSideReached(LineEdge[] edges, IEnumerable<Cell> seeds)
    {
        HashSet<(Cell, Side)> barred = [.. edges.Select(edge => (edge.Cell, edge.Side))];
        Cell left = edges.Where(edge => edge.Meeting.IsFromLeft).Select(edge => edge.Cell).MinBy(Bed);
        Cell right = edges.Where(edge => !edge.Meeting.IsFromLeft).Select(edge => edge.Cell).MinBy(Bed);
        bool[] isQueued = new bool[mesh.CellCount];
        var queue = new PriorityQueue<Cell, (double Bed, int Turn)>();
        int turn = 0;
        foreach (var seed in seeds)
        {
            Enqueue(seed);
        }

        while (queue.TryDequeue(out var cell, out _))
        {
            if (cell == left || cell == right)
            {
                return cell == left;
            }

            foreach (var side in Cell.Sides.Where(side => !barred.Contains((cell, side))))
            {
                Enqueue(cell.Beyond(side));
            }
        }

        return null;

        void Enqueue(Cell cell)
        {
            if (mesh.IsActive(cell) && !isQueued[mesh.IndexOf(cell)])
            {
                isQueued[mesh.IndexOf(cell)] = true;
                queue.Enqueue(cell, (Bed(cell), turn++));
            }
        }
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

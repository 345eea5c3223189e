namespace Cche2d.Meshes.Barriers;

/// <summary>
/// The dikes and structures that close edges between active cells. A node on one would join its two sides,
/// so it is split: it holds no water, and each cell round it gives that quarter to its own corners.
/// </summary>
internal sealed class BarrierSet
{
    /// <summary>By node, 0 where it is split and 1 elsewhere.</summary>
    public readonly Field Whole;

    private readonly Geometry geometry;
    private readonly HashSet<nint> split;
    private readonly HashSet<(nint, nint)> closedEnds;
    private readonly Dictionary<nint, CutCell> cutCells;

    private BarrierSet(
        Geometry geometry,
        FieldPool pool,
        HashSet<nint> split,
        (Edges Family, nint Index)[] closed
    )
    {
        closedEnds = [.. closed.Select(edge => (edge.Index, edge.Index + edge.Family.Along))];
        this.geometry = geometry;
        this.split = split;
        SplitNodes = [.. split.Order()];
        Cells = [.. SplitNodes.SelectMany(CellsAt).Distinct().Order().Select(Cut)];
        cutCells = Cells.ToDictionary(cell => cell.Index);
        Whole = pool.Allocate();
        geometry.SetNodes(Whole, (row, column) => IsSplit(geometry.Layout.Index(row, column)) ? 0 : 1);
    }

    public nint[] SplitNodes { get; }

    public CutCell[] Cells { get; }

    /// <summary>Null if no node is split. </summary>
    /// <param name="closed">The edges between active cells that were closed.</param>
    public static BarrierSet? Find(Geometry geometry, FieldPool pool, (Edges Family, nint Index)[] closed)
    {
        var split = new SplitNodeSearch(geometry, closed).Find();
        return split.Count > 0 ? new BarrierSet(geometry, pool, split, closed) : null;
    }

    public bool IsSplit(nint node) => split.Contains(node);

    /// <summary>Whether a barrier runs between two neighbouring nodes.</summary>
    public bool IsClosed(nint first, nint second) =>
        closedEnds.Contains((Math.Min(first, second), Math.Max(first, second)));

    /// <summary>Null if the cell has all its corners.</summary>
    public CutCell? CutAt(nint cell) => cutCells.GetValueOrDefault(cell);

    /// <summary>Completes node totals that took a quarter of each cell's area times a value by cell.</summary>
    public void MoveQuarters(Region region, Field byCell, Field totals, double factor = 1)
    {
        foreach (var cell in Cells)
        {
            double whole = factor * geometry.CellArea.At(cell.Index) * byCell.At(cell.Index);
            foreach (nint node in cell.Own)
            {
                totals.At(node) += region.Holds(node) ? whole * (1.0 / cell.Own.Length - 0.25) : 0;
            }
        }
    }

    public void ClearSplitNodes(Field nodes)
    {
        foreach (nint node in SplitNodes)
        {
            nodes.At(node) = 0;
        }
    }

    /// <summary>
    /// What a split node shows of a field by node: the mean of the cells round it, weighted by their water.
    /// </summary>
    public double Shown(Field nodes, Field cellDepth, nint node)
    {
        nint below = node - geometry.Stride;
        double sum = 0;
        double volume = Tiny;
        foreach (nint cell in (ReadOnlySpan<nint>)[node, node - 1, below, below - 1])
        {
            double own = geometry.CellArea.At(cell) * cellDepth.At(cell);
            sum += own * (CutAt(cell)?.Mean(nodes) ?? 0);
            volume += own;
        }

        return sum / volume;
    }

    private IEnumerable<nint> CellsAt(nint node) => geometry.CellsAt(node).Where(geometry.IsActive);

    private CutCell Cut(nint cell)
    {
        nint[] corners = geometry.CornersOf(cell);
        int afterSplit = Enumerable
            .Range(0, 4)
            .First(n => IsSplit(corners[(n + 3) % 4]) && !IsSplit(corners[n]));
        var inTurn = Enumerable.Range(afterSplit, 4).Select(n => corners[n % 4]);
        return new CutCell(cell, corners, [.. inTurn.Where(node => !IsSplit(node))]);
    }
}

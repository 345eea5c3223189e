using Cche2d.Meshes.Barriers;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Meshes;

/// <summary>A mesh laid out in fields, with the bed that the flow sees.</summary>
internal sealed class Geometry
{
    public readonly Mesh Mesh;
    public readonly Layout Layout;
    public readonly nint Stride;
    public readonly Edges Xi;
    public readonly Edges Eta;
    public readonly NineNodeElement Element;

    /// <summary>Whether ξ runs along x, and η along y.</summary>
    public readonly bool IsAligned;

    /// <summary>m²; zero for inactive cells and for the ghost cells round the mesh.</summary>
    public readonly Metric CellArea;

    /// <summary>A node's control volume is a quarter of each active cell that touches it (m²).</summary>
    public readonly Field NodeArea;

    /// <summary>
    /// Levels inside the solver are measured from here, which keeps their digits in the mountains. It is
    /// a whole number between 0 and every bed level, so taking it off and adding it back is exact.
    /// </summary>
    public readonly double Datum;

    /// <summary>Above the datum (m).</summary>
    public readonly Field NodeBed;

    /// <summary>The mean of the cell's four nodes; or with a fine bed, its lowest layer (m).</summary>
    public readonly Field CellBed;

    /// <summary>Null without sub-grid terrain, as are the layers.</summary>
    public readonly FineBed? Fine;

    public readonly Layers? CellLayers;

    public Geometry(Mesh mesh, FieldPool pool, FineBed? fine = null)
    {
        Fine = fine;
        Mesh = mesh;
        Layout = pool.Layout;
        Stride = pool.Layout.Stride;
        IsAligned = mesh.IsAligned;
        Xi = new Edges(mesh, pool, crossedByXi: true);
        Eta = new Edges(mesh, pool, crossedByXi: false);
        Element = new NineNodeElement(mesh, pool);
        CellArea = pool.NewMetric();
        NodeArea = pool.Allocate();
        NodeBed = pool.Allocate();
        CellBed = pool.Allocate();
        for (int row = 0; row < mesh.Rows; row++)
        {
            for (int column = 0; column < mesh.Columns; column++)
            {
                nint k = Layout.Index(row, column);
                CellArea.Set(k, mesh.IsActive(row, column) ? Math.Abs(mesh.SignedArea(row, column)) : 0);
                double northCells = CellArea.At(k) + CellArea.At(k - 1);
                double southCells = CellArea.At(k - Stride) + CellArea.At(k - Stride - 1);
                NodeArea.At(k) = 0.25 * (northCells + southCells);
            }
        }

        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        for (int n = 0; n < mesh.NodeCount; n++)
        {
            if (mesh.IsUsed(n / mesh.Columns, n % mesh.Columns))
            {
                lowest = Math.Min(lowest, mesh.Bed[n]);
                highest = Math.Max(highest, mesh.Bed[n]);
            }
        }

        Datum = Math.Truncate(Math.Clamp(0, lowest, highest));
        SetBed(mesh.Bed);
        if (fine is not null)
        {
            CellLayers = new Layers(CellBed, pool);
            Xi.Layers = new Layers(Xi.Bed, pool);
            Eta.Layers = new Layers(Eta.Bed, pool);
            SetLayers(fine, CellLayers);
        }
    }

    /// <summary>Null unless dikes or structures split some node.</summary>
    public BarrierSet? Barriers { get; set; }

    public bool IsActive(nint cell) => CellArea.At(cell) > 0;

    /// <summary>The four cells round a node, active or not.</summary>
    public nint[] CellsAt(nint node) => [node, node - 1, node - Stride - 1, node - Stride];

    /// <summary>The share of a node's area that lies in one of those.</summary>
    public double ShareOfNode(nint cell, nint node) => 0.25 * CellArea.At(cell) / NodeArea.At(node);

    /// <summary>In turn, from the cell's first along its row.</summary>
    public nint[] CornersOf(nint cell) => [cell, cell + 1, cell + 1 + Stride, cell + Stride];

    /// <summary>The nodes that hold a cell's water, in equal shares.</summary>
    public nint[] OwnCorners(nint cell) => Barriers?.CutAt(cell)?.Own ?? CornersOf(cell);

    /// <summary>How high a mean depth stands above the bed of cell k (m).</summary>
    public double Height(nint k, double depth) => CellLayers?.Height(k, depth) ?? depth;

    /// <summary>The mean of h^power over cell k, under water that stands so high above its bed.</summary>
    public double Moment(nint k, double height, double power) =>
        CellLayers?.Moment(k, height, power) ?? Math.Pow(height, power);

    /// <summary>Takes checked bed levels by node, in row order.</summary>
    public void SetBed(ReadOnlySpan<double> bed)
    {
        for (int n = 0; n < bed.Length; n++)
        {
            nint k = Layout.Index(n / Mesh.Columns, n % Mesh.Columns);
            NodeBed.At(k) = double.IsFinite(bed[n]) ? bed[n] - Datum : 0;
        }

        SpreadBed();
    }

    /// <summary>Takes the bed from the nodes to the cells and edges.</summary>
    public void SpreadBed()
    {
        if (CellLayers is not null)
        {
            return;
        }
        for (int n = 0; n < Mesh.NodeCount; n++)
        {
            nint k = Layout.Index(n / Mesh.Columns, n % Mesh.Columns);
            CellBed.At(k) = CellArea.At(k) > 0 ? MeanOfCorners(NodeBed, k) : 0;
        }

        Xi.UpdateBed(NodeBed, CellBed);
        Eta.UpdateBed(NodeBed, CellBed);
    }

    /// <summary>Stores values by node, and 0 where no active cell uses them.</summary>
    public void SetNodes(Field field, Func<int, int, double> valueAt)
    {
        for (int n = 0; n < Mesh.NodeCount; n++)
        {
            var (row, column) = Math.DivRem(n, Mesh.Columns);
            field.At(Layout.Index(row, column)) = Mesh.IsUsed(row, column) ? valueAt(row, column) : 0;
        }
    }

    public IEnumerable<nint> ActiveCells()
    {
        nint end = Layout.Index(Layout.Rows, 0);
        for (nint k = 0; k < end; k++)
        {
            if (CellArea.At(k) > 0)
            {
                yield return k;
            }
        }
    }

    /// <summary>The bed that the mesh was made with, from the datum (m).</summary>
    public double FirstBed(int row, int column) => Mesh.Bed[row * Mesh.Columns + column] - Datum;

    /// <summary>The mean of a node field over the corners of cell k.</summary>
    public double MeanOfCorners(Field nodes, nint k) =>
        0.25 * ((nodes.At(k) + nodes.At(k + 1 + Stride)) + (nodes.At(k + 1) + nodes.At(k + Stride)));

    /// <summary>As <see cref="MeanOfCorners"/>, for a vector of cells.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide AtCells(Field nodes, nint k) =>
        0.25 * ((nodes[k] + nodes[k + 1 + Stride]) + (nodes[k + 1] + nodes[k + Stride]));

    /// <summary>A mask of the active cells that have all four corners to themselves.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide IsUncut(nint k) =>
        Barriers is { } barriers ? (CellArea[k] > 0) & (AtCells(barriers.Whole, k) > 0.9) : CellArea[k] > 0;

    /// <summary>The volume of a thickness by cell, to round-off (m³).</summary>
    public double OverCells(Field thickness) => Total(k => CellArea.At(k) * thickness.At(k));

    /// <summary>The same by node.</summary>
    public double OverNodes(Field thickness) => Total(k => NodeArea.At(k) * thickness.At(k));

    /// <summary>The water in the control volume of node k (m³), from depths by cell.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide NodeVolume(Field depth, nint k)
    {
        var area = CellArea;
        nint below = k - Stride;
        Wide northCells = area[k] * depth[k] + area[k - 1] * depth[k - 1];
        Wide southCells = area[below] * depth[below] + area[below - 1] * depth[below - 1];
        return 0.25 * (northCells + southCells);
    }

    /// <summary>The mean of a field by cell over the control volume of a node.</summary>
    public double AroundNode(Field cells, nint node) =>
        NodeVolume(cells, node)[0] / (NodeArea.At(node) + Tiny);

    /// <summary>What leaves cell k through its four edges.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Outflow(Field xi, Field eta, nint k) => (xi[k + 1] - xi[k]) + (eta[k + Stride] - eta[k]);

    private double Total(Func<nint, double> amountAt)
    {
        CompensatedSum total = default;
        nint end = Layout.Index(Layout.Rows, 0);
        for (nint k = 0; k < end; k++)
        {
            total += amountAt(k);
        }

        return total.Value;
    }

    private void SetLayers(FineBed fine, Layers layers)
    {
        var sections = new EdgeSections(fine, this);
        foreach (var cell in Mesh.ActiveCells())
        {
            sections.Set(cell);
            for (int layer = 0; layer < LayerFit.Layers; layer++)
            {
                var (level, share) = fine.Layer(cell, layer);
                layers.Set(Layout.Index(cell.Row, cell.Column), layer, level - Datum, share);
            }
        }
    }
}

using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Fields;

/// <summary>
/// The water surface at nodes, for output. It is the plane fitted to the wet cells round a node, so it
/// is exact for still water and for uniform flow, also at shores and boundaries. A film follows the bed and
/// is no plane, so there the depth is held to the range of the cells' own.
/// </summary>
internal sealed class NodeSurface(FlowFields flow, Field cellDepth)
{
    /// <summary>
    /// A cell with less than this share of the deepest one's depth, such as a film on a bank, counts little.
    /// </summary>
    private const double FullWeightDepth = 0.1;

    /// <summary>
    /// A node's depth may leave its cells' range by this share of it, where their levels scatter by as much
    /// as the depth; and by any amount where they are equal.
    /// </summary>
    private const double Overshoot = 0.5;

    private readonly Geometry geometry = flow.Geometry;

    /// <summary>By cell (m).</summary>
    public Field Depths => cellDepth;

    /// <summary>Zero where the node is dry.</summary>
    public double Depth(int row, int column)
    {
        var node = (row, column);
        ReadOnlySpan<(int Row, int Column)> around =
        [
            (row, column),
            (row - 1, column - 1),
            (row, column - 1),
            (row - 1, column),
        ];
        double deepest = 0;
        double shallowest = double.PositiveInfinity;
        foreach (var cell in around)
        {
            deepest = Math.Max(deepest, WetDepth(cell));
            shallowest = Math.Min(shallowest, IsActive(cell) ? WetDepth(cell) : shallowest);
        }

        if (deepest == 0)
        {
            return 0;
        }

        PlaneFit near = default;
        foreach (var cell in around)
        {
            Add(ref near, cell, node, deepest, flow.DryDepth);
        }

        // With fewer than four good cells, their neighbours further out help to find the slope.
        var wide = near.Weight < 3.99 ? WideFit(around, node, deepest, flow.DryDepth) : near;
        double depth = near.MeanValue - wide.Slope().Dot(near.MeanPlace);
        if (depth > deepest || depth < shallowest)
        {
            double scatter = WideFit(around, node, deepest, leastDepth: 0).Scatter;
            double slack = Overshoot * deepest / (scatter + Tiny);
            depth = Math.Clamp(depth, shallowest * (1 - slack), deepest * (1 + slack));
        }

        return depth > flow.DryDepth ? depth : 0;
    }

    /// <summary>Of the cells round a node and their neighbours, where deeper than the least depth.</summary>
    private PlaneFit WideFit(
        ReadOnlySpan<(int Row, int Column)> around,
        (int Row, int Column) node,
        double deepest,
        double leastDepth
    )
    {
        PlaneFit fit = default;
        foreach (var cell in around)
        {
            Add(ref fit, cell, node, deepest, leastDepth);
            int up = cell.Row == node.Row ? 1 : -1;
            int right = cell.Column == node.Column ? 1 : -1;
            ReadOnlySpan<(int, int)> beyond = [(cell.Row + up, cell.Column), (cell.Row, cell.Column + right)];
            foreach (var outer in beyond)
            {
                if (CellDepth(cell) > leastDepth && AreJoined(cell, outer))
                {
                    Add(ref fit, outer, node, deepest, leastDepth);
                }
            }
        }

        return fit;
    }

    private nint Index((int Row, int Column) cell) => geometry.Layout.Index(cell.Row, cell.Column);

    private bool IsActive((int Row, int Column) cell) => geometry.CellArea.At(Index(cell)) > 0;

    private double CellDepth((int Row, int Column) cell) => IsActive(cell) ? cellDepth.At(Index(cell)) : 0;

    private double WetDepth((int Row, int Column) cell) =>
        CellDepth(cell) > flow.DryDepth ? CellDepth(cell) : 0;

    private double CellLevel((int Row, int Column) cell) =>
        geometry.CellBed.At(Index(cell)) + CellDepth(cell);

    /// <summary>Whether water can pass between two cells that share an edge.</summary>
    private bool AreJoined((int Row, int Column) first, (int Row, int Column) second)
    {
        var edges = first.Row == second.Row ? geometry.Xi : geometry.Eta;
        nint k = Math.Max(Index(first), Index(second));
        double highest = Math.Max(CellLevel(first), CellLevel(second));
        return edges.Shape.At(k) > 0 && highest > edges.Bed.At(k);
    }

    private void Add(
        ref PlaneFit fit,
        (int Row, int Column) cell,
        (int Row, int Column) node,
        double deepest,
        double leastDepth
    )
    {
        double depth = CellDepth(cell);
        double share = Math.Min(depth / (FullWeightDepth * deepest), 1);
        if (depth > leastDepth)
        {
            var mesh = geometry.Mesh;
            Point offset = mesh.Centre(cell.Row, cell.Column) - mesh.Node(node.Row, node.Column);
            double bedRise = geometry.CellBed.At(Index(cell)) - geometry.NodeBed.At(Index(node));
            fit.Add(offset, depth + bedRise, share * share);
        }
    }
}

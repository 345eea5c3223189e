using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Fields;

/// <summary>
/// The water surface at nodes, for output. It is the plane fitted to the wet cells round a node, so it
/// is exact for still water and for uniform flow, also at shores and boundaries.
/// </summary>
internal sealed class NodeSurface(FlowFields flow, Field cellDepth)
{
    /// <summary>
    /// A cell with less than this share of the deepest one's depth, such as a film on a bank, counts little.
    /// </summary>
    private const double FullWeightDepth = 0.1;

    private readonly Geometry geometry = flow.Geometry;

    /// <summary>Zero where the node is dry.</summary>
    public double Depth(int row, int column)
    {
        ReadOnlySpan<(int Row, int Column)> around =
        [
            (row, column),
            (row - 1, column - 1),
            (row, column - 1),
            (row - 1, column),
        ];
        double deepest = 0;
        foreach (var cell in around)
        {
            deepest = Math.Max(deepest, CellDepth(cell));
        }

        if (deepest == 0)
        {
            return 0;
        }

        PlaneFit near = default;
        foreach (var cell in around)
        {
            Add(ref near, cell, (row, column), deepest);
        }

        // With fewer than four good cells, their neighbours further out help to find the slope.
        var wide = near;
        if (near.Weight < 3.99)
        {
            foreach (var cell in around)
            {
                int up = cell.Row == row ? 1 : -1;
                int right = cell.Column == column ? 1 : -1;
                ReadOnlySpan<(int, int)> beyond =
                [
                    (cell.Row + up, cell.Column),
                    (cell.Row, cell.Column + right),
                ];
                foreach (var outer in beyond)
                {
                    if (AreJoined(cell, outer))
                    {
                        Add(ref wide, outer, (row, column), deepest);
                    }
                }
            }
        }

        double depth = near.MeanValue - wide.Slope().Dot(near.MeanPlace);
        return depth > flow.DryDepth ? depth : 0;
    }

    private nint Index((int Row, int Column) cell) => geometry.Layout.Index(cell.Row, cell.Column);

    private double CellDepth((int Row, int Column) cell)
    {
        double depth = cellDepth.At(Index(cell));
        return depth > flow.DryDepth ? depth : 0;
    }

    private double CellLevel((int Row, int Column) cell) =>
        geometry.CellBed.At(Index(cell)) + CellDepth(cell);

    /// <summary>Whether two cells that share an edge hold one body of water.</summary>
    private bool AreJoined((int Row, int Column) first, (int Row, int Column) second)
    {
        var edges = first.Row == second.Row ? geometry.Xi : geometry.Eta;
        nint k = Math.Max(Index(first), Index(second));
        bool bothAreWet = CellDepth(first) > 0 && CellDepth(second) > 0;
        double highest = Math.Max(CellLevel(first), CellLevel(second));
        return bothAreWet && edges.Shape.At(k) > 0 && highest > edges.Bed.At(k);
    }

    private void Add(ref PlaneFit fit, (int Row, int Column) cell, (int Row, int Column) node, double deepest)
    {
        double depth = CellDepth(cell);
        double share = Math.Min(depth / (FullWeightDepth * deepest), 1);
        if (depth > 0)
        {
            var mesh = geometry.Mesh;
            Point offset = mesh.Centre(cell.Row, cell.Column) - mesh.Node(node.Row, node.Column);
            double bedRise = geometry.CellBed.At(Index(cell)) - geometry.NodeBed.At(Index(node));
            fit.Add(offset, depth + bedRise, share * share);
        }
    }
}

using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Settings;

/// <summary>The edges of a side of the mesh, from a first node to a last.</summary>
internal sealed class SidePlace : BoundaryPlace
{
    private static readonly string[] SideNames = ["west", "east", "south", "north"];

    private readonly Mesh mesh;
    private readonly Side side;
    private readonly int firstNode;
    private readonly int lastNode;
    private readonly RimMask mask;

    public SidePlace(Setting setting, Mesh mesh)
        : base(setting)
    {
        this.mesh = mesh;
        side = (Side)Array.IndexOf(SideNames, setting["side"].Choice(SideNames));
        int nodesOnSide = side is Side.West or Side.East ? mesh.Rows : mesh.Columns;
        (firstNode, lastNode) = ReadSpan(setting["span"], nodesOnSide);
        mask = new RimMask(mesh, CellAt, firstNode, lastNode);
    }

    public override string DefaultName => SideNames[(int)side];

    public int Nodes => lastNode - firstNode + 1;

    public override IEnumerable<(Cell Cell, Side Side)> Sides =>
        Enumerable
            .Range(firstNode, lastNode - firstNode)
            .Select(RimCell)
            .Where(mesh.IsActive)
            .Select(cell => (cell, side));

    private string MaskCause =>
        mask.LacksBed ? "the bed has no data there" : "the mesh's mask leaves those cells out";

    /// <summary>The index of the first node, which may be masked.</summary>
    public nint FirstNode(FlowFields flow) => BoundaryEdge.Of(flow, RimCell(firstNode), side).FirstNode;

    public override BoundaryEdge[] Edges(FlowFields flow)
    {
        BoundaryEdge[] edges = [.. Sides.Select(open => BoundaryEdge.Of(flow, open.Cell, side))];
        return edges.Length > 0 ? edges : throw TouchesNoCell();
    }

    public override IEnumerable<string> Warnings(string name, FineBed? fine)
    {
        double masked = mask.MaskedShare();
        if (masked > ChokedShare)
        {
            yield return $"The boundary '{name}' is choked: {100 * masked:F0} % of the river's section is masked "
                + $"at the {DefaultName} side, because {MaskCause}. All the flow must pass the rest. "
                + "End the mesh where the whole section is active; or, if this is meant, "
                + "give the boundary a span of only the open part.";
        }
    }

    protected override void CheckApartFrom(BoundaryPlace other)
    {
        if (other is not SidePlace stretch)
        {
            base.CheckApartFrom(other);
            return;
        }

        int first = Math.Max(firstNode, stretch.firstNode);
        int last = Math.Min(lastNode, stretch.lastNode);
        if (side == stretch.side && first < last)
        {
            throw Setting.Error(
                $"overlaps {stretch.Setting.Path} on the {DefaultName} side, from node {first} to node {last}"
            );
        }
    }

    private static (int First, int Last) ReadSpan(Setting span, int nodes)
    {
        if (span.IsEmpty)
        {
            return (0, nodes - 1);
        }

        string what = $"two node indices (first, last) with 0 ≤ first < last ≤ {nodes - 1}";
        if (!span.IsList || span.Numbers() is not [var first, var last])
        {
            throw span.Expected(what);
        }

        bool areWhole = double.IsInteger(first) && double.IsInteger(last);
        if (!areWhole || first < 0 || first >= last || last >= nodes)
        {
            throw span.Expected(what);
        }

        return ((int)first, (int)last);
    }

    private Cell RimCell(int place)
    {
        var (row, column) = CellAt(place, line: 0);
        return new Cell(row, column);
    }

    private (int Row, int Column) CellAt(int place, int line) =>
        side switch
        {
            Side.West => (place, line),
            Side.East => (place, mesh.Columns - 2 - line),
            Side.South => (line, place),
            _ => (mesh.Rows - 2 - line, place),
        };

    private InputException TouchesNoCell()
    {
        string advice = mask.FirstActiveLine() is { } line
            ? $"The first active cells lie {line} in from that side, so end the mesh there, or give a line on the map"
            : "No cell in line with it is active either, so check the side and the span";
        return Setting.Error(
            $"touches no active cell on the {DefaultName} side, from node {firstNode} to node {lastNode}, "
                + $"because {MaskCause}. {advice}"
        );
    }
}

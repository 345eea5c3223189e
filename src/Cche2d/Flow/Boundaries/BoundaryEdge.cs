using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>The sides of a mesh, named by index: west is column 0 and south is row 0.</summary>
internal enum Side
{
    West,
    East,
    South,
    North,
}

/// <summary>An edge on the rim of the mesh, between an active cell and a ghost cell.</summary>
/// <param name="Inwards">+1 if a positive flux enters the mesh, else −1.</param>
internal readonly record struct BoundaryEdge(EdgeFlow Family, nint Index, int Inwards)
{
    /// <summary>From a cell or node to the next one inwards.</summary>
    public nint Step => Inwards * Family.Edges.Across;

    public nint Cell => Inwards > 0 ? Index : Index - Family.Edges.Across;

    public nint Ghost => Cell - Step;

    public nint FirstNode => Index;

    public nint SecondNode => Index + Family.Edges.Along;

    /// <summary>Points inwards, and is as long as the edge.</summary>
    public Point Normal => Inwards * Family.Edges.Normal.At(Index);

    public double Length { get; } = Family.Edges.Normal.At(Index).Length;

    public double Bed => Family.Edges.Bed.At(Index);

    /// <summary>m³/s.</summary>
    public double Inflow
    {
        get => Inwards * Family.Flux.At(Index);
        set => Family.Flux.At(Index) = Inwards * value;
    }

    public double PastInflow
    {
        get => Inwards * Family.PastFlux.At(Index);
        set => Family.PastFlux.At(Index) = Inwards * value;
    }

    /// <summary>The edges of active cells between two nodes of a side.</summary>
    public static BoundaryEdge[] Along(FlowFields flow, Side side, int firstNode, int lastNode)
    {
        var edges = Enumerable.Range(firstNode, lastNode - firstNode).Select(n => At(flow, side, n));
        return [.. edges.Where(edge => flow.Geometry.CellArea.At(edge.Cell) > 0)];
    }

    /// <summary>The edge that starts at the nth node of a side.</summary>
    public static BoundaryEdge At(FlowFields flow, Side side, int n)
    {
        var layout = flow.Geometry.Layout;
        return side switch
        {
            Side.West => new BoundaryEdge(flow.Xi, layout.Index(n, 0), Inwards: 1),
            Side.East => new BoundaryEdge(flow.Xi, layout.Index(n, layout.Columns - 1), Inwards: -1),
            Side.South => new BoundaryEdge(flow.Eta, layout.Index(0, n), Inwards: 1),
            _ => new BoundaryEdge(flow.Eta, layout.Index(layout.Rows - 1, n), Inwards: -1),
        };
    }
}

using Cche2d.Meshes;

namespace Cche2d.Coupling;

/// <summary>
/// A grid of the BMI as nodes, edges and faces. Edges along rows come first, and faces run anticlockwise.
/// </summary>
internal sealed class GridTopology(Mesh mesh, int grid)
{
    private readonly (int Rows, int Columns) size = grid switch
    {
        (int)Grid.Nodes or (int)Grid.CellCentres => mesh.Shape((Location)grid),
        (int)Grid.Scalar => (1, 1),
        _ => throw new InputException(
            $"There is no grid {grid}: 0 is the nodes, 1 the cell centres and 2 a scalar."
        ),
    };

    public string Type => IsScalar ? "scalar" : "structured_quadrilateral";

    public int[] Shape => IsScalar ? [] : [size.Rows, size.Columns];

    public int Nodes => size.Rows * size.Columns;

    public int Edges => RowEdges + (size.Rows - 1) * size.Columns;

    public int Faces => (size.Rows - 1) * (size.Columns - 1);

    private bool IsScalar => grid == (int)Grid.Scalar;

    private int RowEdges => size.Rows * (size.Columns - 1);

    public double[] Coordinates(string axis)
    {
        if (IsScalar)
        {
            throw new InputException("A scalar has no coordinates.");
        }

        double[] values = new double[Nodes];
        mesh.Read(grid == (int)Grid.Nodes ? axis : $"cell_{axis}", values);
        return values;
    }

    public int[] EdgeNodes() =>
        [
            .. Enumerable.Range(0, RowEdges).Select(FirstNode).SelectMany(node => new[] { node, node + 1 }),
            .. Enumerable.Range(0, Edges - RowEdges).SelectMany(node => new[] { node, node + size.Columns }),
        ];

    public int[] FaceNodes() => ByFace(NodesOf, mirrored: [0, 3, 2, 1]);

    public int[] FaceEdges() => ByFace(EdgesOf, mirrored: [3, 2, 1, 0]);

    /// <summary>Of a face, or of an edge along a row.</summary>
    private int FirstNode(int face) => face + face / (size.Columns - 1);

    private int[] NodesOf(int face)
    {
        int node = FirstNode(face);
        return [node, node + 1, node + 1 + size.Columns, node + size.Columns];
    }

    private int[] EdgesOf(int face)
    {
        int westEdge = RowEdges + FirstNode(face);
        return [face, westEdge + 1, face + size.Columns - 1, westEdge];
    }

    /// <param name="mirrored">
    /// The order of a face's parts that is anticlockwise on a left-handed mesh.
    /// </param>
    private int[] ByFace(Func<int, int[]> partsOf, int[] mirrored)
    {
        int[] order = mesh.Handedness > 0 ? [0, 1, 2, 3] : mirrored;
        var faces = Enumerable.Range(0, Faces).Select(partsOf);
        return [.. faces.SelectMany(parts => order.Select(n => parts[n]))];
    }
}

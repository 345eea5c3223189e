using Cche2d.Meshes;

namespace Cche2d.Coupling;

/// <summary>A grid of the BMI as nodes, edges and faces. Edges along rows come first, and faces run anticlockwise.</summary>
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
        double[] values = IsScalar
            ? throw new InputException("A scalar has no coordinates.")
            : new double[Nodes];
        mesh.Read(grid == (int)Grid.Nodes ? axis : $"cell_{axis}", values);
        return values;
    }

    public int[] EdgeNodes() =>
        [
            .. Enumerable.Range(0, RowEdges).Select(FirstNode).SelectMany(node => new[] { node, node + 1 }),
            .. Enumerable.Range(0, Edges - RowEdges).SelectMany(node => new[] { node, node + size.Columns }),
        ];

    public int[] FaceNodes() =>
        ByFace((_, node) => [node, node + 1, node + 1 + size.Columns, node + size.Columns], [0, 3, 2, 1]);

    public int[] FaceEdges() =>
        ByFace(
            (face, node) => [face, RowEdges + node + 1, face + size.Columns - 1, RowEdges + node],
            [3, 2, 1, 0]
        );

    /// <summary>Of a face, or of an edge along a row.</summary>
    private int FirstNode(int face) => face + face / (size.Columns - 1);

    private int[] ByFace(Func<int, int, int[]> parts, int[] mirrored) =>
        [
            .. Enumerable
                .Range(0, Faces)
                .Select(face => parts(face, FirstNode(face)))
                .SelectMany(four => mesh.Handedness > 0 ? four : mirrored.Select(n => four[n])),
        ];
}

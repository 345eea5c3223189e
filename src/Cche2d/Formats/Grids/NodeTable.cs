using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>A table of i, j, x, y and bed, as iRIC writes too. i runs downstream, and so counts columns.</summary>
internal static class NodeTable
{
    public static MeshData Read(Table table)
    {
        int?[] named =
        [
            table.Find("i"),
            table.Find("j"),
            .. Enumerable.Range(0, 3).Select(axis => PointsFile.FindAxis(table, axis)),
        ];
        int[] columns =
            !table.HasHeader && table.Width == 5
                ? [0, 1, 2, 3, 4]
                :
                [
                    .. named.Select(
                        (column, n) =>
                            column
                            ?? throw table.File.Error(
                                $"a mesh table needs the columns i, j, x, y and bed, but has no {"i j x y bed".Split(' ')[n]}"
                            )
                    ),
                ];
        double[] i = Indices(table, columns[0]);
        double[] j = Indices(table, columns[1]);
        double[][] values = [.. columns[2..].Select(table.Lengths)];
        double[]? flags = table.Find("active") is { } flag ? table.Complete(flag, table.Numbers(flag)) : null;
        if (flags is null)
        {
            table.Complete(columns[2], values[0]);
            table.Complete(columns[3], values[1]);
            table.Present(columns[4], values[2]);
        }

        var mesh = MeshData.Blank(j.Max() + 1, i.Max() + 1);
        int[] rowOfNode = new int[mesh.X.Length];
        Array.Fill(rowOfNode, -1);
        for (int n = 0; n < i.Length; n++)
        {
            int node = (int)j[n] * mesh.Columns + (int)i[n];
            rowOfNode[node] =
                rowOfNode[node] < 0
                    ? n
                    : throw table.File.Error(
                        table.Rows[n].Line,
                        $"it repeats the i and j of line {table.Rows[rowOfNode[node]].Line + 1}"
                    );
            mesh.X[node] = values[0][n];
            mesh.Y[node] = values[1][n];
            mesh.Bed[node] = values[2][n];
        }

        if (i.Length < rowOfNode.Length && !table.Options.SkipsMissing)
        {
            var (row, column) = Math.DivRem(Array.IndexOf(rowOfNode, -1), mesh.Columns);
            throw table.File.Error(
                $"it lacks {rowOfNode.Length - i.Length} of its {mesh.Rows} × {mesh.Columns} nodes, first that at row {row}, column {column}. Give missing=\"skip\" to leave their cells out"
            );
        }

        return flags is null
            ? mesh.WithoutMissing()
            : mesh.Keep(
                (row, column) => rowOfNode[row * mesh.Columns + column] is >= 0 and var n && flags[n] != 0
            );
    }

    /// <summary>The column "active", which is there only if needed, is for the cell that starts at the node.</summary>
    public static void Write(TextWriter writer, MeshData mesh)
    {
        bool isMasked = mesh.Active?.Contains(false) == true;
        writer.WriteLine(isMasked ? "i,j,x,y,bed,active" : "i,j,x,y,bed");
        for (int node = 0; node < mesh.X.Length; node++)
        {
            var (row, column) = Math.DivRem(node, mesh.Columns);
            writer.WriteLine(
                $"{column},{row},{mesh.X[node]},{mesh.Y[node]},{mesh.Bed[node]}{(!isMasked ? "" : mesh.IsActive(row, column) ? ",1" : ",0")}"
            );
        }
    }

    /// <summary>Counted from the lowest.</summary>
    private static double[] Indices(Table table, int column)
    {
        double[] indices = table.Complete(
            column,
            [.. table.Numbers(column).Select(index => double.IsInteger(index) ? index : double.NaN)],
            ": an index is a whole number"
        );
        double lowest = indices.Min();
        return [.. indices.Select(index => index - lowest)];
    }
}

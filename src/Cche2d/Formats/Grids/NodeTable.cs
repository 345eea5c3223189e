using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>
/// A table of i, j, x, y and bed, as iRIC writes too. i runs downstream, and so counts columns.
/// </summary>
internal static class NodeTable
{
    private static readonly string[] ColumnNames = ["i", "j", "x", "y", "bed"];

    public static MeshData Read(Table table)
    {
        int[] columns = FindColumns(table);
        double[] i = Indices(table, columns[0]);
        double[] j = Indices(table, columns[1]);
        double[] x = table.Lengths(columns[2]);
        double[] y = table.Lengths(columns[3]);
        double[] bed = table.Lengths(columns[4]);
        double[]? flags = table.Find("active") is { } flag ? table.Complete(flag, table.Numbers(flag)) : null;
        if (flags is null)
        {
            table.Complete(columns[2], x);
            table.Complete(columns[3], y);
            table.Present(columns[4], bed);
        }

        var mesh = MeshData.Blank(rows: j.Max() + 1, columns: i.Max() + 1);
        int[] rowOfNode = new int[mesh.X.Length];
        Array.Fill(rowOfNode, -1);
        for (int n = 0; n < i.Length; n++)
        {
            int node = (int)j[n] * mesh.Columns + (int)i[n];
            if (rowOfNode[node] >= 0)
            {
                int firstLine = table.Rows[rowOfNode[node]].Line;
                throw table.File.Error(table.Rows[n].Line, $"it repeats the i and j of line {firstLine + 1}");
            }

            rowOfNode[node] = n;
            mesh.X[node] = x[n];
            mesh.Y[node] = y[n];
            mesh.Bed[node] = bed[n];
        }

        if (i.Length < rowOfNode.Length && !table.Options.SkipsMissing)
        {
            var (row, column) = Math.DivRem(Array.IndexOf(rowOfNode, -1), mesh.Columns);
            throw table.File.Error(
                $"it lacks {rowOfNode.Length - i.Length} of its {mesh.Rows} × {mesh.Columns} nodes, "
                    + $"first that at row {row}, column {column}. "
                    + "Give missing=\"skip\" to leave their cells out"
            );
        }

        return flags is null ? mesh.WithoutMissing() : mesh.Keep(IsFlagged);

        bool IsFlagged(int row, int column)
        {
            int tableRow = rowOfNode[row * mesh.Columns + column];
            return tableRow >= 0 && flags[tableRow] != 0;
        }
    }

    /// <summary>
    /// The column "active", which is there only if needed, is for the cell that starts at the node.
    /// </summary>
    public static void Write(TextWriter writer, MeshData mesh)
    {
        bool isMasked = mesh.Active?.Contains(false) == true;
        writer.WriteLine(isMasked ? "i,j,x,y,bed,active" : "i,j,x,y,bed");
        for (int node = 0; node < mesh.X.Length; node++)
        {
            var (row, column) = Math.DivRem(node, mesh.Columns);
            writer.Write($"{column},{row},{mesh.X[node]},{mesh.Y[node]},{mesh.Bed[node]}");
            if (isMasked)
            {
                writer.Write(mesh.IsActive(row, column) ? ",1" : ",0");
            }

            writer.WriteLine();
        }
    }

    /// <summary>In the order of <see cref="ColumnNames"/>.</summary>
    private static int[] FindColumns(Table table)
    {
        int?[] named =
        [
            table.Find("i"),
            table.Find("j"),
            .. Enumerable.Range(0, 3).Select(axis => PointsFile.FindAxis(table, axis)),
        ];
        if (!table.HasHeader && table.Width == ColumnNames.Length)
        {
            return [0, 1, 2, 3, 4];
        }

        int lacking = Array.IndexOf(named, null);
        if (lacking >= 0)
        {
            throw table.File.Error(
                $"a mesh table needs the columns i, j, x, y and bed, but has no {ColumnNames[lacking]}"
            );
        }

        return [.. named.Select(column => column!.Value)];
    }

    /// <summary>Counted from the lowest.</summary>
    private static double[] Indices(Table table, int column)
    {
        double[] numbers = table.Numbers(column);
        double[] indices = [.. numbers.Select(number => double.IsInteger(number) ? number : double.NaN)];
        table.Complete(column, indices, remedy: ": an index is a whole number");
        double lowest = indices.Min();
        return [.. indices.Select(index => index - lowest)];
    }
}

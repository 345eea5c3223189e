using Cche2d.Formats.Points;
using Cche2d.Formats.Tables;
using Cche2d.Meshes;

namespace Cche2d.Formats.Grids;

/// <summary>
/// A table of i, j, x, y and bed, as iRIC writes too. i runs downstream, and so counts columns.
/// </summary>
internal static class NodeTable
{
    private static readonly string[] Required = ["i", "j", "x", "y", "bed"];

    public static MeshData Read(Table table)
    {
        Column[] columns = FindColumns(table);
        double[] i = Indices(columns[0]);
        double[] j = Indices(columns[1]);
        var axes = new AxisColumns(columns[2], columns[3], columns[4], AxisColumns.Named(table).AreDegrees);
        var (x, y) = Coordinates.Places(table, axes, table.Options.XyUnit);
        double[] bed = Coordinates.Levels(table, axes);
        double[]? flags = table.Find("active") is { } flag ? flag.Complete(flag.Numbers()) : null;
        if (flags is null)
        {
            columns[2].Complete(x);
            columns[3].Complete(y);
            columns[4].Present(bed);
        }

        var mesh = MeshData.Blank(rows: j.Max() + 1, columns: i.Max() + 1);
        int[] rowOfNode = new int[mesh.X.Length];
        Array.Fill(rowOfNode, -1);
        for (int n = 0; n < i.Length; n++)
        {
            int node = (int)j[n] * mesh.Columns + (int)i[n];
            if (rowOfNode[node] >= 0)
            {
                string other = table.File.LineName(table.Lines[rowOfNode[node]]);
                throw table.Error(table.Lines[n], $"it repeats the i and j of {other}");
            }

            rowOfNode[node] = n;
            mesh.X[node] = x[n];
            mesh.Y[node] = y[n];
            mesh.Bed[node] = bed[n];
        }

        if (i.Length < rowOfNode.Length && !table.Options.SkipsMissing)
        {
            var (row, column) = Math.DivRem(Array.IndexOf(rowOfNode, -1), mesh.Columns);
            throw table.Error(
                $"it lacks {rowOfNode.Length - i.Length} of its {mesh.Rows} × {mesh.Columns} nodes, "
                    + $"first that at row {row}, column {column}. "
                    + "Give missing=\"skip\" to leave their cells out"
            );
        }

        double[]? obstacles = Obstacles(table);
        mesh = flags is null ? mesh.WithoutMissing() : mesh.Keep((row, column) => IsSet(flags, row, column));
        return obstacles is null ? mesh : mesh.Keep((row, column) => !IsSet(obstacles, row, column));

        bool IsSet(double[] byRow, int row, int column)
        {
            int tableRow = rowOfNode[row * mesh.Columns + column];
            return tableRow >= 0 && Math.Abs(byRow[tableRow]) > 0;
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

    /// <summary>
    /// iRIC flags the cell that starts at a node. The last row and column start none, and may be blank.
    /// </summary>
    private static double[]? Obstacles(Table table)
    {
        var byCell = table.Find("c obstacle", "obstacle");
        var others = table.Columns.Where(column => column != byCell && column.Name.Contains("obst"));
        if (
            byCell is null
            && others.FirstOrDefault(n => n.Numbers().Any(flag => Math.Abs(flag) > 0)) is { } other
        )
        {
            throw table.Error(
                $"only C_Obstacle makes cells inactive. Give {other} that name, or one without obstacles"
            );
        }

        var flags = byCell?.Numbers().Zip(table.Rows, (flag, row) => row[byCell] == "" ? 0 : flag);
        return byCell?.Complete([.. flags!]);
    }

    /// <summary>In the order of <see cref="Required"/>.</summary>
    private static Column[] FindColumns(Table table)
    {
        var axes = AxisColumns.Named(table);
        Column?[] named = [table.Find("i"), table.Find("j"), axes.X, axes.Y, axes.FindLevel(table)];
        return !table.HasHeader && table.Columns.Length == Required.Length
            ? table.Columns
            : [.. named.Zip(Required, (column, name) => column ?? throw Lacks(name))];

        InputException Lacks(string name) =>
            table.Error($"a mesh table needs the columns i, j, x, y and bed, but has no {name}");
    }

    /// <summary>Counted from the lowest.</summary>
    private static double[] Indices(Column column)
    {
        double[] indices = Array.ConvertAll(column.Numbers(), n => double.IsInteger(n) ? n : double.NaN);
        double lowest = column.Complete(indices, remedy: ": an index is a whole number").Min();
        return [.. indices.Select(index => index - lowest)];
    }
}

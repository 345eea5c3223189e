using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;

namespace Cche2d.Settings;

internal static class WallSettings
{
    public static WallCondition Read(Setting walls)
    {
        if (walls.IsEmpty)
        {
            return new WallCondition(Slip: 1, Roughness: 0);
        }

        if (walls.Kind("slip", "wall-law") == "slip")
        {
            walls.AllowKeys("type", "coefficient");
            double? slip = walls["coefficient"]
                .OptionalNumber("from 0 (no slip) to 1 (full slip)", share => share is >= 0 and <= 1);
            return new WallCondition(slip ?? 1, Roughness: 0);
        }

        walls.AllowKeys("type", "ks");
        double? roughness = walls["ks"]
            .OptionalNumber("a roughness height from 0 to 10 m", height => height is >= 0 and <= 10);
        return new WallCondition(Slip: null, roughness ?? 0);
    }

    /// <summary>
    /// Each dike is a list of nodes (row, column), joined along mesh lines. Gives the nodes that start each
    /// of its edges.
    /// </summary>
    public static IEnumerable<(int Row, int Column, bool AlongRow)> ReadDikes(Setting dikes, Mesh mesh)
    {
        foreach (var dike in dikes.IsEmpty ? [] : dikes.Items("a list of dikes"))
        {
            var items = dike.Items("a list of nodes (row, column)");
            var nodes = items.Select(node => ReadNode(node, mesh)).ToArray();
            if (nodes.Length < 2)
            {
                throw dike.Expected("at least two nodes (row, column)");
            }

            foreach (var (from, to) in nodes.Zip(nodes.Skip(1)))
            {
                if ((from.Row == to.Row) == (from.Column == to.Column))
                {
                    throw dike.Error(
                        "must run along a row or a column from each node to the next, "
                            + $"but goes from {from} to {to}"
                    );
                }

                bool alongRow = from.Row == to.Row;
                int firstRow = Math.Min(from.Row, to.Row);
                int firstColumn = Math.Min(from.Column, to.Column);
                int edges = Math.Abs(to.Row - from.Row) + Math.Abs(to.Column - from.Column);
                for (int n = 0; n < edges; n++)
                {
                    yield return alongRow
                        ? (firstRow, firstColumn + n, alongRow)
                        : (firstRow + n, firstColumn, alongRow);
                }
            }
        }
    }

    private static (int Row, int Column) ReadNode(Setting node, Mesh mesh)
    {
        double[] indices = node.IsList
            ? node.Numbers("a whole number from 0", n => double.IsInteger(n) && n >= 0)
            : [];
        if (indices is not [var row, var column] || row >= mesh.Rows || column >= mesh.Columns)
        {
            throw node.Expected($"a node (row, column) within the mesh's {mesh.Shape(Location.Nodes)}");
        }

        return ((int)row, (int)column);
    }
}

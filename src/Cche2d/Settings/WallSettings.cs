using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;

namespace Cche2d.Settings;

internal static class WallSettings
{
    public static WallCondition Read(Setting walls)
    {
        if (walls.IsEmpty)
        {
            return new(1, 0);
        }

        if (walls.Kind("slip", "wall-law") == "slip")
        {
            walls.AllowKeys("type", "coefficient");
            return new(
                walls["coefficient"]
                    .OptionalNumber("from 0 (no slip) to 1 (full slip)", slip => slip is >= 0 and <= 1) ?? 1,
                0
            );
        }

        walls.AllowKeys("type", "ks");
        return new(
            null,
            walls["ks"]
                .OptionalNumber("a roughness height from 0 to 10 m", height => height is >= 0 and <= 10) ?? 0
        );
    }

    /// <summary>Each dike is a list of nodes (row, column), joined along mesh lines. Gives the nodes that start each of its edges.</summary>
    public static IEnumerable<(int Row, int Column, bool AlongRow)> ReadDikes(Setting dikes, Mesh mesh)
    {
        foreach (var dike in dikes.IsEmpty ? [] : dikes.Items("a list of dikes"))
        {
            var nodes = dike.Items("a list of nodes (row, column)")
                .Select(node => ReadNode(node, mesh))
                .ToArray();
            if (nodes.Length < 2)
            {
                throw dike.Expected("at least two nodes (row, column)");
            }

            foreach (var (from, to) in nodes.Zip(nodes.Skip(1)))
            {
                if ((from.Row == to.Row) == (from.Column == to.Column))
                {
                    throw dike.Error(
                        $"must run along a row or a column from each node to the next, but goes from {from} to {to}"
                    );
                }

                for (int n = 0; n < Math.Abs(to.Row - from.Row) + Math.Abs(to.Column - from.Column); n++)
                {
                    yield return from.Row == to.Row
                        ? (from.Row, Math.Min(from.Column, to.Column) + n, true)
                        : (Math.Min(from.Row, to.Row) + n, from.Column, false);
                }
            }
        }
    }

    private static (int Row, int Column) ReadNode(Setting node, Mesh mesh) =>
        node.IsList
        && node.Numbers("a whole number from 0", n => double.IsInteger(n) && n >= 0) is [var row, var column]
        && row < mesh.Rows
        && column < mesh.Columns
            ? ((int)row, (int)column)
            : throw node.Expected($"a node (row, column) within the mesh's {mesh.Shape(Location.Nodes)}");
}

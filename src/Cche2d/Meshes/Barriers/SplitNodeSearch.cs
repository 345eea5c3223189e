namespace Cche2d.Meshes.Barriers;

/// <summary>
/// Finds the nodes at which closed edges part the cells round them. Where two barriers are only one cell
/// apart, that cell needs its corners, and they stay shared.
/// </summary>
internal sealed class SplitNodeSearch(Geometry geometry, IEnumerable<(Edges Family, nint Index)> closed)
{
    private readonly HashSet<(Edges Family, nint Index)> barriers = [.. closed];

    public HashSet<nint> Find()
    {
        var ends = barriers.SelectMany(edge => new[] { edge.Index, edge.Index + edge.Family.Along });
        HashSet<nint> split = [.. ends.Where(PartsCells)];
        int count;
        do
        {
            count = split.Count;
            var cells = split.SelectMany(geometry.CellsAt).Where(geometry.IsActive).Distinct();
            split.ExceptWith([.. cells.SelectMany(cell => NeededCorners(cell, split))]);
        } while (split.Count < count);

        return split;
    }

    /// <summary>Whether the active cells round a node fall into several groups.</summary>
    private bool PartsCells(nint node)
    {
        (Edges Family, nint Index)[] spokes =
        [
            (geometry.Xi, node),
            (geometry.Xi, node - geometry.Stride),
            (geometry.Eta, node),
            (geometry.Eta, node - 1),
        ];
        int cells = geometry.CellsAt(node).Count(geometry.IsActive);
        int joins = spokes.Count(edge => IsInner(edge.Family, edge.Index) && !barriers.Contains(edge));
        return cells - joins > 1;
    }

    private bool IsInner(Edges family, nint edge) =>
        geometry.IsActive(edge) && geometry.IsActive(edge - family.Across);

    /// <summary>
    /// A cell needs a node on each edge that is no barrier, and its own corners must adjoin each other.
    /// </summary>
    private IEnumerable<nint> NeededCorners(nint cell, HashSet<nint> split)
    {
        nint[] corners = geometry.CornersOf(cell);
        bool[] isSplit = [.. corners.Select(split.Contains)];
        if (isSplit[0] == isSplit[2] && isSplit[1] == isSplit[3])
        {
            return corners;
        }

        (Edges, nint)[] sides =
        [
            (geometry.Eta, cell),
            (geometry.Xi, cell + 1),
            (geometry.Eta, cell + geometry.Stride),
            (geometry.Xi, cell),
        ];
        return Enumerable
            .Range(0, 4)
            .Where(n => isSplit[n] && isSplit[(n + 1) % 4] && !barriers.Contains(sides[n]))
            .SelectMany(n => new[] { corners[n], corners[(n + 1) % 4] });
    }
}

namespace Cche2d.Meshes.Barriers;

/// <summary>
/// A cell with a corner on a barrier. Its water belongs in equal shares to its other corners, its own.
/// </summary>
/// <param name="Corners">All four, in turn from the cell's first along its row.</param>
/// <param name="Own">In the same turn, each next to the one before.</param>
internal sealed record CutCell(nint Index, nint[] Corners, nint[] Own)
{
    /// <summary>Of a field by node.</summary>
    public double Mean(Field nodes) => nodes.Mean(Own);

    public bool Owns(nint node) => Array.IndexOf(Own, node) >= 0;
}

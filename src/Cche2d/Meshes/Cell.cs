namespace Cche2d.Meshes;

/// <summary>The sides of a mesh or a cell, named by index: west is column 0 and south is row 0.</summary>
internal enum Side
{
    West,
    East,
    South,
    North,
}

/// <summary>A cell by its indices, which may lie beyond the mesh.</summary>
internal readonly record struct Cell(int Row, int Column)
{
    public static readonly Side[] Sides = [Side.West, Side.East, Side.South, Side.North];

    public Cell Beyond(Side side) =>
        side switch
        {
            Side.West => new Cell(Row, Column - 1),
            Side.East => new Cell(Row, Column + 1),
            Side.South => new Cell(Row - 1, Column),
            _ => new Cell(Row + 1, Column),
        };

    /// <summary>The cell that has this one beyond that side.</summary>
    public Cell Behind(Side side) => new(2 * Row - Beyond(side).Row, 2 * Column - Beyond(side).Column);
}

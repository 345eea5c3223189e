namespace Cche2d.Meshes;

/// <summary>Finds the cells near a place, without looking at the others.</summary>
internal sealed class CellTree
{
    private const int CellsPerLeaf = 16;

    private readonly BoxTree<Block> tree;

    /// <param name="rows">Of cells, as are the columns.</param>
    /// <param name="boxOf">Null for a cell that is of no interest.</param>
    public CellTree(int rows, int columns, Func<Cell, Extent?> boxOf)
    {
        tree = new BoxTree<Block>(new Block(Row: 0, Column: 0, rows, columns), Halve, Enclose);

        Extent? Enclose(Block block) =>
            block.Cells().Aggregate((Extent?)null, (box, cell) => Extent.Of(box, boxOf(cell)));
    }

    /// <summary>All cells of the small blocks whose boxes pass a test.</summary>
    public IEnumerable<Cell> Near(Func<Extent, bool> passes) =>
        tree.Leaves(passes).SelectMany(block => block.Cells());

    /// <summary>Across the longer side.</summary>
    private static (Block, Block)? Halve(Block block)
    {
        var (row, column, rows, columns) = block;
        if ((long)rows * columns <= CellsPerLeaf)
        {
            return null;
        }

        int half = Math.Max(rows, columns) / 2;
        return rows > columns
            ? (new Block(row, column, half, columns), new Block(row + half, column, rows - half, columns))
            : (new Block(row, column, rows, half), new Block(row, column + half, rows, columns - half));
    }

    private readonly record struct Block(int Row, int Column, int Rows, int Columns)
    {
        public IEnumerable<Cell> Cells()
        {
            for (int n = 0; n < Rows * Columns; n++)
            {
                yield return new Cell(Row + n / Columns, Column + n % Columns);
            }
        }
    }
}

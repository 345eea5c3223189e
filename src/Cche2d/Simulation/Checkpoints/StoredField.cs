namespace Cche2d.Simulation.Checkpoints;

/// <summary>
/// A field is stored from row −1 and column −1 on, which takes in the ghost cells and leaves out the padding.
/// </summary>
internal static class StoredField
{
    public static int Length(Layout layout) => (layout.Rows + 1) * (layout.Columns + 1);

    public static void Pack(Field field, Layout layout, Span<double> stored)
    {
        for (int row = 0; row <= layout.Rows; row++)
        {
            RowOf(field, layout, row).CopyTo(stored[(row * (layout.Columns + 1))..]);
        }
    }

    public static void Unpack(ReadOnlySpan<double> stored, Layout layout, Field field)
    {
        for (int row = 0; row <= layout.Rows; row++)
        {
            stored.Slice(row * (layout.Columns + 1), layout.Columns + 1).CopyTo(RowOf(field, layout, row));
        }
    }

    private static Span<double> RowOf(Field field, Layout layout, int row) =>
        field.Slice(layout.Index(row - 1, -1), layout.Columns + 1);
}

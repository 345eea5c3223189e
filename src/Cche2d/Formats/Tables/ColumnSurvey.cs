namespace Cche2d.Formats.Tables;

/// <summary>What one pass over all the rows shows of a table's columns.</summary>
internal sealed class ColumnSurvey
{
    private readonly List<Column> columns = [];
    private readonly HashSet<char> decimalMarks = [];
    private readonly Dictionary<int, (Row First, int Count)> widths = [];

    public ColumnSurvey(RowList rows)
    {
        foreach (var row in rows)
        {
            int width = row.Width;
            var (first, count) = widths.GetValueOrDefault(width, (row, 0));
            widths[width] = (first, count + 1);
            while (columns.Count < width)
            {
                columns.Add(new Column());
            }

            for (int n = 0; n < width; n++)
            {
                Add(columns[n], row, row[n]);
            }
        }
    }

    public int CommonestWidth => widths.MaxBy(width => width.Value.Count).Key;

    /// <summary>The first row of each width, from the top.</summary>
    public IEnumerable<Row> RowOfEachWidth =>
        widths.Values.Select(width => width.First).OrderBy(row => row.Line);

    /// <summary>The decimal mark of the numbers that show one for certain, if they all agree.</summary>
    public char? DecimalMark => decimalMarks.Count == 1 ? decimalMarks.Single() : null;

    public Column this[int column] => column < columns.Count ? columns[column] : new Column();

    private void Add(Column column, Row row, string cell)
    {
        if (cell.Length == 0)
        {
            return;
        }

        column.First ??= cell;
        if (cell != column.First)
        {
            column.FirstChange ??= row;
        }

        column.HoldsValues = column.HoldsValues || Row.IsValue(cell);
        if (NumberText.Mark(cell) is { } mark)
        {
            if (!decimalMarks.Contains(mark) && NumberText.IsNumber(cell))
            {
                decimalMarks.Add(mark);
            }
        }
        else if (column.FirstAmbiguous is null && NumberText.IsAmbiguous(cell))
        {
            column.FirstAmbiguous = row;
        }
    }

    internal sealed class Column
    {
        public bool HoldsValues { get; set; }

        /// <summary>Its first cell that is not empty.</summary>
        public string? First { get; set; }

        /// <summary>Null if all its cells that are not empty are the same.</summary>
        public Row? FirstChange { get; set; }

        /// <summary>The first row with a number such as 1,234.</summary>
        public Row? FirstAmbiguous { get; set; }
    }
}

namespace Cche2d.Formats.Tables;

/// <summary>The one reader of tables: columns by name, as text or as the numbers that are written.</summary>
internal sealed class Table
{
    private const int SampleSize = 100;

    private readonly TableLayout layout;
    private readonly ColumnTitle[] titles;

    public Table(string path, TableOptions options, List<string> warnings)
        : this(Workbook.OpenOrText(path, options), options, warnings) { }

    public Table(TextFile file, TableOptions options, List<string> warnings)
    {
        File = file;
        Options = options;
        Warnings = warnings;
        layout = new TableLayout(file, warnings);
        Notes = new TableNotes(layout.Notes, Header);
        Survey = new ColumnSurvey(Rows);
        int width = HasHeader ? Header.Length : Survey.CommonestWidth;
        titles = [.. Enumerable.Range(0, width).Select(n => ColumnTitle.Parse(HasHeader ? Header[n] : ""))];
        int stride = Math.Max(Rows.Count / SampleSize, 1);
        var sampled = Enumerable.Range(0, Rows.Count).Where(n => n < SampleSize || n % stride == 0);
        Sample = [.. sampled.Select(n => Rows[n])];
        CheckWidths();
    }

    public TextFile File { get; }

    public TableOptions Options { get; }

    public List<string> Warnings { get; }

    public TableNotes Notes { get; }

    public ColumnSurvey Survey { get; }

    public RowList Rows => layout.Rows;

    /// <summary>
    /// The first rows, and some from all along the table, by which a column's role is told.
    /// </summary>
    public Row[] Sample { get; }

    public string[] Header => layout.Header;

    public bool HasHeader => Header.Length > 0;

    public int Width => titles.Length;

    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    /// <summary>The columns that hold values, without any that only numbers the rows.</summary>
    public IEnumerable<int> ValueColumns =>
        Columns.Where(column => Survey[column].HoldsValues && !NumbersTheRows(column));

    public ColumnTitle Title(int column) => titles[column];

    public string Name(int column) => titles[column].Name;

    /// <summary>A column's title, or its number from 1 if it has no title of its own.</summary>
    public string Key(int column)
    {
        string title = Title(column).Text;
        return title.Length > 0 && Array.IndexOf(Header, title) == column ? title : $"{column + 1}";
    }

    /// <summary>The cells of the sample that are not empty.</summary>
    public string[] SampleOf(int column) => [.. Sample.Select(row => row[column]).Where(cell => cell != "")];

    public string Describe(int column) =>
        Title(column).Text.Length > 0 ? $"column {Names.Quote(Title(column).Text)}" : $"column {column + 1}";

    public string Describe(IEnumerable<int> columns) => string.Join(", ", columns.Take(12).Select(Describe));

    public void Warn(string doubt) => Warnings.Add($"{File.Name}: {doubt}.");

    public void Warn(int line, string doubt) => Warnings.Add($"{File.Place(line)}: {doubt}.");

    /// <summary>The column with the first of these names that any has.</summary>
    public int? Find(params string[] names) =>
        names
            .Select(name => Columns.FirstOrNull(column => Name(column) == name))
            .FirstOrDefault(found => found is not null);

    /// <summary>The column that the user named, or numbered from 1.</summary>
    public int Choose(string name)
    {
        int[] titled =
        [
            .. Columns.Where(n => Title(n).Text.Equals(name, StringComparison.OrdinalIgnoreCase)),
        ];
        int[] named =
            titled.Length > 0
                ? titled
                : [.. Columns.Where(n => Name(n) != "" && Name(n) == ColumnTitle.Plain(name))];
        if (named is [int first, ..])
        {
            if (named.Length > 1)
            {
                Warn(
                    $"{named.Length} columns are called {Names.Quote(name)}, and number {first + 1} is read"
                );
            }

            return first;
        }

        if (int.TryParse(name, out int number) && number >= 1 && number <= Width)
        {
            return number - 1;
        }

        if (!HasHeader)
        {
            throw File.Error(
                $"it has no header, so a column is a number from 1 to {Width}, not {Names.Quote(name)}"
            );
        }

        throw File.Error(Names.Unknown("column", name, Header).Message.TrimEnd('.'));
    }

    /// <summary>As written; NaN where a cell is no number.</summary>
    public double[] Numbers(int column)
    {
        // A sheet's numbers say nothing of those that were typed as text.
        char? certainMark = File.IsSheet ? null : Survey.DecimalMark;
        char usualMark = Options.DecimalMark ?? certainMark ?? GuessMark(column);
        return Rows.Map(row => Parse(row[column]));

        double Parse(string cell)
        {
            char mark = Options.DecimalMark ?? NumberText.Mark(cell) ?? usualMark;
            return NumberText.Parse(cell, mark) ?? double.NaN;
        }
    }

    private void CheckWidths()
    {
        foreach (var row in Survey.RowOfEachWidth)
        {
            // Without a header, only some rows may have a flag after their last value.
            bool hasFlags =
                !HasHeader
                && Survey[Width - 1].HoldsValues
                && !Survey[row.Width - 1].HoldsValues
                && !Survey[Width].HoldsValues;
            if (row.Width > Width && !hasFlags && !TextFile.IsComment(row[Width]))
            {
                bool mayBeDecimals =
                    layout.Delimiter == ','
                    && row.Cells.Skip(1).Any(cell => cell != "" && cell.All(char.IsAsciiDigit));
                string advice = mayBeDecimals
                    ? ". If commas are decimal marks, part the columns with semicolons"
                    : "";
                throw File.Error(
                    row.Line,
                    $"it has {row.Width} values, but the table has {Width} columns{advice}"
                );
            }

            if (
                layout.Delimiter == ' '
                && row.Width > 1
                && row.Width < Width
                && Survey[row.Width].HoldsValues
            )
            {
                Warn(
                    row.Line,
                    $"it has only {row.Width} of {Width} values, which are taken as the first ones"
                );
            }
        }
    }

    private bool NumbersTheRows(int column) =>
        HasHeader
        && column == 0
        && Width > 2
        && ColumnNames.RowNumber.Contains(Name(column))
        && Title(column).Unit == ""
        && NumberText.IsNumber(Sample[0][column]);

    /// <summary>
    /// No cell settles whether 1,234 is a thousand. The delimiter may, or three decimals throughout.
    /// </summary>
    private char GuessMark(int column)
    {
        if (Survey[column].FirstAmbiguous is not { } ambiguous)
        {
            return '.';
        }

        string cell = ambiguous[column];
        char mark = cell[^4];
        bool hasSemicolons = layout.Delimiter == ';';
        bool isUsual = mark == (hasSemicolons ? ',' : '.');
        bool isFixed = hasSemicolons && Rows.All(row => row[column].Contains(mark, StringComparison.Ordinal));
        if (isUsual || isFixed)
        {
            return mark;
        }

        throw File.Error(
            ambiguous.Line,
            $"in '{cell}' the '{mark}' may be a decimal mark or group thousands. "
                + "Give decimal=\".\" or decimal=\",\""
        );
    }
}

internal static class ColumnSearch
{
    public static int? FirstOrNull(this IEnumerable<int> columns, Func<int, bool> matches) =>
        columns.Where(matches).Select(column => (int?)column).FirstOrDefault();

    /// <summary>Null unless exactly one matches.</summary>
    public static int? OnlyOrNull(this IEnumerable<int> columns, Func<int, bool> matches) =>
        columns.Where(matches).ToArray() is [int only] ? only : null;
}

namespace Cche2d.Formats.Tables;

/// <summary>The one reader of tables. Rows are cut into cells on demand, and so take no memory.</summary>
internal sealed class Table
{
    private const int SampleSize = 100;

    private readonly Records records;

    public Table(string path, TableOptions options, List<string> warnings)
        : this(Workbook.OpenOrText(path, options), options, warnings) { }

    public Table(TextFile file, TableOptions options, List<string> warnings)
    {
        Options = options;
        Warnings = warnings;
        records = new Records(file, options, warnings);
        var layout = new TableLayout(records);
        Lines = layout.Lines;
        Header = layout.Header;
        Notes = new TableNotes(layout.Notes, Header);
        int stride = Math.Max(Lines.Count / SampleSize, 1);
        Sample = [.. Lines.Where((_, n) => n < SampleSize || n % stride == 0).Select(records.Cut)];
        int commonest = Sample.CountBy(row => row.Width).MaxBy(width => width.Value).Key;
        var titles = HasHeader ? Header : Enumerable.Repeat("", commonest);
        Columns = [.. titles.Select((title, n) => new Column(this, n, title))];
        Survey();

        // A delimiter that ends every line makes no column.
        Columns = Columns[
            ..(Array.FindLastIndex(Columns, n => n.Title.Text != "" || n.First is not null) + 1)
        ];
        ValueColumns = [.. Columns.Where(column => column.HoldsValues && !NumbersTheRows(column))];
    }

    public TextFile File => records.File;

    public char Delimiter => records.Delimiter;

    public TableOptions Options { get; }

    public List<string> Warnings { get; }

    public TableNotes Notes { get; }

    /// <summary>The line of each row.</summary>
    public List<int> Lines { get; }

    public IEnumerable<Row> Rows => Lines.Select(records.Cut);

    /// <summary>The first rows, and some from all along the table, which tell a column's role.</summary>
    public Row[] Sample { get; }

    public string[] Header { get; }

    public bool HasHeader => Header.Length > 0;

    public Column[] Columns { get; }

    /// <summary>The columns that hold values, without any that only numbers the rows.</summary>
    public Column[] ValueColumns { get; }

    /// <summary>Those of the numbers that show one for certain.</summary>
    public HashSet<char> DecimalMarks { get; } = [];

    public Row this[int row] => records.Cut(Lines[row]);

    public T[] Map<T>(Func<Row, T> read)
    {
        var results = new T[Lines.Count];
        for (int n = 0; n < results.Length; n++)
        {
            results[n] = read(this[n]);
        }

        return results;
    }

    public InputException Error(string problem) => File.Error(problem);

    public InputException Error(int line, string problem) => File.Error(line, problem);

    public void Warn(string doubt) => Warnings.Add($"{File.Name}: {doubt}.");

    public void Warn(int line, string doubt) => records.Warn(line, doubt);

    /// <summary>The column with the first of these names that any has.</summary>
    public Column? Find(params string[] names) =>
        names.SelectMany(name => Columns.Where(column => column.Name == name)).FirstOrDefault();

    /// <summary>The column that the user named, or numbered from 1; null if none was given.</summary>
    public Column? Choose(string? name)
    {
        if (name is null)
        {
            return null;
        }

        var titled = Columns.Where(column =>
            column.Title.Text.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        var alike = Columns.Where(column => column.Name != "" && column.Name == ColumnTitle.Plain(name));
        Column[] named = [.. titled.Any() ? titled : alike];
        if (named.Length > 1)
        {
            string numbers = string.Join(" or ", named.Select(column => column.Index + 1));
            throw Error($"several columns are called {Names.Quote(name)}. Give the number of one: {numbers}");
        }

        var numbered = int.TryParse(name, out int number) ? Columns.ElementAtOrDefault(number - 1) : null;
        string problem = HasHeader
            ? Names.Unknown("column", name, Header).Message.TrimEnd('.')
            : $"it has no header, so a column is a number from 1 to {Columns.Length}, not {Names.Quote(name)}";
        return named.FirstOrDefault() ?? numbered ?? throw Error(problem);
    }

    /// <summary>Shows every row to the columns, and checks its width.</summary>
    private void Survey()
    {
        int width = Columns.Length;

        // Without a header, only some rows may have a flag after their last value.
        bool allowsFlags = !HasHeader && Columns[^1].Sample.Any(Row.IsValue);
        foreach (var row in Rows)
        {
            string[] extra = row.Width > width && !TextFile.IsComment(row[width]) ? row.Cells[width..] : [];
            if (extra.Length > 0 && (!allowsFlags || extra.Any(Row.IsValue)))
            {
                string advice =
                    Delimiter == ',' ? ". If commas are decimal marks, part it with semicolons" : "";
                throw Error(row.Line, $"it has {row.Width} values for {width} columns{advice}");
            }

            Array.ForEach(Columns, column => column.Survey(row));
        }

        if (Delimiter == ' ' && Rows.FirstOrDefault(LacksValue) is { } first)
        {
            string fault = $"it has only {first.Width} of {width} values, and spaces do not show which";
            if (!Options.SkipsMissing)
            {
                throw Error(first.Line, $"{fault}. Mend it, or give missing=\"skip\" to leave such rows out");
            }

            Warn(
                first.Line,
                $"{fault}. {Lines.RemoveAll(line => LacksValue(records.Cut(line)))} such rows are left out"
            );
        }

        bool LacksValue(Row row) => row.Width > 1 && row.Width < width && Columns[row.Width].HoldsValues;
    }

    private bool NumbersTheRows(Column column) =>
        HasHeader
        && Columns.Length > 2
        && column is { Index: 0, Title.Unit: "" }
        && column.IsCalled(ColumnNames.RowNumber)
        && NumberText.IsNumber(Sample[0][column]);
}

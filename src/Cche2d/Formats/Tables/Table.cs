namespace Cche2d.Formats.Tables;

/// <summary>The one reader of tables: columns by name, as numbers in SI units.</summary>
internal sealed class Table
{
    private readonly TableLayout layout;
    private readonly (string Name, string Unit)[] columns;
    private readonly char? decimalMark;

    public Table(string path, TableOptions options, List<string> warnings)
    {
        File = new TextFile(path);
        Options = options;
        Warnings = warnings;
        layout = new TableLayout(File);
        int width = HasHeader ? layout.Header.Length : CommonestWidth();
        columns = [.. Enumerable.Range(0, width).Select(n => Units.Split(Title(n)))];
        RefuseWideRows();
        decimalMark = options.DecimalMark ?? CertainMark();
        if (layout.Footer is [var footer, ..])
        {
            string text = Names.Quote(File.Lines[footer.Line]);
            warnings.Add(
                $"{File.Place(footer.Line)}: the table ends before this line, which is left out: {text}."
            );
        }
    }

    public TextFile File { get; }

    public TableOptions Options { get; }

    public List<string> Warnings { get; }

    public Row[] Rows => layout.Rows;

    public int Width => columns.Length;

    public bool HasHeader => layout.Header.Length > 0;

    /// <summary>The columns that hold values, without any that only numbers the rows.</summary>
    public IEnumerable<int> ValueColumns =>
        Enumerable.Range(0, Width).Where(column => HoldsValues(column) && !NumbersTheRows(column));

    /// <summary>As the header has it.</summary>
    public string Title(int column) => column < layout.Header.Length ? layout.Header[column] : "";

    /// <summary>In lower case, without its unit.</summary>
    public string Name(int column) => columns[column].Name;

    public string UnitText(int column) => columns[column].Unit;

    public string Describe(int column) =>
        Title(column).Length > 0 ? $"column {Names.Quote(Title(column))}" : $"column {column + 1}";

    /// <summary>The column with the first of these names that any has.</summary>
    public int? Find(params string[] names)
    {
        foreach (string name in names)
        {
            int found = Array.FindIndex(columns, column => column.Name == name);
            if (found >= 0)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>The column that the user named, or numbered from 1.</summary>
    public int Choose(string name)
    {
        int titled = Array.FindIndex(layout.Header, title =>
            title.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        if (titled >= 0)
        {
            return titled;
        }

        if (Find(name.ToLowerInvariant()) is { } named)
        {
            return named;
        }

        if (int.TryParse(name, out int number) && number >= 1 && number <= Width)
        {
            return number - 1;
        }

        throw File.Error(Names.Unknown("column", name, layout.Header).Message.TrimEnd('.'));
    }

    /// <summary>As written; NaN where a cell is no number.</summary>
    public double[] Numbers(int column)
    {
        char usualMark = decimalMark ?? GuessMark(column);
        return [.. Rows.Select(row => Parse(row[column]))];

        double Parse(string cell)
        {
            char mark = Options.DecimalMark ?? NumberText.Mark(cell) ?? usualMark;
            return NumberText.Parse(cell, mark) ?? double.NaN;
        }
    }

    /// <summary>In SI units; NaN where a value is missing.</summary>
    /// <param name="fits">The quantities that the column may hold.</param>
    /// <param name="given">The unit that the user gave, under the name <paramref name="argument"/>.</param>
    public double[] Values(int column, Func<Quantity, bool> fits, string? given, string argument = "unit")
    {
        string text = given ?? UnitText(column);
        var unit = Units.Find(text);
        bool isBracketed = Title(column).AsSpan().ContainsAny('(', '[');
        bool isUnitless = text is "" or "-" or "1";
        bool suits = unit is not null && fits(unit.Quantity);

        // A name such as "Q_min" ends in what only looks like a unit of time.
        bool isPartOfName = given is null && !isBracketed && unit?.Quantity == Quantity.Time;
        if (!isUnitless && !suits && !isPartOfName)
        {
            throw File.Error(
                $"the unit {Names.Quote(text)} of {Describe(column)} is not known, or does not suit it. "
                    + $"Give {argument}=, or {argument}=\"1\" to take the values as they are"
            );
        }

        if (text == "" && UnitMentionedAbove(fits) is { } mention)
        {
            Warnings.Add(
                $"{File.Path} mentions '{mention}', but not as the unit of {Describe(column)}, "
                    + $"which is read as SI. Give {argument}= to settle it."
            );
        }

        double factor = suits ? unit!.Factor : 1;
        return [.. Numbers(column).Select(value => NumberText.IsNoData(value) ? double.NaN : factor * value)];
    }

    public double[] Lengths(int column) =>
        Values(column, quantity => quantity == Quantity.Length, Options.Unit);

    /// <summary>Refuses a missing value.</summary>
    public double[] Complete(int column, double[] values, string remedy = "")
    {
        int missing = Array.FindIndex(values, double.IsNaN);
        if (missing < 0)
        {
            return values;
        }

        string cell = Rows[missing][column];
        string content = cell.Length == 0 ? "no value" : $"{Names.Quote(cell)}, which is no usable value";
        throw File.Error(Rows[missing].Line, $"{Describe(column)} has {content}{remedy}");
    }

    /// <summary>The rows to keep of a column that may lack values.</summary>
    public int[] Present(int column, double[] values)
    {
        int[] kept = [.. Enumerable.Range(0, values.Length).Where(n => !double.IsNaN(values[n]))];
        if (!Options.SkipsMissing || kept.Length == 0)
        {
            Complete(column, values, ". Mend it, or give missing=\"skip\" to leave such rows out");
        }
        else if (kept.Length < values.Length)
        {
            string place = File.Place(Rows[Array.FindIndex(values, double.IsNaN)].Line);
            int leftOut = values.Length - kept.Length;
            Warnings.Add($"{place}: {Describe(column)} has no value. {leftOut} such rows are left out.");
        }

        return kept;
    }

    private int CommonestWidth() => Rows.CountBy(row => row.Width).MaxBy(count => count.Value).Key;

    private void RefuseWideRows()
    {
        foreach (var row in Rows)
        {
            if (row.Width > Width && !TextFile.IsComment(row[Width]))
            {
                throw File.Error(
                    row.Line,
                    $"it has {row.Width} values, but the table has {Width} columns. "
                        + "If commas are decimal marks, part the columns with semicolons"
                );
            }
        }
    }

    private bool HoldsValues(int column) => Rows.Any(row => TableLayout.IsValue(row[column]));

    private bool NumbersTheRows(int column) =>
        HasHeader
        && column == 0
        && Width > 2
        && Name(column) is "" or "unnamed: 0" or "index" or "id" or "no" or "no." or "nr" or "#"
        && NumberText.IsNumber(Rows[0][column]);

    private string? UnitMentionedAbove(Func<Quantity, bool> fits)
    {
        var above = File.Lines.Take(Rows[0].Line);
        return above.Select(line => Units.Mention(line, fits)).FirstOrDefault(word => word is not null);
    }

    /// <summary>The decimal mark of the numbers that show one for certain, if they all agree.</summary>
    private char? CertainMark()
    {
        HashSet<char> marks = [];
        foreach (string cell in Rows.SelectMany(row => row.Cells))
        {
            if (NumberText.Mark(cell) is { } mark && NumberText.IsNumber(cell))
            {
                marks.Add(mark);
            }
        }

        return marks.Count == 1 ? marks.Single() : null;
    }

    /// <summary>
    /// No cell settles whether 1,234 is a thousand. The delimiter may, or three decimals throughout.
    /// </summary>
    private char GuessMark(int column)
    {
        int ambiguous = Array.FindIndex(Rows, row => NumberText.IsAmbiguous(row[column]));
        if (ambiguous < 0)
        {
            return '.';
        }

        string cell = Rows[ambiguous][column];
        char mark = cell[^4];
        bool hasSemicolons = layout.Delimiter == ';';
        bool isUsual = mark == (hasSemicolons ? ',' : '.');
        bool isFixed = hasSemicolons && Rows.All(row => row[column].Contains(mark, StringComparison.Ordinal));
        if (isUsual || isFixed)
        {
            return mark;
        }

        throw File.Error(
            Rows[ambiguous].Line,
            $"in '{cell}' the '{mark}' may be a decimal mark or group thousands. "
                + "Give decimal=\".\" or decimal=\",\""
        );
    }
}

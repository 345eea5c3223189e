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
        int width =
            layout.Header.Length > 0
                ? layout.Header.Length
                : Rows.CountBy(row => row.Width).MaxBy(count => count.Value).Key;
        columns = [.. Enumerable.Range(0, width).Select(n => Units.Split(Title(n)))];
        foreach (var row in Rows.Where(row => row.Width > width && !TextFile.IsComment(row[width])).Take(1))
        {
            throw File.Error(
                row.Line,
                $"it has {row.Width} values, but the table has {width} columns. If commas are decimal marks, part the columns with semicolons"
            );
        }

        char[] marks =
        [
            .. Rows.SelectMany(row => row.Cells)
                .Where(cell => NumberText.Mark(cell) is not null && NumberText.IsNumber(cell))
                .Select(cell => NumberText.Mark(cell)!.Value)
                .Distinct(),
        ];
        decimalMark = options.DecimalMark ?? (marks is [var only] ? only : null);
        if (layout.Footer is [var footer, ..])
        {
            warnings.Add(
                $"{File.Place(footer.Line)}: the table ends before this line, which is left out: {Names.Quote(File.Lines[footer.Line])}."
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
        Enumerable
            .Range(0, Width)
            .Where(n =>
                Rows.Any(row => TableLayout.IsValue(row[n]))
                && !(
                    HasHeader
                    && n == 0
                    && Width > 2
                    && Name(n) is "" or "unnamed: 0" or "index" or "id" or "no" or "no." or "nr" or "#"
                    && NumberText.IsNumber(Rows[0][n])
                )
            );

    /// <summary>As the header has it.</summary>
    public string Title(int column) => column < layout.Header.Length ? layout.Header[column] : "";

    /// <summary>In lower case, without its unit.</summary>
    public string Name(int column) => columns[column].Name;

    public string UnitText(int column) => columns[column].Unit;

    public string Describe(int column) =>
        Title(column).Length > 0 ? $"column {Names.Quote(Title(column))}" : $"column {column + 1}";

    /// <summary>The column with the first of these names that any has.</summary>
    public int? Find(params string[] names) =>
        names
            .Select(name => Array.FindIndex(columns, column => column.Name == name))
            .Where(n => n >= 0)
            .Cast<int?>()
            .FirstOrDefault();

    /// <summary>The column that the user named, or numbered from 1.</summary>
    public int Choose(string name) =>
        Array.FindIndex(layout.Header, title => title.Equals(name, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var exact
            ? exact
            : Find(name.ToLowerInvariant())
                ?? (
                    int.TryParse(name, out int number) && number >= 1 && number <= Width
                        ? number - 1
                        : throw File.Error(Names.Unknown("column", name, layout.Header).Message.TrimEnd('.'))
                );

    /// <summary>As written; NaN where a cell is no number.</summary>
    public double[] Numbers(int column)
    {
        char mark = decimalMark ?? GuessMark(column);
        return
        [
            .. Rows.Select(row =>
                NumberText.Parse(row[column], Options.DecimalMark ?? NumberText.Mark(row[column]) ?? mark)
                ?? double.NaN
            ),
        ];
    }

    /// <summary>In SI units; NaN where a value is missing.</summary>
    /// <param name="fits">The quantities that the column may hold.</param>
    /// <param name="given">The unit that the user gave, under the name <paramref name="argument"/>.</param>
    public double[] Values(int column, Func<Quantity, bool> fits, string? given, string argument = "unit")
    {
        string text = given ?? UnitText(column);
        var unit = Units.Find(text);
        bool isBracketed = Title(column).AsSpan().ContainsAny('(', '[');
        if (
            text is not ("" or "-" or "1")
            && (unit is null || !fits(unit.Quantity))
            && (given is not null || isBracketed || unit?.Quantity != Quantity.Time)
        )
        {
            throw File.Error(
                $"the unit {Names.Quote(text)} of {Describe(column)} is not known, or does not suit it. Give {argument}=, or {argument}=\"1\" to take the values as they are"
            );
        }

        if (
            text == ""
            && File
                .Lines.Take(Rows[0].Line)
                .Select(line => Units.Mention(line, fits))
                .FirstOrDefault(word => word is not null)
                is { } mention
        )
        {
            Warnings.Add(
                $"{File.Path} mentions '{mention}', but not as the unit of {Describe(column)}, which is read as SI. Give {argument}= to settle it."
            );
        }

        double factor = unit is not null && fits(unit.Quantity) ? unit.Factor : 1;
        return [.. Numbers(column).Select(value => NumberText.IsNoData(value) ? double.NaN : factor * value)];
    }

    public double[] Lengths(int column) =>
        Values(column, quantity => quantity == Quantity.Length, Options.Unit);

    /// <summary>Refuses a missing value.</summary>
    public double[] Complete(int column, double[] values, string remedy = "") =>
        Array.FindIndex(values, double.IsNaN) is >= 0 and var n
            ? throw File.Error(
                Rows[n].Line,
                $"{Describe(column)} has {(Rows[n][column].Length == 0 ? "no value" : $"{Names.Quote(Rows[n][column])}, which is no usable value")}{remedy}"
            )
            : values;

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
            Warnings.Add(
                $"{File.Place(Rows[Array.FindIndex(values, double.IsNaN)].Line)}: {Describe(column)} has no value. {values.Length - kept.Length} such rows are left out."
            );
        }

        return kept;
    }

    /// <summary>No cell settles whether 1,234 is a thousand. The delimiter may, or three decimals throughout.</summary>
    private char GuessMark(int column)
    {
        foreach (var row in Rows.Where(row => NumberText.IsAmbiguous(row[column])).Take(1))
        {
            char mark = row[column][^4];
            bool isUsual = mark == (layout.Delimiter == ';' ? ',' : '.');
            bool isFixed =
                layout.Delimiter == ';'
                && Rows.All(other => other[column].Contains(mark, StringComparison.Ordinal));
            return isUsual || isFixed
                ? mark
                : throw File.Error(
                    row.Line,
                    $"in '{row[column]}' the '{mark}' may be a decimal mark or group thousands. Give decimal=\".\" or decimal=\",\""
                );
        }

        return '.';
    }
}

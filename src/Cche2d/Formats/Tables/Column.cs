namespace Cche2d.Formats.Tables;

/// <summary>A column of a table, as text or as the numbers that are written.</summary>
internal sealed class Column(Table table, int index, string title)
{
    public Table Table => table;

    /// <summary>Counted from 0.</summary>
    public int Index => index;

    public Column? Next => table.Columns.ElementAtOrDefault(index + 1);

    public ColumnTitle Title { get; } = ColumnTitle.Parse(title);

    public string Name => Title.Name;

    /// <summary>Its title, or its number from 1 if it has no title of its own.</summary>
    public string Key =>
        title != "" && Array.IndexOf(table.Header, title) == index
            ? table.File.Intact(title)
            : $"{index + 1}";

    /// <summary>The cells of the table's sample that are not empty.</summary>
    public string[] Sample { get; } = [.. table.Sample.Select(row => row[index]).Where(cell => cell != "")];

    public bool HoldsValues { get; private set; }

    /// <summary>Its first cell that is not empty.</summary>
    public string? First { get; private set; }

    /// <summary>Null if all its cells that are not empty are the same.</summary>
    public Row? FirstChange { get; private set; }

    public bool Varies => FirstChange is not null;

    /// <summary>Whether it describes the values beside it, and holds none itself.</summary>
    public bool IsRemark => ColumnNames.IsRemark(Name);

    public static string Describe(IEnumerable<Column> columns) => string.Join(", ", columns.Take(12));

    /// <summary>As messages name it.</summary>
    public override string ToString() => $"column {(title == "" ? $"{index + 1}" : Names.Quote(title))}";

    public bool IsCalled(string[] names) => names.Contains(Name);

    public bool HasWord(string[] words) => Title.Words.Any(words.Contains);

    public InputException Error(Row row, string fault) =>
        table.Error(row.Line, $"{this} has {Names.Quote(row[index])}, which {fault}");

    /// <summary>Takes note of its cell in the next row.</summary>
    public void Survey(Row row)
    {
        if (row[index] is [_, ..] cell)
        {
            First ??= cell;
            FirstChange ??= cell.Equals(First, StringComparison.OrdinalIgnoreCase) ? null : row;
            HoldsValues = HoldsValues || Row.IsValue(cell);
            char? mark = NumberText.Mark(cell);
            if (mark is not null && !table.DecimalMarks.Contains(mark.Value) && NumberText.IsNumber(cell))
            {
                table.DecimalMarks.Add(mark.Value);
            }
        }
    }

    public string[] Texts() => table.Map(row => table.File.Intact(row[index]));

    /// <summary>As written; NaN where a cell is no number.</summary>
    public double[] Numbers()
    {
        // A sheet's numbers say nothing of those that were typed as text.
        bool isCertain = table.DecimalMarks.Count == 1 && !table.File.IsSheet;
        char? given = table.Options.DecimalMark;
        char usual = given ?? (isCertain ? table.DecimalMarks.Single() : GuessMark());
        return table.Map(row => Parse(row[index]));

        double Parse(string cell) =>
            NumberText.Parse(cell, given ?? NumberText.Mark(cell) ?? usual) ?? Missing(cell);

        // A lost letter among digits may have grouped them.
        double Missing(string cell) =>
            cell.Contains(TextFile.LostLetter) && cell.Any(char.IsDigit)
                ? throw table.Error($"{this} has {Names.Quote(cell)}")
                : double.NaN;
    }

    /// <summary>Where no cell settles 1,234, the delimiter may, or three decimals throughout.</summary>
    private char GuessMark()
    {
        if (table.Rows.FirstOrDefault(row => NumberText.IsAmbiguous(row[index])) is not { } ambiguous)
        {
            return '.';
        }

        char mark = ambiguous[index][^4];
        bool isUsual =
            table.Delimiter == ';' ? mark == ',' : mark == '.' && !table.DecimalMarks.Contains(',');
        bool isFixed = table.Delimiter == ';' && table.Rows.All(row => row[index].Contains(mark));
        return isUsual || isFixed
            ? mark
            : throw Error(ambiguous, "may have decimals or thousands. Give decimal=\".\" or decimal=\",\"");
    }
}

internal static class ColumnSearch
{
    /// <summary>Null unless exactly one matches.</summary>
    public static Column? Only(this IEnumerable<Column> columns, Func<Column, bool> matches) =>
        columns.Where(matches).ToArray() is [var only] ? only : null;
}

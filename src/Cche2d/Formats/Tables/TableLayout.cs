using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <param name="Line">Counted from 0.</param>
internal readonly record struct Row(int Line, string[] Cells)
{
    /// <summary>Without the empty cells at its end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Finds a table's delimiter, header and data among titles, comments and footers.</summary>
internal sealed partial class TableLayout
{
    /// <summary>The lines from each end of the file that decide the delimiter.</summary>
    private const int Sample = 150;

    public TableLayout(TextFile file)
    {
        int[] lines = [.. Enumerable.Range(0, file.Lines.Length).Where(n => HasContent(file.Lines[n]))];
        Delimiter = FindDelimiter(file, lines);
        Row[] rows = [.. lines.Select(n => Cut(n, file.Lines[n])).Where(row => row.Width > 0)];
        var typical = rows.Skip(rows.Length / 2).Concat(rows.Reverse()).First(row => IsData(row.Cells));
        int key = Array.FindIndex(typical.Cells, IsValue);
        int first = FindStart(rows, typical, key);
        int end = Array.FindLastIndex(rows, row => IsValue(row[key])) + 1;
        Header = FindHeader(file, rows[..first], rows[first]);

        // A header may be repeated among the data.
        Row[] top = rows[..Math.Min(first, 5)];
        Rows = [.. rows[first..end].Where(row => !top.Any(above => above.Cells.SequenceEqual(row.Cells)))];
        Footer = rows[end..];
    }

    public char Delimiter { get; }

    /// <summary>With any row of units merged in; empty if there is none.</summary>
    public string[] Header { get; }

    public Row[] Rows { get; }

    public Row[] Footer { get; }

    public static bool IsValue(string cell) =>
        cell.Length > 0
        && (NumberText.IsNumber(cell) || DateText.ParseClock(cell) is not null || DateText.IsDate(cell));

    private static bool HasContent(string line) =>
        !string.IsNullOrWhiteSpace(line) && !TextFile.IsComment(line);

    /// <summary>The first that cuts at least half as many lines into data as the best one does.</summary>
    private static char FindDelimiter(TextFile file, int[] lines)
    {
        int[] sample = [.. lines.Where((_, n) => n < Sample || n >= lines.Length - Sample)];
        int[] scores = [.. Delimited.Delimiters.Select(Score)];
        int best = scores.Max();
        if (best == 0)
        {
            throw file.Error("it holds no table: no line has two numbers, or a date and a number");
        }

        return Delimited.Delimiters[Array.FindIndex(scores, score => 2 * score >= best)];

        int Score(char delimiter) => sample.Count(n => IsData(Delimited.Split(file.Lines[n], delimiter)));
    }

    private static bool IsData(string[] cells) =>
        cells.Where(IsValue).Skip(1).Any() && !cells.Any(TwoNumbers().IsMatch);

    private static bool IsLabels(Row row) => row.Width > 1 && !row.Cells.Any(IsValue);

    /// <summary>A line of counts above the header is no data; a first row that lacks its value is.</summary>
    private static int FindStart(Row[] rows, Row typical, int key)
    {
        int first = Enumerable
            .Range(0, rows.Length)
            .First(n => rows[n].Line == typical.Line || StartsData(n));
        while (first > 0 && rows[first - 1].Cells.Length == typical.Cells.Length && IsFlawedData(first - 1))
        {
            first--;
        }

        return first;

        bool StartsData(int n) =>
            IsValue(rows[n][key])
            && IsData(rows[n].Cells)
            && (rows[n].Width == typical.Width || !rows.Skip(n + 1).Take(2).Any(IsLabels));

        bool IsFlawedData(int n)
        {
            string[] cells = rows[n].Cells;
            if (!cells.Any(IsValue))
            {
                return false;
            }

            bool hasKey = IsValue(rows[n][key]);
            if (n == 0)
            {
                bool hasWords = cells.Any(cell => cell.Length >= 5 && !IsValue(cell));
                bool hasDecimals = cells.Any(cell => IsValue(cell) && NumberText.Mark(cell) is not null);
                return !hasWords && (hasKey || hasDecimals);
            }

            var above = rows[n - 1];
            bool followsHeader = IsLabels(above) && above.Width == typical.Width;
            return hasKey || followsHeader || IsData(above.Cells);
        }
    }

    private static bool IsUnits(Row row) =>
        row.Cells.Any(cell => Units.Find(cell.Trim('(', ')', '[', ']')) is not null)
        && row.Cells.All(cell =>
            cell is "" or "-" or ['(' or '[', ..]
            || Units.Find(cell) is not null
            || cell.Contains("yy", StringComparison.OrdinalIgnoreCase)
        );

    private static string WithUnit(string name, string unitCell)
    {
        string unit = unitCell.Trim('(', ')', '[', ']', '-');
        return unit.Length > 0 ? $"{name} ({unit})" : name;
    }

    private Row Cut(int line, string text) => new(line, Delimited.Split(text, Delimiter));

    /// <summary>The comments above the data that have as many cells as it has.</summary>
    private IEnumerable<Row> CommentedHeaders(TextFile file, Row data) =>
        Enumerable
            .Range(0, data.Line)
            .Where(n => TextFile.IsComment(file.Lines[n]))
            .Select(n => Cut(n, file.Lines[n].TrimStart('#', '%', '!', '*', '/', ' ')))
            .Where(row => row.Width == data.Width);

    private string[] FindHeader(TextFile file, Row[] above, Row data)
    {
        List<Row> candidates = [.. above.Where(row => !row.Cells.All(Rule().IsMatch))];
        if (candidates.Count == 0 || candidates[^1].Width < 2)
        {
            candidates = [.. CommentedHeaders(file, data)];
        }

        if (candidates is [.., { Width: > 1 } names, var units] && IsUnits(units))
        {
            return [.. names.Cells.Select((name, n) => WithUnit(name, units[n]))];
        }

        if (candidates is not [.., { Width: > 1 } last])
        {
            return [];
        }

        if (Delimiter != ' ')
        {
            return last.Cells;
        }

        // Names with spaces in them can be told apart only by wider gaps.
        string[] header =
            last.Width == data.Width ? last.Cells : WideGap().Split(file.Lines[last.Line].Trim());
        return header.Length == data.Width ? header : [];
    }

    /// <summary>What is left of decimal commas when a line is cut at them.</summary>
    [GeneratedRegex(@"^-?\d+\s+-?\d+$(?<!^-?\d{1,3}\s\d{3})")]
    private static partial Regex TwoNumbers();

    /// <summary>A ruled line, or the column widths of a USGS file.</summary>
    [GeneratedRegex(@"^([-=_ ]*|\d+[sdnSDN])$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGap();
}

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
        int[] lines =
        [
            .. Enumerable
                .Range(0, file.Lines.Length)
                .Where(n => !string.IsNullOrWhiteSpace(file.Lines[n]) && !TextFile.IsComment(file.Lines[n])),
        ];
        string[] sample =
        [
            .. lines.Where((_, n) => n < Sample || n >= lines.Length - Sample).Select(n => file.Lines[n]),
        ];
        int[] scores =
        [
            .. Delimited.Delimiters.Select(delimiter =>
                sample.Count(line => IsData(Delimited.Split(line, delimiter)))
            ),
        ];
        Delimiter =
            scores.Max() > 0
                ? Delimited.Delimiters[Array.FindIndex(scores, score => 2 * score >= scores.Max())]
                : throw file.Error("it holds no table: no line has two numbers, or a date and a number");

        Row[] rows =
        [
            .. lines
                .Select(n => new Row(n, Delimited.Split(file.Lines[n], Delimiter)))
                .Where(row => row.Width > 0),
        ];
        var typical = rows.Skip(rows.Length / 2).Concat(rows.Reverse()).First(row => IsData(row.Cells));
        int key = Array.FindIndex(typical.Cells, IsValue);
        int first = FindStart(rows, typical, key);
        int end = Array.FindLastIndex(rows, row => IsValue(row[key])) + 1;
        Header = FindHeader(file, rows[..first], rows[first]);
        Rows =
        [
            .. rows[first..end]
                .Where(row =>
                    !rows.Take(Math.Min(first, 5)).Any(above => above.Cells.SequenceEqual(row.Cells))
                ),
        ];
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

    private static bool IsData(string[] cells) =>
        cells.Where(IsValue).Skip(1).Any() && !cells.Any(TwoNumbers().IsMatch);

    private static bool IsLabels(Row row) => row.Width > 1 && !row.Cells.Any(IsValue);

    /// <summary>A line of counts above the header is no data; a first row that lacks its value is.</summary>
    private static int FindStart(Row[] rows, Row typical, int key)
    {
        int first = Enumerable
            .Range(0, rows.Length)
            .First(n =>
                rows[n].Line == typical.Line
                || (
                    IsValue(rows[n][key])
                    && IsData(rows[n].Cells)
                    && (rows[n].Width == typical.Width || !rows.Skip(n + 1).Take(2).Any(IsLabels))
                )
            );
        while (first > 0 && rows[first - 1].Cells.Length == typical.Cells.Length && IsFlawedData(first - 1))
        {
            first--;
        }

        return first;

        bool IsFlawedData(int n) =>
            rows[n].Cells.Any(IsValue)
            && (
                n > 0
                    ? IsValue(rows[n][key])
                        || (IsLabels(rows[n - 1]) && rows[n - 1].Width == typical.Width)
                        || IsData(rows[n - 1].Cells)
                    : rows[0].Cells.All(cell => cell.Length < 5 || IsValue(cell))
                        && (
                            IsValue(rows[0][key])
                            || rows[0].Cells.Any(cell => IsValue(cell) && NumberText.Mark(cell) is not null)
                        )
            );
    }

    private static bool IsUnits(Row row) =>
        row.Cells.Any(cell => Units.Find(cell.Trim('(', ')', '[', ']')) is not null)
        && row.Cells.All(cell =>
            cell is "" or "-" or ['(' or '[', ..]
            || Units.Find(cell) is not null
            || cell.Contains("yy", StringComparison.OrdinalIgnoreCase)
        );

    private string[] FindHeader(TextFile file, Row[] above, Row data)
    {
        List<Row> candidates = [.. above.Where(row => !row.Cells.All(Rule().IsMatch))];
        if (candidates.Count == 0 || candidates[^1].Width < 2)
        {
            candidates =
            [
                .. Enumerable
                    .Range(0, data.Line)
                    .Where(n => TextFile.IsComment(file.Lines[n]))
                    .Select(n => new Row(
                        n,
                        Delimited.Split(file.Lines[n].TrimStart('#', '%', '!', '*', '/', ' '), Delimiter)
                    ))
                    .Where(row => row.Width == data.Width),
            ];
        }

        if (candidates is [.., { Width: > 1 } names, var units] && IsUnits(units))
        {
            return
            [
                .. names.Cells.Select(
                    (name, n) =>
                        units[n].Trim('(', ')', '[', ']', '-') is { Length: > 0 } unit
                            ? $"{name} ({unit})"
                            : name
                ),
            ];
        }

        if (candidates is not [.., { Width: > 1 } last])
        {
            return [];
        }

        // Names with spaces in them can be told apart only by wider gaps.
        string[] header =
            Delimiter == ' ' && last.Width != data.Width
                ? WideGap().Split(file.Lines[last.Line].Trim())
                : last.Cells;
        return Delimiter == ' ' && header.Length != data.Width ? [] : header;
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

namespace Cche2d.Formats.Tables;

/// <summary>Finds a table's rows of data among titles, comments and footers.</summary>
internal sealed class TableLayout
{
    /// <summary>
    /// The records at the top in which the true header may follow rows that look like data.
    /// </summary>
    private const int LongestPreamble = 300;

    private readonly TextFile file;
    private readonly List<string> warnings;
    private readonly Records records;
    private readonly RowList all;

    /// <summary>A row of data from the middle of the file, and its first column with a value.</summary>
    private readonly Row typical;
    private readonly int key;

    public TableLayout(TextFile file, List<string> warnings)
    {
        this.file = file;
        this.warnings = warnings;
        records = new Records(file, warnings);
        if (!records.HasData)
        {
            throw file.Error($"it holds no table: {WhyNoTable()}");
        }

        all = new RowList(records, records.Content);
        var fromMiddle = Enumerable.Range(0, all.Count).Select(n => all[(n + all.Count / 2) % all.Count]);
        typical = fromMiddle.Where(row => row.IsData).Take(9).MinBy(FirstValue);
        key = FirstValue(typical);
        int first = FindStart(SkipPreamble());
        int end = FindEnd();
        Row[] above = [.. all.Take(first)];
        var header = new TableHeader(records, all[first], typical);
        Header = header.Find(above);
        if (header.Unmatched is { } line)
        {
            warnings.Add(
                $"{file.Place(line)}: its words do not match the columns, so it is not read as a header."
            );
        }

        Rows = new RowList(records, DataLines(above, first, end));
        ReportFooter(end);

        var outside = records.Content[..first].Concat(records.Comments).Concat(records.Content[end..]);
        Notes = [.. outside.Order().Take(5000).Select(records.Text)];
    }

    public char Delimiter => records.Delimiter;

    /// <summary>With any row of units merged in; empty if there is none.</summary>
    public string[] Header { get; }

    public RowList Rows { get; }

    /// <summary>The text round the data: titles, the header, comments and the footer.</summary>
    public string[] Notes { get; }

    private static int FirstValue(Row row) => Array.FindIndex(row.Cells, Row.IsValue);

    private static bool HasKeyword(Row row) => row[0].EndsWith(':');

    private string WhyNoTable() =>
        records.Content.Select(line => records.Text(line).TrimStart()).FirstOrDefault() switch
        {
            null => "it is empty, or all comments",
            ['<', ..] => "it is a web page or XML",
            ['{', ..] or ['[', '{' or '[', ..] or "[" => "it is JSON",
            _ => "no line has two numbers, or a date and a number. "
                + $"The last is {Names.Quote(records.Text(records.Content[^1]))}",
        };

    /// <summary>A line of counts above the header is no data.</summary>
    private bool StartsData(int n)
    {
        var row = all[n];
        var next = Enumerable.Range(n + 1, Math.Min(2, all.Count - n - 1));
        bool isCounts = row.Width != typical.Width && next.Any(below => all[below].IsLabels);
        return row.Line == typical.Line || (Row.IsValue(row[key]) && row.IsData && !isCounts);
    }

    private int FirstData(int from) =>
        Enumerable.Range(from, all.Count - from).FirstOrDefault(StartsData, -1);

    /// <summary>
    /// A preamble may hold dates and numbers too, such as the history of a gauge. It then ends with a header
    /// whose names are known, or with a keyword such as "Values:" if it is made of such. Gives the first
    /// record below it.
    /// </summary>
    private int SkipPreamble()
    {
        int firstData = FirstData(0);
        Row[] top = [.. all.Take(LongestPreamble)];
        Row[] titles = [.. top.Take(firstData)];
        bool hasHeader = titles is [.., var last] && IsHeader(last);
        bool hasKeywords = titles.Any(HasKeyword) && !hasHeader;
        int heading = Array.FindLastIndex(top, row =>
            (IsHeader(row) || (hasKeywords && HasKeyword(row) && !row.Cells.Any(Row.IsValue)))
            && !titles.Any(title => title.Cells.SequenceEqual(row.Cells))
            && row.Line < all.Line(all.Count - 1)
        );
        if (heading < firstData || FirstData(heading) < 0)
        {
            return 0;
        }

        Row[] skipped = [.. top[firstData..heading].Where(row => row.IsShapedLike(typical))];
        if (skipped.Length >= all.Count - heading)
        {
            return 0;
        }

        // The dates of a gauge's history are not written as those of its values are.
        bool isHistory =
            hasKeywords
            && skipped.All(row => DateText.IsDate(row[key]) && row[key].Length != typical[key].Length);
        if (!isHistory && skipped.Length > (hasHeader ? 0 : 1))
        {
            warnings.Add(
                $"{file.Place(top[heading].Line)}: another table starts here, and is the one that is read. "
                    + $"The rows from {file.LineName(skipped[0].Line)} to here are left out."
            );
        }

        return heading;

        bool IsHeader(Row row) =>
            row.Width >= typical.Width && !HasKeyword(row) && TableHeader.HasKnownNames(row);
    }

    /// <summary>A first row that lacks its value is data too, and must not pass for a title.</summary>
    private int FindStart(int top)
    {
        int first = FirstData(top);
        while (first > top && (IsFlawedData(first - 1) || IsCutShort(first - 1)))
        {
            first--;
        }

        return first;
    }

    private bool IsFlawedData(int n)
    {
        var row = all[n];
        bool isHeader = !row.Cells.Any(Row.IsValue) || ColumnNames.IsTimeOrAxis(row[key]);
        if (isHeader || row.Cells.Length != typical.Cells.Length)
        {
            return false;
        }

        bool hasKey = Row.IsValue(row[key]);
        if (n == 0)
        {
            bool hasWords = row.Cells.Any(cell => cell.Length >= 5 && !Row.IsValue(cell));
            bool hasDecimals = row.Cells.Any(cell => Row.IsValue(cell) && NumberText.Mark(cell) is not null);
            return !hasWords && (hasKey || hasDecimals);
        }

        var above = all[n - 1];
        bool followsHeader = above.IsLabels && above.Width == typical.Width && !HasKeyword(row);
        return hasKey || followsHeader || above.IsData;
    }

    /// <summary>A row that ends after its time, as against a title or a count of the rows.</summary>
    private bool IsCutShort(int n)
    {
        var row = all[n];
        bool isCount = row.Width == 1 && typical.Width > 2 && row[0] == $"{all.Count - n - 1}";
        if (row.Width >= typical.Width || isCount)
        {
            return false;
        }

        bool isBelowHeader =
            n > 0
            && ((all[n - 1].IsLabels && all[n - 1].Width >= typical.Width) || IsSameKind(all[n - 1][key]));
        return IsSameKind(row[key]) && (isBelowHeader || (n == 0 && DateText.IsDate(row[key])));

        bool IsSameKind(string cell) =>
            Row.IsValue(cell) && DateText.IsDate(cell) == DateText.IsDate(typical[key]);
    }

    private int FindEnd()
    {
        int end = all.Count;
        while (all.Line(end - 1) != typical.Line && IsFooter(all[end - 1]))
        {
            end--;
        }

        return end;

        // A row with a clock time may leave its date to the row above.
        bool IsFooter(Row row) =>
            Row.IsValue(row[key])
                ? key > 0 && ColumnNames.Total.Contains(ColumnTitle.Plain(row[0]))
                : row[key] != "" || !DateText.IsClock(row[key + 1]);
    }

    /// <summary>
    /// Without a header that is repeated among them, and with rows that only look like comments.
    /// </summary>
    private List<int> DataLines(Row[] above, int first, int end)
    {
        HashSet<string> titles = [.. above.Where(row => !row.IsData).Select(row => Trimmed(row.Line))];
        var lines = records.Content[first..end];
        lines.RemoveAll(line => titles.Contains(Trimmed(line)));

        int top = above.Length > 0 ? above[^1].Line : -1;
        int[] marked = [.. records.Comments.Where(line => line > top && LooksLikeData(line))];
        int[] labelled = [.. marked.Where(IsLabelled)];
        Report(labelled, "is read as data, not as a comment");
        Report([.. marked.Except(labelled)], "is left out as a comment");
        lines.AddRange(labelled);
        lines.Sort();
        return lines;

        string Trimmed(int line) => records.Text(line).Trim().TrimStart('\uFEFF').TrimEnd(Delimiter);

        bool LooksLikeData(int line) =>
            IsLabelled(line)
            || HasDataShape(records.CutComment(line))
            || (key > 0 && HasDataShape(records.Cut(line)));

        bool HasDataShape(Row row) =>
            row.IsShapedLike(typical) && (Delimiter != ' ' || row.Width <= typical.Width);

        bool IsLabelled(int line) =>
            key > 0 && Records.NumberedLabel().IsMatch(records.Text(line)) && HasDataShape(records.Cut(line));
    }

    private void Report(int[] marked, string fate)
    {
        if (marked is [int line, ..])
        {
            string others = marked.Length > 1 ? $" There are {marked.Length} such rows." : "";
            warnings.Add($"{file.Place(line)}: the row {Names.Quote(records.Text(line))} {fate}.{others}");
        }
    }

    private void ReportFooter(int end)
    {
        if (end < all.Count)
        {
            int line = all.Line(end);
            string others = all.Count - end > 1 ? $" So are the {all.Count - end - 1} below it." : "";
            warnings.Add(
                $"{file.Place(line)}: the table ends before this line, which is left out: "
                    + $"{Names.Quote(records.Text(line))}.{others}"
            );
        }
    }
}

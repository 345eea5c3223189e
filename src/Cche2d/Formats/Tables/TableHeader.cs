using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Finds the titles of a table's columns in the rows and comments above its data.</summary>
/// <param name="first">The first row of data.</param>
/// <param name="typical">One from the middle, which surely is complete.</param>
internal sealed partial class TableHeader(Records records, Row first, Row typical)
{
    /// <summary>The line of a header whose words could not be matched to the columns.</summary>
    public int? Unmatched { get; private set; }

    /// <summary>Empty if there is none. A row of units is merged in.</summary>
    public string[] Find(Row[] above)
    {
        int[] comments = [.. records.Comments.TakeWhile(line => line < first.Line)];
        var declared = comments.Select(records.Text).Select(Conventions.DeclaredTitles).OfType<string[]>();
        if (declared.LastOrDefault() is { } titles)
        {
            return titles;
        }

        // Loggers put a row of statistics below that of the units.
        Row[] rows = Candidates(above, comments);
        for (int n = Math.Max(1, rows.Length - 3); n < rows.Length; n++)
        {
            var names = rows[n - 1];
            bool isHeader = names.Width > 1 && !rows[(n + 1)..].Any(HasKnownNames);
            if (isHeader && IsUnits(rows[n], names, isLast: n == rows.Length - 1))
            {
                return WithUnits(TitlesOf(names), TitlesOf(rows[n]));
            }
        }

        return rows is [.., { Width: > 1 } last] && !IsKeyAndValue(last, typical) ? TitlesOf(last) : [];
    }

    private static bool IsRule(Row row) => row.Cells.All(Rule().IsMatch);

    /// <summary>The rows above the data, or else the comments that have as many cells as it has.</summary>
    private Row[] Candidates(Row[] above, int[] comments)
    {
        Row[] rows = [.. above.Where(row => !IsRule(row))];

        // A subtitle may stand between the header and the data.
        if (rows is [.., var header, { Width: 1 }] && header.Width == typical.Width && HasKnownNames(header))
        {
            return rows[..^1];
        }

        if (rows is [.., { Width: > 1 }] && !IsUnitsAlone(rows))
        {
            return rows;
        }

        var commented = comments.Select(records.CutComment).Where(CouldBeHeader);
        return [.. commented, .. rows.TakeLast(1).Where(row => row.Width > 1)];

        bool CouldBeHeader(Row row)
        {
            bool fitsCells = row.Width == first.Width || row.Width == typical.Width;
            bool fitsWords = row.Width == WordCount(first) && HasKnownNames(row);
            return (fitsCells || fitsWords) && !row.IsShapedLike(typical) && !IsRule(row);
        }
    }

    private string[] TitlesOf(Row row)
    {
        string[] titles = records.Delimiter == ' ' ? FitWords(row, first) : row.Cells;
        Unmatched ??= titles.Length == 0 && HasKnownNames(row) ? row.Line : null;
        return titles;
    }

    public static bool HasKnownNames(Row row) => row.IsLabels && row.Cells.Any(ColumnNames.IsTimeOrAxis);

    /// <summary>The last entry of a preamble, such as "data, last, 2021-01-03".</summary>
    private static bool IsKeyAndValue(Row row, Row data) =>
        Row.IsValue(row[row.Width - 1])
        && !row.Cells.Any(ColumnNames.IsTimeOrAxis)
        && (row.Width > data.Width || row[0].EndsWith(':') || (row.Width == 2 && DateText.IsDate(row[1])));

    private static bool IsUnitsAlone(Row[] rows) =>
        rows is [var only] && only.Cells.All(IsUnitOrBlank) && !HasKnownNames(only);

    private static bool IsUnit(string cell) => Units.Find(cell.Trim('(', ')', '[', ']')) is not null;

    private static bool IsUnitOrBlank(string cell) =>
        cell is "" or "-" or ['(' or '[', ..] || IsUnit(cell) || DateText.Pattern().IsMatch(cell);

    /// <summary>Below names that are known, a row may hold units that are not.</summary>
    private static bool IsUnits(Row row, Row names, bool isLast)
    {
        bool hasUnit = row.Cells.Any(IsUnit);
        bool isCalledUnits = row.Width > 2 && ColumnNames.Unit.Contains(ColumnTitle.Plain(row[0]));
        if (hasUnit && (isCalledUnits || (isLast && row.Cells.All(IsUnitOrBlank))))
        {
            return true;
        }

        // Among units, "yr" is one too.
        bool hasNames = row.Cells.Any(cell =>
            !IsUnitOrBlank(cell) && cell != "yr" && ColumnNames.IsTimeOrAxis(cell)
        );
        bool hasSignOfUnits = hasUnit || row.Cells.Any(cell => cell.Length > 0 && IsUnitOrBlank(cell));
        return HasKnownNames(names) && !hasNames && hasSignOfUnits && !row.Cells.Any(Row.IsValue);
    }

    private static string[] WithUnits(string[] names, string[] units)
    {
        return [.. names.Select((name, n) => WithUnit(name, units.ElementAtOrDefault(n) ?? ""))];

        static string WithUnit(string name, string cell)
        {
            string unit = cell.Trim('(', ')', '[', ']', '-');
            return unit == "" || ColumnNames.Unit.Contains(unit.ToLowerInvariant())
                ? name
                : $"{name} ({unit})";
        }
    }

    private static int WordCount(Row row) => row.Cells.Sum(WordCount);

    private static int WordCount(string cell) =>
        cell.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;

    /// <summary>
    /// Where spaces part the cells, a date and its clock may have a word each, and names of several words can
    /// be told apart only by wider gaps. Empty if the words do not fit the data.
    /// </summary>
    private string[] FitWords(Row header, Row data)
    {
        if (header.Width == data.Width)
        {
            return header.Cells;
        }

        string[] byGaps = WideGap().Split(TextFile.Uncomment(records.Text(header.Line)).Trim());
        if (byGaps.Length == data.Width)
        {
            return byGaps;
        }

        // Units in brackets have no words between them, and so were joined in pairs.
        string[] words = header.Cells.All(cell => cell is ['(' or '[', ..])
            ? [.. header.Cells.SelectMany(cell => BetweenBrackets().Split(cell))]
            : header.Cells;
        if (words.Length == data.Width)
        {
            return words;
        }

        Queue<string> left = new(words);
        return words.Length == WordCount(data) ? [.. data.Cells.Select(TitleOf)] : [];

        string TitleOf(string cell) =>
            string.Join(' ', Enumerable.Range(0, WordCount(cell)).Select(_ => left.Dequeue()));
    }

    /// <summary>A ruled line, or the column widths of a USGS file.</summary>
    [GeneratedRegex(@"^([-=_: ]*|\d+[sdnSDN])$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"(?<=[)\]])\s+")]
    private static partial Regex BetweenBrackets();
}

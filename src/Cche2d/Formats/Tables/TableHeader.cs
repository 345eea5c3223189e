using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Finds the titles of a table's columns in the rows and comments above its data.</summary>
internal static partial class TableHeader
{
    /// <summary>Empty if there is none. A row of units is merged in.</summary>
    public static string[] Find(Records records, Row[] above, Row first, Row typical)
    {
        int[] comments = [.. records.Comments.TakeWhile(line => line < first.Line)];
        if (
            comments
                .Select(records.Text)
                .Select(Conventions.DeclaredTitles)
                .LastOrDefault(titles => titles is not null) is
            { } declared
        )
        {
            return declared;
        }

        Row[] candidates = [.. above.Where(row => !row.Cells.All(Rule().IsMatch))];
        // A subtitle may stand between the header and the data.
        if (
            candidates is [.., var header, { Width: 1 }]
            && header.Width == typical.Width
            && HasKnownNames(header)
        )
        {
            candidates = candidates[..^1];
        }

        if (candidates is not [.., { Width: > 1 }] || IsUnitsAlone(candidates))
        {
            var commented = comments.Select(records.CutComment).Where(IsCommentedHeader);
            candidates = [.. commented, .. candidates.TakeLast(1).Where(row => row.Width > 1)];
        }

        string[] TitlesOf(Row row) => records.Delimiter == ' ' ? FitWords(records, row, first) : row.Cells;

        // Loggers put a row of statistics below that of the units.
        for (int n = candidates.Length - 1; n >= Math.Max(1, candidates.Length - 3); n--)
        {
            var names = candidates[n - 1];
            bool isAboveHeader = candidates[(n + 1)..].Any(HasKnownNames);
            if (
                names.Width > 1
                && !isAboveHeader
                && IsUnits(candidates[n], names, isLast: n == candidates.Length - 1)
            )
            {
                return WithUnits(TitlesOf(names), TitlesOf(candidates[n]));
            }
        }

        if (candidates is not [.., { Width: > 1 } last] || IsKeyAndValue(last, typical))
        {
            return [];
        }

        return TitlesOf(last);

        bool IsCommentedHeader(Row row) =>
            !row.IsShapedLike(typical)
            && !row.Cells.All(Rule().IsMatch)
            && (
                row.Width == first.Width
                || row.Width == typical.Width
                || (HasKnownNames(row) && row.Width == WordCount(first))
            );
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

    private static int WordCount(Row row) =>
        row.Cells.Sum(cell => cell.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length);

    /// <summary>
    /// Where spaces part the cells, a date and its clock may have a word each, and names of several words can
    /// be told apart only by wider gaps. Empty if the words do not fit the data.
    /// </summary>
    private static string[] FitWords(Records records, Row header, Row data)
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
            string.Join(
                ' ',
                cell.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(_ => left.Dequeue())
            );
    }

    /// <summary>A ruled line, or the column widths of a USGS file.</summary>
    [GeneratedRegex(@"^([-=_: ]*|\d+[sdnSDN])$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"(?<=[)\]])\s+")]
    private static partial Regex BetweenBrackets();
}

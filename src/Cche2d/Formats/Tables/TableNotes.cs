using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>
/// What the text round a table says of its values: their unit, and the marks for missing ones.
/// </summary>
internal sealed partial class TableNotes
{
    private const int LongestLine = 2000;

    private const string MissingWords =
        @"missing|no[ _-]?data|fill[ _]?value|invalid|\bnull\b|\bnan\b|\bn/?a\b|\bgaps?\b|\bvoid|not available"
        + "|fehlwert|l.cke|ausfall|ung.ltig|manquant|lacune|ontbrekend|sin datos";

    private const string Mark = @"(?<![\w.-]|\d,)(?<mark>[-\u2212]?\d+(\.\d+|,\d+(?![\d,]))?)(?![\w%/:-])";

    /// <param name="titles">Those of the table's columns.</param>
    public TableNotes(string[] lines, string[] titles)
    {
        Lines = [.. lines.Where(line => line.Length <= LongestLine).SelectMany(Conventions.InPlainWords)];
        MissingMarks = [.. Lines.SelectMany(MarksIn)];

        // A row of units was merged into the titles, and so the header is matched word by word.
        string[] known = ColumnTitle.Plain(string.Join(' ', titles)).Split(' ');
        Prose = [.. Lines.Where(line => !ColumnTitle.Plain(line).Split(' ').All(known.Contains))];
    }

    public string[] Lines { get; }

    /// <summary>The lines without the header, where a unit or a zone belongs to one column.</summary>
    public string[] Prose { get; }

    public double[] MissingMarks { get; }

    /// <summary>The units in entries such as "Unit: cfs", which may be unknown.</summary>
    public IEnumerable<string> DeclaredUnits =>
        Prose
            .Select(line => UnitEntry().Match(line))
            .Where(entry => entry.Success)
            .Select(entry => entry.Groups["unit"].Value.Trim(' ', '[', ']', '(', ')', '.').ToLowerInvariant())
            .Select(text => ColumnTitle.UnitWithin(text) ?? text)
            .Distinct();

    /// <summary>The unit in the line that explains a code, as "72137  Flow, cubic feet per second".</summary>
    public string? UnitBeside(string code) =>
        Lines
            .Where(line => TextFile.IsComment(line) && line.Contains(code, StringComparison.Ordinal))
            .Select(line => ColumnTitle.Parse(line[line.LastIndexOf(code, StringComparison.Ordinal)..]).Unit)
            .FirstOrDefault(text => Units.Find(text) is { IsTime: false });

    /// <summary>
    /// The words that name a unit that matters, other than the SI one. A distance such as "12 km" or "5 cm"
    /// says little of the values, but one in feet shows the system that they are in.
    /// </summary>
    public (string Unit, bool IsDistance)[] MentionedUnits(Func<Unit, bool> matters) =>
        [
            .. from line in Prose.Select(line => DateText.Pattern().Replace(line, " "))
            from match in UnitWord().Matches(line)
            let word = match.Value.TrimEnd('.')
            where word.Length > 1 && !word.Equals("in", StringComparison.OrdinalIgnoreCase)
            let unit = Units.FindLoosely(word)
            where unit is { Factor: not 1 } && matters(unit)
            let isCounted = line[..match.Index].TrimEnd() is [.., >= '0' and <= '9']
            select (
                word,
                unit.Quantity == Quantity.Length && !unit.IsImperial && (isCounted || unit.Factor > 100)
            ),
        ];

    /// <summary>"Missing values: 12" is a count, unless the number is written as marks are.</summary>
    private static IEnumerable<double> MarksIn(string line) =>
        from entry in MarkAfterWords().Matches(line).Concat(MarkBeforeWords().Matches(line))
        let mark = NumberText.ParseWord(entry.Groups["mark"].Value) ?? double.NaN
        where
            mark < 0
            || mark is 99 or 99.9 or 99.99
            || NumberText.ResemblesMark(mark)
            || MarkKeyword().IsMatch(entry.Value)
        select mark;

    [GeneratedRegex(
        $@"({MissingWords})[^\d]{{0,40}}?{Mark}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex MarkAfterWords();

    [GeneratedRegex(
        $@"{Mark}[""')]?\s*(=|:|is|are|means|indicates?|denotes?|marks?|for|-)[a-z ]{{0,20}}({MissingWords})",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex MarkBeforeWords();

    [GeneratedRegex(
        @"no[_-]?data|fill[ _]?value|missing[ _]?(value|code|flag)\b|fehlwert\b|=\s*missing",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex MarkKeyword();

    [GeneratedRegex(
        @"(^\W*|[,;\t] *|\b(data|value|time|flow|discharge|ts)[ _])"
            + @"(units?( of measure(ment)?| ?symbol| ?name)?|(ma.)?einheit|unit[é\uFFFD]s?|eenheid)"
            + @"""? *[:=,;\t][ :=,;\t""]*(?<unit>[^,;\t""]+)[ ,;\t""]*$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex UnitEntry();

    [GeneratedRegex(
        @"(cubic )?[\p{L}\d²³\uFFFD^.-]+( per \p{L}+|/[\p{L}\d²³\uFFFD]+)?",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnitWord();
}

using System.Buffers;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>
/// Sorts a file's lines into records and comments, and finds what parts their cells. A record is known by
/// its first line; a quoted cell can carry it over several.
/// </summary>
internal sealed partial class Records
{
    /// <summary>The records from each end of the file that decide the delimiter.</summary>
    private const int Sample = 150;
    private const int MostLinesInRecord = 100;

    private static readonly SearchValues<char> Padding = SearchValues.Create(" \t;|,\"");

    private readonly TextFile file;
    private readonly Dictionary<int, string> joined = [];
    private readonly int dataInSample;

    public Records(TextFile file, List<string> warnings)
    {
        this.file = file;
        Content = new List<int>(file.Lines.Count);
        for (int line = 0; line < file.Lines.Count; line++)
        {
            string text = file.Lines[line];
            if (!text.AsSpan().Trim().ContainsAnyExcept(Padding))
            {
                continue;
            }

            (TextFile.IsComment(text) ? Comments : Content).Add(line);
            line = JoinQuotedLines(line, text, warnings);
        }

        (Delimiter, dataInSample) = FindDelimiter(Content);
        if (dataInSample == 0 && Comments.Count(line => NumberedLabel().IsMatch(Text(line))) > 1)
        {
            // Every row has a label such as #1.
            Content =
            [
                .. Content.Concat(Comments.Where(line => NumberedLabel().IsMatch(Text(line)))).Order(),
            ];
            Comments.RemoveAll(line => NumberedLabel().IsMatch(Text(line)));
            (Delimiter, dataInSample) = FindDelimiter(Content);
        }
    }

    public char Delimiter { get; }

    /// <summary>The records that are neither blank nor comments.</summary>
    public List<int> Content { get; }

    public List<int> Comments { get; } = [];

    public bool HasData => dataInSample > 0;

    public static bool HoldsTable(TextFile file) => new Records(file, []).dataInSample >= 2;

    /// <summary>A label such as #3 or *3, which is seldom a comment.</summary>
    [GeneratedRegex(@"^\s*""?[#*]\d")]
    public static partial Regex NumberedLabel();

    public string Text(int line) => joined.GetValueOrDefault(line) ?? file.Lines[line];

    public Row Cut(int line) => new(line, Delimited.Split(Text(line), Delimiter));

    public Row CutComment(int line) => new(line, Delimited.Split(TextFile.Uncomment(Text(line)), Delimiter));

    private static bool HasOpenQuote(string text) => text.AsSpan().Count('"') % 2 == 1;

    private static bool CouldBeData(string text) =>
        Delimited.Delimiters.Any(delimiter =>
            delimiter != ' ' && new Row(0, text.Split(delimiter, StringSplitOptions.TrimEntries)).IsData
        );

    [GeneratedRegex(@"(^|[\t;|,]) *""([^""]|"""")*$", RegexOptions.ExplicitCapture)]
    private static partial Regex OpensCell();

    [GeneratedRegex(@"^(?<inside>([^""]|"""")*)"" *($|[\t;|,])", RegexOptions.ExplicitCapture)]
    private static partial Regex ClosesCell();

    [GeneratedRegex(@"^\s*[^\s,]+\s+[1-9]\d{3}(\d\d)?,\d+\s*$")]
    private static partial Regex DateAndDecimal();

    [GeneratedRegex(@"\s0\d{3}(\d\d)?,")]
    private static partial Regex PaddedClock();

    /// <summary>Gives the record's last line. A quote that no cell closes is only a character.</summary>
    private int JoinQuotedLines(int first, string text, List<string> warnings)
    {
        bool isRemark = TextFile.IsComment(text) && text[0] != '"';
        if (!HasOpenQuote(text) || isRemark || !OpensCell().IsMatch(text))
        {
            return first;
        }

        bool isDittoMark = text.TrimEnd().EndsWith('"');
        bool swallowsData = false;
        for (int line = first + 1; line < Math.Min(file.Lines.Count, first + MostLinesInRecord); line++)
        {
            string next = file.Lines[line];
            var closing = ClosesCell().Match(next);
            swallowsData |= CouldBeData(closing.Success ? closing.Groups["inside"].Value : next);
            if ((HasOpenQuote(next) && !closing.Success) || (swallowsData && isDittoMark))
            {
                break;
            }

            text = $"{text} {next}";
            if (!HasOpenQuote(text))
            {
                joined[first] = text;
                if (swallowsData)
                {
                    warnings.Add(
                        $"{file.Place(first)}: a quoted cell runs on to {file.LineName(line)}, "
                            + "over text that looks like rows of data."
                    );
                }

                return line;
            }
        }

        return first;
    }

    /// <summary>The first that cuts at least half as many records into data as the best one does.</summary>
    private (char Delimiter, int Score) FindDelimiter(List<int> lines)
    {
        string[] sample = [.. lines.Where((_, n) => n < Sample || n >= lines.Count - Sample).Select(Text)];
        // In "2020-01-31 1230,5" the comma is a decimal mark, unless a header or a time like 0630 shows
        // otherwise.
        bool showsClock = sample.Any(ShowsClock);
        int[] scores = [.. Delimited.Delimiters.Select(Score)];
        int best = scores.Max();
        int chosen = Array.FindIndex(scores, score => 2 * score >= best);
        return (Delimited.Delimiters[chosen], scores[chosen]);

        int Score(char delimiter)
        {
            var sure =
                delimiter == ',' && !showsClock
                    ? sample.Where(text => !DateAndDecimal().IsMatch(text))
                    : sample;
            return sure.Count(text => new Row(0, Delimited.Split(text, delimiter)).IsData);
        }

        static bool ShowsClock(string text) =>
            text.Split(',') is [var first, _, ..]
            && (
                PaddedClock().IsMatch(text) || !text.Any(char.IsAsciiDigit) || ColumnNames.IsTimeOrAxis(first)
            );
    }
}

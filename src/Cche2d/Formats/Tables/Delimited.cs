using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Cche2d.Formats.Tables;

/// <summary>Cuts a line into cells. A space stands for any run of white space.</summary>
internal static partial class Delimited
{
    /// <summary>The rarer a character is within a cell, the earlier it comes.</summary>
    public static readonly char[] Delimiters = ['\t', ';', '|', ',', ' '];

    private static readonly Dictionary<char, CsvConfiguration> Quoted = Delimiters.ToDictionary(
        delimiter => delimiter,
        delimiter => new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{delimiter}",
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            BufferSize = 256,
            ProcessFieldBufferSize = 64,
        }
    );

    public static string[] Split(string line, char delimiter)
    {
        // East Asian keyboards type full-width forms of ASCII.
        if (line.AsSpan().ContainsAnyInRange('！', '～'))
        {
            line = string.Concat(line.Select(ToHalfWidth));
        }

        if (delimiter == ' ')
        {
            bool isPlain = !line.AsSpan().ContainsAny("\"([:");
            return isPlain
                ? line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                : [.. Word().Matches(line).Select(word => word.Value.Trim('"'))];
        }

        if (!line.Contains('"', StringComparison.Ordinal))
        {
            return line.Split(delimiter, StringSplitOptions.TrimEntries);
        }

        // A parser for each line is slow, and is needed only if quotes do more than wrap whole cells.
        string[] cells = line.Split(delimiter, StringSplitOptions.TrimEntries);
        string[] unwrapped = Array.ConvertAll(cells, cell =>
            cell is ['"', .. var inner, '"'] ? inner.Trim() : cell
        );
        if (!unwrapped.Any(cell => cell.Contains('"', StringComparison.Ordinal)))
        {
            return unwrapped;
        }

        using var parser = new CsvParser(new StringReader(line), Quoted[delimiter]);
        return parser.Read() ? [.. parser.Record!.Select(cell => cell.Trim())] : [];
    }

    private static char ToHalfWidth(char letter) =>
        letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    /// <summary>A unit in brackets, or a time of day with its zone, belongs to the word before it.</summary>
    [GeneratedRegex(
        "\"[^\"]*\"|"
            + @"\S+(\s+(\([^()]*\)|\[[^\[\]]*\]|\d\d?:\d\d\S*(\s+[AaPp][Mm]\b)?(\s+[-+]\d\d:\d\d)?))?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Word();
}

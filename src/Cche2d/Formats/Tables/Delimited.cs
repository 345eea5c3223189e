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

    private static readonly CsvConfiguration Lenient = new(CultureInfo.InvariantCulture)
    {
        BadDataFound = null,
        TrimOptions = TrimOptions.Trim,
        BufferSize = 256,
        ProcessFieldBufferSize = 64,
    };

    public static string[] Split(string line, char delimiter)
    {
        // East Asian keyboards type full-width forms of ASCII.
        line = FullWidth().Replace(line, letter => $"{(char)(letter.Value[0] - '！' + '!')}");
        if (delimiter == ' ')
        {
            return line.AsSpan().ContainsAny("\"([:")
                ? [.. Word().Matches(line).Select(word => word.Value.Trim('"'))]
                : line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        }

        // A parser for each line is slow, and is needed only if quotes do more than wrap whole cells.
        string[] cells = Array.ConvertAll(line.Split(delimiter, StringSplitOptions.TrimEntries), Unwrap);
        if (!Array.Exists(cells, cell => cell.Contains('"')))
        {
            return cells;
        }

        using var parser = new CsvParser(new StringReader(line), Lenient with { Delimiter = $"{delimiter}" });
        return parser.Read() ? [.. parser.Record!.Select(cell => cell.Trim())] : [];
    }

    private static string Unwrap(string cell) => cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;

    [GeneratedRegex("[！-～]")]
    private static partial Regex FullWidth();

    /// <summary>A unit in brackets, or a time of day with its zone, belongs to the word before it.</summary>
    [GeneratedRegex(
        @"""[^""]*""|\S+(\s+(\([^()]*\)|\[[^\[\]]*\]|\d\d?:\d\d\S*(\s+[AaPp][Mm]\b)?(\s+[-+]\d\d:\d\d)?))?"
    )]
    private static partial Regex Word();
}

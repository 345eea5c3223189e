using System.Text;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>The lines of a text file, however it was encoded.</summary>
internal sealed partial class TextFile
{
    private const int MostBytes = 1_000_000_000;

    public TextFile(string path)
    {
        Path = path;
        string text = Decode(Files.Read(path, ReadAll)).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            bool isZip = text.StartsWith("PK", StringComparison.Ordinal);
            throw Error(
                isZip ? "it is a workbook or an archive, not text. Save it as CSV" : "it is not a text file"
            );
        }

        Lines = text.Split(["\r\r\n", "\r\n", "\n", "\r"], StringSplitOptions.None);
    }

    public string Path { get; }

    public string[] Lines { get; }

    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart(" \t\"") is ['#' or '%' or '!' or '*', ..] or ['/', '/', ..]
        && !SpreadsheetError().IsMatch(line);

    public InputException Error(string problem) => new($"{Path}: {problem}.");

    /// <param name="line">Counted from 0.</param>
    public InputException Error(int line, string problem) => new($"{Place(line)}: {problem}.");

    public string Place(int line) => $"{Path}, line {line + 1}";

    /// <summary>
    /// For formats without columns. A comma is a decimal mark if anything else parts the words.
    /// </summary>
    public string[] Words(int line)
    {
        string text = IsComment(Lines[line]) ? "" : Lines[line].Trim();
        bool commasPart = text.Contains(',', StringComparison.Ordinal) && !OtherSeparator().IsMatch(text);
        if (commasPart)
        {
            return [.. Delimited.Split(text, ',').Where(word => word.Length > 0)];
        }

        text = text.Replace('"', ' ');
        return text.Split([' ', '\t', ';', '|', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
    }

    public double Number(int line, string word) =>
        NumberText.ParseWord(word) ?? throw Error(line, $"{Names.Quote(word)} is not a number");

    /// <summary>Exactly so many numbers, from a line to the end of the file.</summary>
    public double[] Numbers(int firstLine, double count, string what)
    {
        List<double> numbers = [];
        for (int line = firstLine; line < Lines.Length; line++)
        {
            numbers.AddRange(Words(line).Select(word => Number(line, word)));
        }

        if (numbers.Count != count)
        {
            throw Error($"it holds {numbers.Count} values, but {what} needs {count}");
        }

        return [.. numbers];
    }

    [GeneratedRegex(@"[;|]|[^,\s]\s+[^,\s]")]
    private static partial Regex OtherSeparator();

    [GeneratedRegex(@"^\s*""?#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();

    /// <summary>
    /// Without a byte-order mark, UTF-16 shows by its zeros, and what is not UTF-8 is taken as Windows-1252.
    /// </summary>
    private static string Decode(byte[] bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8.GetString(bytes),
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes),
        };

    private byte[] ReadAll(Stream stream)
    {
        using var bytes = new MemoryStream();
        byte[] block = new byte[1 << 16];
        Memory.Require(stream.CanSeek ? 8.0 * stream.Length : 0, $"Reading {Path}");
        int count = stream.Read(block);
        while (count > 0)
        {
            if (bytes.Length >= MostBytes)
            {
                throw Error("it is larger than 1 GB");
            }

            bytes.Write(block, 0, count);
            count = stream.Read(block);
        }

        return bytes.ToArray();
    }
}

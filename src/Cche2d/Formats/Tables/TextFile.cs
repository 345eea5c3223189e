using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>The lines of a text file or of a workbook's sheet, and errors that say where they lie.</summary>
internal sealed partial class TextFile
{
    public const string CommentMarks = "#%!*/";

    private readonly string? sheet;

    public TextFile(string path)
        : this(path, Files.ReadBytes(path)) { }

    /// <param name="sheet">The name of the sheet whose rows the lines are.</param>
    public TextFile(string path, ReadOnlyMemory<byte> bytes, string? sheet = null)
    {
        Path = path;
        this.sheet = sheet;
        Lines = new TextLines(bytes);
        string? format = BinaryFormat(bytes.Span);
        if (format is not null || Lines.IsBinary)
        {
            throw Error(
                $"it is not a text file{(format is null ? ": it holds zero bytes" : $", but {format}")}"
            );
        }
    }

    public string Path { get; }

    public TextLines Lines { get; }

    public bool IsSheet => sheet is not null;

    /// <summary>For messages: the path, and the sheet if there is one.</summary>
    public string Name => sheet is null ? Path : $"{Path}, sheet {Names.Quote(sheet)}";

    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart(" \t\"") is ['#' or '%' or '!' or '*', ..] or ['/', '/', ..]
        && !SpreadsheetError().IsMatch(line);

    public static string Uncomment(string line) => line.TrimStart([.. CommentMarks, ' ']);

    public InputException Error(string problem) => new($"{Name}: {problem}.");

    /// <param name="line">Counted from 0.</param>
    public InputException Error(int line, string problem) => new($"{Place(line)}: {problem}.");

    public string Place(int line) => $"{Name}, {LineName(line)}";

    public string LineName(int line) => $"{(IsSheet ? "row" : "line")} {line + 1}";

    public string[] Words(int line) => Words(Lines[line]);

    /// <summary>
    /// For formats without columns. A comma is a decimal mark if anything else parts the words.
    /// </summary>
    public static string[] Words(string line)
    {
        string text = IsComment(line) ? "" : line.Trim();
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
    /// <param name="label">What a line may hold besides its numbers.</param>
    public double[] Numbers(int firstLine, double count, string what, Regex? label = null)
    {
        List<double> numbers = [];
        for (int line = firstLine; line < Lines.Count; line++)
        {
            string text = label?.Replace(Lines[line], "") ?? Lines[line];
            numbers.AddRange(Words(text).Select(word => Number(line, word)));
        }

        if (numbers.Count != count)
        {
            throw Error($"it holds {numbers.Count} values, but {what} needs {count}");
        }

        return [.. numbers];
    }

    /// <summary>What the first bytes show a file to be, with what to do about it.</summary>
    private static string? BinaryFormat(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => "a workbook or an archive",
            [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "an old .xls workbook or one with a password. Save it as .xlsx, without a password",
            [0x1F, 0x8B, ..] => "compressed by gzip. Unpack it first",
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] =>
                "a TIFF. Its name must end in .tif",
            [(byte)'C', (byte)'D', (byte)'F', < 6, ..] or [0x89, (byte)'H', (byte)'D', (byte)'F', ..] =>
                "NetCDF or HDF",
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F', (byte)'-', ..] => "a PDF",
            _ => null,
        };

    [GeneratedRegex(@"[;|]|[^,\s]\s+[^,\s]")]
    private static partial Regex OtherSeparator();

    [GeneratedRegex(@"^\s*""?#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();
}

using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>The lines of a text file or of a workbook's sheet, and errors that say where they lie.</summary>
internal sealed partial class TextFile
{
    /// <summary>What the decoder makes of a byte that is not UTF-8, such as an ö of Windows-1252.</summary>
    public const char LostLetter = '\uFFFD';

    private readonly string? sheet;

    /// <summary>All lines, end to end. A million strings would take three times the memory.</summary>
    private readonly ArrayBufferWriter<byte> text;
    private readonly List<int> starts = [0];

    public TextFile(string path)
        : this(path, Files.ReadBytes(path)) { }

    public TextFile(string path, ReadOnlyMemory<byte> bytes)
        : this(path, Decode(bytes), sheet: null, capacity: bytes.Length) { }

    /// <param name="sheet">The name of the sheet whose rows the lines are.</param>
    public TextFile(string path, IEnumerable<string> lines, string? sheet, int capacity = 0)
    {
        Path = path;
        this.sheet = sheet;
        text = new ArrayBufferWriter<byte>(capacity + 1);
        foreach (string line in lines)
        {
            // Files that were joined keep the marks of their starts and ends.
            Encoding.UTF8.GetBytes(line.AsSpan().TrimStart('\uFEFF').TrimEnd("\u001A\0"), text);
            starts.Add(text.WrittenCount <= 1e9 ? text.WrittenCount : throw Error("it holds over 1 GB"));
        }

        if (text.WrittenSpan.Contains((byte)0))
        {
            throw Error(
                text.WrittenSpan is [0, 0, 0, 80, ..] or [80, 0, 0, 0, ..]
                    ? "it is an unstructured SELAFIN mesh, which only the Python package reads, as a terrain"
                    : "it is not a text file: it holds zero bytes. If it is UTF-16, save it as UTF-8"
            );
        }
    }

    public string Path { get; }

    public int Count => starts.Count - 1;

    public IEnumerable<string> Lines => Enumerable.Range(0, Count).Select(line => this[line]);

    /// <summary>For formats without columns: the words of each line that has any.</summary>
    public IEnumerable<Row> WordRows =>
        Lines.Select((line, n) => new Row(n, Words(line))).Where(row => row.Width > 0);

    /// <summary>That of a workbook's calendar; null for text.</summary>
    public DateTime? DayZero { get; init; }

    public bool IsSheet => sheet is not null;

    /// <summary>For messages: the path, and the sheet if there is one.</summary>
    public string Name => sheet is null ? Path : $"{Path}, sheet {Names.Quote(sheet)}";

    /// <param name="line">Counted from 0.</param>
    public string this[int line] => Encoding.UTF8.GetString(text.WrittenSpan[starts[line]..starts[line + 1]]);

    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart(" \t\"") is ['#' or '%' or '!' or '*', ..] or ['/', '/', ..]
        && !SpreadsheetError().IsMatch(line);

    public static string Uncomment(string line) => line.TrimStart('#', '%', '!', '*', '/', ' ');

    public InputException Error(string problem) => new(Message(Name, problem));

    public InputException Error(int line, string problem) => new(Message(Place(line), problem));

    public string Place(int line) => $"{Name}, {LineName(line)}";

    public string LineName(int line) => $"{(IsSheet ? "row" : "line")} {line + 1}";

    /// <summary>Text that the user gets back must have all its letters.</summary>
    public string Intact(string words) =>
        words.Contains(LostLetter) ? throw Error($"{Names.Quote(words)} cannot be read") : words;

    public double Number(int line, string word) =>
        NumberText.ParseWord(word) ?? throw Error(line, $"{Names.Quote(word)} is not a number");

    public double Number(Row row, int word) => Number(row.Line, row[word]);

    /// <summary>Exactly so many numbers, from a line to the end of the file.</summary>
    /// <param name="label">What a line may hold besides its numbers.</param>
    public double[] Numbers(int firstLine, double count, string what, Regex? label = null)
    {
        List<double> numbers = [];
        for (int line = firstLine; line < Count; line++)
        {
            string[] words = Words(label?.Replace(this[line], "") ?? this[line]);
            numbers.AddRange(words.Select(word => Number(line, word)));
        }

        return numbers.Count == count
            ? [.. numbers]
            : throw Error($"it holds {numbers.Count} values, but {what} needs {count}");
    }

    private static IEnumerable<string> Decode(ReadOnlyMemory<byte> bytes)
    {
        MemoryMarshal.TryGetArray(bytes, out var array);
        using var reader = new StreamReader(new MemoryStream(array.Array!, array.Offset, array.Count));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static string Message(string place, string problem) =>
        $"{place}: {problem}.{(problem.Contains(LostLetter) ? " The file is not UTF-8: save it as that." : "")}";

    /// <summary>A comma is a decimal mark if anything else parts the words.</summary>
    private static string[] Words(string line)
    {
        string words = IsComment(line) ? "" : line.Trim();
        return words.Contains(',') && !OtherSeparator().IsMatch(words)
            ? [.. Delimited.Split(words, ',').Where(word => word.Length > 0)]
            : words.Split([' ', '\t', ';', '|', '"', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
    }

    [GeneratedRegex(@"[;|]|[^,\s]\s+[^,\s]")]
    private static partial Regex OtherSeparator();

    [GeneratedRegex(@"^\s*""?#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();
}

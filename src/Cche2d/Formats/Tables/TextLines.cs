using System.Collections;
using System.Text;

namespace Cche2d.Formats.Tables;

/// <summary>
/// Lines of text, however they were encoded and ended. They are kept as UTF-8, and become strings only when
/// they are asked for: a million strings would take several times the memory.
/// </summary>
internal sealed class TextLines : IReadOnlyList<string>
{
    private const int Block = 1 << 14;

    private readonly ReadOnlyMemory<byte> text;
    private readonly List<int> starts;

    public TextLines(ReadOnlyMemory<byte> bytes)
    {
        text = ToUtf8(bytes).TrimEnd("\u001A\0"u8);
        while (text.Span.StartsWith("\uFEFF"u8))
        {
            text = text["\uFEFF"u8.Length..];
        }

        starts = FindStarts(text.Span);
    }

    public int Count => starts.Count;

    public bool IsBinary => text.Span.Contains((byte)0);

    public string this[int line]
    {
        get
        {
            int end = line + 1 < starts.Count ? starts[line + 1] : text.Length;
            return Encoding.UTF8.GetString(text.Span[starts[line]..end].TrimEnd("\r\n"u8));
        }
    }

    public IEnumerator<string> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(line => this[line]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>
    /// Without a byte-order mark, UTF-16 shows by its zeros, and what is not UTF-8 is taken as Windows-1252.
    /// </summary>
    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes)
    {
        var encoding = bytes.Span switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(bytes.Span) => null,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252),
        };
        if (encoding is null)
        {
            return bytes;
        }

        // In blocks, as a string of the whole file would take twice its memory.
        var decoder = encoding.GetDecoder();
        char[] letters = new char[encoding.GetMaxCharCount(Block)];
        using var utf8 = new MemoryStream(capacity: encoding.GetCharCount(bytes.Span) + Block);
        using var writer = new StreamWriter(utf8);
        for (int start = 0; start < bytes.Length; start += Block)
        {
            var block = bytes.Span[start..Math.Min(start + Block, bytes.Length)];
            int count = decoder.GetChars(block, letters, flush: start + Block >= bytes.Length);
            writer.Write(letters, 0, count);
        }

        writer.Flush();
        return utf8.GetBuffer().AsMemory(0, (int)utf8.Length);
    }

    private static List<int> FindStarts(ReadOnlySpan<byte> text)
    {
        List<int> starts = new(capacity: text.Count((byte)'\n') + 1) { 0 };
        int length = text.IndexOfAny("\r\n"u8);
        while (length >= 0)
        {
            int end = starts[^1] + length;
            int breakLength = text[end..] switch
            {
                [(byte)'\r', (byte)'\r', (byte)'\n', ..] => 3,
                [(byte)'\r', (byte)'\n', ..] => 2,
                _ => 1,
            };
            starts.Add(end + breakLength);
            length = text[starts[^1]..].IndexOfAny("\r\n"u8);
        }

        return starts;
    }
}

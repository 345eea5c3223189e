using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using ExcelDataReader;

namespace Cche2d.Formats.Tables;

/// <summary>
/// Excel's .xlsx. A sheet becomes text with tabs between its cells, and is then read as any other table.
/// </summary>
internal static partial class Workbook
{
    /// <summary>The days before it are those of clocks and durations.</summary>
    private static readonly DateTime FirstMarch = new(1900, 3, 1);

    // ExcelDataReader asks for Windows-1252 by its number.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>
    /// The text of a file, or of its sheet if it is a workbook. Only ZIP archives go to ExcelDataReader. An
    /// encrypted workbook is none, and to open one it would load the system's OpenSSL.
    /// </summary>
    public static TextFile OpenOrText(string path, TableOptions options)
    {
        var bytes = Files.ReadBytes(path);
        return bytes.Span switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => Choose(path, ReadSheets(path, bytes, options), options),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
                $"{path}: it is an old .xls workbook or one with a password. Save it as .xlsx, without one."
            ),
            _ when options.Sheet is null => new TextFile(path, bytes),
            _ => throw new InputException($"{path}: it is text, and has no sheets. Leave out sheet=."),
        };
    }

    /// <summary>The date of a sheet's cell that has lost its format, and so shows a count of days.</summary>
    public static WrittenDate? SerialDate(TextFile file, string cell) =>
        file.DayZero is { } zero && NumberText.ParseWord(cell) is > 2200 and < 110_000 and var days
            ? new WrittenDate(zero.AddDays((int)days), WithoutDrift(TimeSpan.FromDays(days % 1)).TotalSeconds)
            : null;

    private static TextFile Choose(string path, List<Sheet> sheets, TableOptions options)
    {
        if (options.Sheet is { } wanted)
        {
            var named = sheets.Find(sheet => sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
            var numbered = int.TryParse(wanted, out int n) ? sheets.ElementAtOrDefault(n - 1) : null;
            return (named ?? numbered)?.Text
                ?? throw Names.Unknown("sheet", wanted, [.. sheets.Select(sheet => sheet.Name)]);
        }

        var visible = sheets.FindAll(sheet => sheet.IsVisible);
        var tables = visible.FindAll(sheet => visible.Count == 1 || HoldsTable(sheet, allowsLabels: false));
        tables =
            tables.Count > 0 ? tables : visible.FindAll(sheet => HoldsTable(sheet, options.AllowsLabels));
        if (tables is [var only])
        {
            return only.Text;
        }

        string problem = tables.Count == 0 ? "no visible sheet holds a table" : "several sheets hold tables";
        var choices = (tables.Count == 0 ? sheets : tables).Select(sheet => Names.Quote(sheet.Name));
        throw new InputException($"{path}: {problem}. Give sheet= one of {string.Join(", ", choices)}.");
    }

    private static bool HoldsTable(Sheet sheet, bool allowsLabels) =>
        new Records(sheet.Text, new() { AllowsLabels = allowsLabels }, []).DataInSample > 1;

    private static List<Sheet> ReadSheets(string path, ReadOnlyMemory<byte> bytes, TableOptions options)
    {
        List<Sheet> sheets = [];
        try
        {
            byte[] archive = bytes.ToArray();
            string? flag = Flag1904(archive);
            var dayZero = flag is "1" or "true" ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 30);

            // ExcelDataReader 3.6 knows the flag only as "1", and else counts from 1900.
            int missedDays = flag is "true" ? 1462 : 0;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(archive));
            for (int n = 0; n < reader.ResultsCount; n++, reader.NextResult())
            {
                var rows = ReadRows(reader, options.DecimalMark ?? '.', missedDays);
                var text = new TextFile(path, rows, reader.Name) { DayZero = dayZero };
                sheets.Add(new Sheet(reader.Name, reader.VisibleState is null or "visible", text));
            }
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // Damage surfaces as nearly any kind of exception, from the archive, the XML or the library.
            sheets.Clear();
        }

        return sheets.Count > 0
            ? sheets
            : throw new InputException($"{path}: it is a damaged workbook, or an archive that is no .xlsx.");
    }

    /// <summary>ExcelDataReader does not tell which calendar a workbook has.</summary>
    private static string? Flag1904(byte[] archive)
    {
        using var zip = new ZipArchive(new MemoryStream(archive));
        var part = zip.Entries.First(entry =>
            entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)
        );
        using var xml = XmlReader.Create(part.Open());
        xml.MoveToContent();
        return xml.ReadToDescendant("workbookPr", xml.NamespaceURI) ? xml["date1904"] : null;
    }

    private static IEnumerable<string> ReadRows(IExcelDataReader reader, char decimalMark, int missedDays)
    {
        while (reader.Read())
        {
            var cells = Enumerable
                .Range(0, reader.FieldCount)
                .Select(n => Cell(reader, n, decimalMark, missedDays));
            yield return string.Join('\t', cells).TrimEnd('\t');
        }
    }

    private static string Cell(IExcelDataReader reader, int column, char decimalMark, int missedDays) =>
        reader.GetValue(column) switch
        {
            null => "",
            double number => Number(number).Replace('.', decimalMark),
            DateTime date => Date(
                date.AddDays(date < FirstMarch ? 0 : missedDays),
                reader.GetNumberFormatString(column) ?? ""
            ),
            TimeSpan duration => Clock(duration),
            var other => Text(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
        };

    /// <summary>A fourth decimal shows that the mark does not group thousands.</summary>
    private static string Number(double number)
    {
        string text = number.ToString(CultureInfo.InvariantCulture);
        return NumberText.IsAmbiguous(text) ? text + '0' : text;
    }

    /// <summary>
    /// A time without a date is stored as a time in the first days of the workbook's calendar.
    /// </summary>
    private static string Date(DateTime date, string format)
    {
        bool showsDay = format.AsSpan().ContainsAny("dDyY");
        if (date.Year >= 1900 && (showsDay || date.Year > 1904))
        {
            return DateText.Format(date.Date + WithoutDrift(date.TimeOfDay));
        }

        var dayZero = date.Year == 1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 31);
        return Clock(date - dayZero);
    }

    private static string Clock(TimeSpan duration)
    {
        var time = WithoutDrift(duration);
        double seconds = time.Seconds + time.Milliseconds / 1000.0;
        return $"{Math.Truncate(time.TotalHours)}:{time.Minutes:00}:{seconds:00.###}";
    }

    /// <summary>
    /// Times that were filled down by adding a fraction of a day stray from the whole second.
    /// </summary>
    private static TimeSpan WithoutDrift(TimeSpan time)
    {
        double whole = Math.Round(time.TotalSeconds);
        return Math.Abs(time.TotalSeconds - whole) < 0.0095 ? TimeSpan.FromSeconds(whole) : time;
    }

    private static string Text(string text)
    {
        string line = Breaks().Replace(text, " ");
        return line.Contains('"') ? $"\"{line.Replace("\"", "\"\"")}\"" : line;
    }

    [GeneratedRegex(@"[\t\r\n\0]+")]
    private static partial Regex Breaks();

    private sealed record Sheet(string Name, bool IsVisible, TextFile Text);
}

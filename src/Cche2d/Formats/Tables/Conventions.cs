using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>What agencies' files mean without saying so in plain words.</summary>
internal static partial class Conventions
{
    /// <summary>The unit of each parameter code of the US Geological Survey.</summary>
    private static readonly Dictionary<string, string> UsgsCodes = Pairs(
        ("cfs", "00060 00061 72137"),
        ("m3/s", "30208 30209"),
        ("ft", "00062 00065 62614 62615 62619 62620 63158 63160 72020 72214 72279"),
        ("m", "30207"),
        ("in", "00045"),
        ("ft/s", "00055 72254 72255"),
        ("mg/l", "80154")
    );

    /// <summary>The columns of its peaks and measurements, and those that its R package renames.</summary>
    private static readonly Dictionary<string, string> UsgsTitles = Pairs(
        ("cfs", "peak_va discharge_va chan_discharge Flow Flow_Inst"),
        ("ft", "gage_ht gage_height_va GH GH_Inst")
    );

    /// <summary>The columns of its ratings, which name no station.</summary>
    private static readonly Dictionary<string, string> RatingTitles = Pairs(("cfs", "DEP"), ("ft", "INDEP"));

    /// <summary>The keywords of ZRXP, which run into their values, in plain words.</summary>
    private static readonly (string Keyword, string Meaning)[] ZrxpKeywords =
    [
        ("CUNIT", "unit"),
        ("RINVAL", "nodata"),
        ("TZ", "time zone"),
    ];

    public static string? UnitOfCode(string code) => UsgsCodes.GetValueOrDefault(code.PadLeft(5, '0'));

    /// <summary>The column that gives each row's USGS parameter code.</summary>
    public static Column? ColumnOfCodes(Table table) =>
        table.Find(ColumnNames.Parameter) is { } codes
        && codes.Sample.Any(cell =>
            UnitOfCode(cell) is not null && (cell.Length == 5 || codes.Name != "parameter")
        )
            ? codes
            : null;

    /// <summary>The USGS parameter code in a title such as 14_00060_00003 or 00060_Mean.</summary>
    public static string? CodeOf(Column column)
    {
        // The number of a series comes before the code, and that of a statistic after it.
        string? code = Code().Matches(column.Title.Text).LastOrDefault()?.Value;

        // Elsewhere five digits are as likely to be the number of a station.
        return IsUsgs(column.Table) || HasQualifiers(column) || code is "00060" or "00065" ? code : null;
    }

    /// <summary>The unit that a title implies.</summary>
    public static string? UnitOf(Column column)
    {
        if (CodeOf(column) is { } code)
        {
            return UnitOfCode(code) ?? column.Table.Notes.UnitBeside(code);
        }

        bool isAsPublished =
            IsUsgs(column.Table) && (column.Title.Text.Contains('_') || HasQualifiers(column));
        return (isAsPublished ? UsgsTitles : RatingTitles).GetValueOrDefault(column.Title.Text);
    }

    /// <summary>A line of ZRXP as one "name: value" for each known keyword; any other as it is.</summary>
    public static IEnumerable<string> InPlainWords(string line) =>
        line.Split(["|*|", ";*;"], StringSplitOptions.None) is [_, _, ..] fields
            ? from field in fields.Select(TextFile.Uncomment)
            from known in ZrxpKeywords
            where field.StartsWith(known.Keyword, StringComparison.Ordinal)
            select $"{known.Meaning}: {field[known.Keyword.Length..]}"
            : [line];

    /// <summary>The titles that ZRXP gives as LAYOUT(timestamp,value).</summary>
    public static string[]? DeclaredTitles(IEnumerable<string> comments) =>
        ZrxpLayout()
            .Matches(string.Join('\n', comments))
            .LastOrDefault()
            ?.Value.Split(',', StringSplitOptions.TrimEntries);

    private static bool IsUsgs(Table table) => table.Find("agency cd", "site no") is not null;

    private static bool HasQualifiers(Column column) => column.Table.Find($"{column.Name} cd") is not null;

    private static Dictionary<string, string> Pairs(params (string Unit, string Keys)[] rows) =>
        rows.SelectMany(row => row.Keys.Split(' ').Select(key => (key, row.Unit)))
            .ToDictionary(StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"(?<!\d)(?!0000)\d{5}(?!\d)")]
    private static partial Regex Code();

    [GeneratedRegex(@"(?<=[#|]LAYOUT\()[^)\n]*(?=\))")]
    private static partial Regex ZrxpLayout();
}

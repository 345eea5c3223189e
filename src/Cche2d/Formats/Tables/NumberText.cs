using System.Globalization;
using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>Numbers as people write them: with either decimal mark, grouped digits or a Fortran exponent.</summary>
internal static partial class NumberText
{
    /// <summary>Null if it is no number.</summary>
    public static double? Parse(string text, char decimalMark)
    {
        if (decimalMark == ',' || !TryParse(text, out double value))
        {
            text = text.Replace('\u2212', '-').Replace('D', 'e').Replace('d', 'e');
            var grouped = Grouped().Match(text);
            text =
                grouped.Success && grouped.Groups["group"].Value[0] != decimalMark
                    ? text.Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal)
                    : text;
            return
                text.Contains(decimalMark == ',' ? '.' : ',', StringComparison.Ordinal)
                || !TryParse(text.Replace(',', '.'), out value)
                ? null
                : value;
        }

        return value;
    }

    /// <summary>A lone comma is a decimal mark.</summary>
    public static double? ParseWord(string text) =>
        Parse(
            text,
            '.' == (Mark(text) ?? (text.Contains(',', StringComparison.Ordinal) ? ',' : '.')) ? '.' : ','
        );

    public static bool IsNumber(string text) => ParseWord(text) is { } value && !double.IsNaN(value);

    /// <summary>The decimal mark that a number shows for certain; 1,234 shows none.</summary>
    public static char? Mark(string text)
    {
        int last = text.AsSpan().LastIndexOfAny('.', ',');
        return last < 0 || IsAmbiguous(text) ? null
            : text.IndexOf(text[last], StringComparison.Ordinal) == last ? text[last]
            : text[last] == '.' ? ','
            : '.';
    }

    public static bool IsAmbiguous(string text) =>
        text is [.., '.' or ',', _, _, _] && Ambiguous().IsMatch(text);

    /// <summary>The usual marks for a missing value.</summary>
    public static bool IsNoData(double value) =>
        !(Math.Abs(value) < 1e20)
        || value is -999 or -9999 or -99999 or -999999 or -999.9 or -999.99 or -9999.9 or -9999.99 or -32768;

    private static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(?<group>[,. '’\u00A0\u202F])\d{3}(\k<group>\d{3})*([.,]\d*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Ambiguous();
}

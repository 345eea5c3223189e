using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>
/// A column's title, such as "Flow (cfs)", "flow_m3_s" or "time in min", as a name and a unit.
/// </summary>
/// <param name="Text">As the header has it.</param>
/// <param name="Name">Its words in lower case, with one space between them, and without the unit.</param>
/// <param name="Unit">The text of its unit, which may be unknown; empty if it has none.</param>
/// <param name="IsBracketed">Whether the unit stands in brackets, and so is surely meant as one.</param>
internal sealed partial record ColumnTitle(string Text, string Name, string Unit, bool IsBracketed = false)
{
    private const int LongestSearched = 200;

    public string[] Words => Name.Split(' ');

    public bool HasTimeUnit => Units.Find(Unit) is { IsTime: true };

    /// <summary>
    /// A part that is written like a unit, though it is none that is known. A mere plural, or a short word
    /// after a comma or "in", is more likely part of the name.
    /// </summary>
    public (string Text, bool IsLikely)? PossibleUnit =>
        Unit == "" && UnitLike().Match(Text) is { Success: true } match
            ? (match.Groups["unit"].Value + match.Groups["word"].Value, match.Groups["unit"].Success)
            : null;

    public static ColumnTitle Parse(string text)
    {
        string lower = text.Trim().ToLowerInvariant();
        if (lower.Length > LongestSearched)
        {
            return new ColumnTitle(text, Plain(lower), "");
        }

        string[] brackets = [.. Bracket().Matches(lower).Select(match => match.Groups[1].Value.Trim())];
        string outside = Bracket().Replace(lower, " ").Trim();
        var (name, unit) = SplitOffUnit(outside);
        bool hasUnitOutside = Units.Find(unit) is { IsTime: false };

        // In "Q, cfs (min)" the bracket holds a statistic.
        string? bracketed = brackets.Select(UnitWithin).FirstOrDefault(found => found is not null);
        if (bracketed is not null && !(bracketed == "min" && hasUnitOutside))
        {
            return new ColumnTitle(text, Plain(outside), bracketed, IsBracketed: true);
        }

        string? unknown = brackets.FirstOrDefault(bracket => !Qualifier().IsMatch(bracket));
        return unknown is null || (hasUnitOutside && !Multiplier().IsMatch(unknown))
            ? new ColumnTitle(text, Plain(name), unit)
            : new ColumnTitle(text, Plain(outside), unknown, IsBracketed: true);
    }

    /// <summary>Accented letters do not count, so that a name is known in any encoding.</summary>
    public static string Plain(string text) =>
        NotWord().Replace(Accented().Replace(text.ToLowerInvariant(), ""), " ").Trim();

    /// <summary>
    /// A level may name its datum too, as in (m NN), and any unit have words round it, as in (cfs, mean) and
    /// (mesuré en l/s). Other words may change it, as in (milliers de m3/s), and leave it unknown.
    /// </summary>
    public static string? UnitWithin(string text)
    {
        string bare = string.Join(' ', text.Split(' ').Where(word => !Qualifier().IsMatch(word)));
        string[] parts = [text, .. bare.Split([',', ';'], StringSplitOptions.TrimEntries)];
        string? whole = parts.FirstOrDefault(part => Units.Find(part) is not null);
        string firstWord = bare.Split(' ', ',', '+')[0];
        bool isLength = firstWord != "in" && Units.Find(firstWord)?.Quantity == Quantity.Length;
        var lead = Lead().Match(bare);
        return Multiplier().IsMatch(text) ? null
            : whole is not null ? whole
            : isLength && !Ratio().IsMatch(text) ? firstWord
            : lead.Success ? UnitWithin(bare[lead.Length..])
            : null;
    }

    /// <summary>The longest known unit at the end, or else within, as in "flow_cfs_mean".</summary>
    private static (string Name, string Unit) SplitOffUnit(string text)
    {
        if (Units.Find(text) is not null)
        {
            return (text, text.Length > 1 && text != "in" ? text : "");
        }

        Match[] separators = Separator().Matches(text).ToArray();
        int[] ends = [text.Length, .. separators.Select(separator => separator.Index).Reverse()];
        var splits =
            from end in ends
            from separator in separators.Where(each => each.Index + each.Length < end)
            let before = text[..separator.Index]
            let candidate = text[(separator.Index + separator.Length)..end]
            where IsUnit(before, separator.Value, candidate, rest: text[end..])
            select (before, candidate);
        var (name, unit) = splits.FirstOrDefault((text, ""));

        // What changes a unit makes it one that is not known.
        var change = Multiplier().Match(text) is { Success: true } times ? times : UnitPrefix().Match(name);
        return (name, unit != "" && change.Success ? $"{change.Value} {unit}" : unit);
    }

    private static bool IsUnit(string name, string separator, string text, string rest)
    {
        if (Units.Find(text) is not { } unit)
        {
            return false;
        }

        bool isDenominator = separator == "/" && Units.IsNumerator(Plain(name).Split(' ')[^1]);
        bool isInflow = text == "in" && !(rest == "" && ColumnNames.IsRain(Plain(name)));
        var patterns = DateText.Pattern().Matches(name + separator + text + rest);
        bool isInPattern = patterns.Any(match =>
            match.Index < name.Length && match.Index + match.Length > name.Length + separator.Length
        );
        if (
            isDenominator
            || isInflow
            || isInPattern
            || name.Split(' ') is [_, .., "per" or "par" or "pro" or "por"]
        )
        {
            return false;
        }

        // Within a name, short words mean other things, as in "flow_km_12" and "h_min_left".
        bool isDoubtful = text is "m" or "km" or "mile" or "ls" or "kn" or "kt" or "dm" || unit.IsTime;
        return rest == "" || !(isDoubtful || Ratio().IsMatch(rest));
    }

    [GeneratedRegex(@"[(\[{]([^)\]}]*)[)\]}]")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"[ _](?:in|en|em)[ _]|[ _,/:.-]+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"[^\p{L}\p{Nd}]+")]
    private static partial Regex NotWord();

    [GeneratedRegex(@"[ß-ÿ\uFFFD]")]
    private static partial Regex Accented();

    [GeneratedRegex(@"/|\b(per|par|pro|por)\b|-1$")]
    private static partial Regex Ratio();

    /// <summary>As in "1000 cfs" or "x 10^3".</summary>
    [GeneratedRegex(
        @"[x×*] ?10+\b|\b10(\^-?\d|[²³])|(?<![\w.])1,?000(?= )|\b(thousand|million|hundred|tenth)(th)?s?\b"
            + @"|\b(milliers?|(di|cen)[xt]i.mes?|tausend|tsd|mio|millionen|zehntel|miles de|millones)\b"
    )]
    private static partial Regex Multiplier();

    /// <summary>The words up to that which brings in a unit.</summary>
    [GeneratedRegex(@"^.*?\b(in|en|em|i|w|units?|unit.s?|einheit|unidad|eenheid)[ :=]+")]
    private static partial Regex Lead();

    [GeneratedRegex(@"(?<![a-z])(acre|ac|cubic|cu|square|sq|second|nautical)$")]
    private static partial Regex UnitPrefix();

    /// <summary>What a bracket may hold besides a unit.</summary>
    [GeneratedRegex(
        @"^((daily|hourly|mean|average|avg|max|maximum|minimum|observed|measured|simulated"
            + @"|instantaneous|moyenne|moyen|journalier|horaire|(tages)?mittel(wert)?|gemessen|medio|diario"
            + @"|easting|northing|east|north) ?)*$"
    )]
    private static partial Regex Qualifier();

    [GeneratedRegex(
        @"[ _,](?![ud]/s$)(?<unit>[^ _,]+(/| per |_per_)[^ _,]+|[^ _,]*[°%²³][^ _,]*|deg[cf]?|gal(lons?)?"
            + @"|[tkm]af|[kmb]cm|[kmg]l|[cm]fd|cm[dh]|ppm|psi|[khm]pa|m?bar|tons?|lbs?|months?|years?|yrs?)$"
            + @"|[ _,](?<word>(?-i:(?!values|readings|results|series|flows|levels)[a-z]{3,}[^\Wsu]s))$"
            + @"|((?<=[ _]in|,)[ _]|,)(?<word>[^ _,]{1,5})$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex UnitLike();
}

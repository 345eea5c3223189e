using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

internal enum Quantity
{
    Time,
    Length,
    Discharge,
    UnitDischarge,
    Speed,
    Concentration,
    MassRate,
}

/// <param name="Factor">Takes a value to SI.</param>
internal sealed record Unit(Quantity Quantity, double Factor);

/// <summary>The units that headers may name.</summary>
internal static partial class Units
{
    private const double Foot = 0.3048;
    private const double CubicFoot = Foot * Foot * Foot;

    private static readonly (Quantity Quantity, double Factor, string Names)[] Definitions =
    [
        (Quantity.Time, 1, "s sec secs second seconds"),
        (Quantity.Time, 60, "min mins minute minutes"),
        (Quantity.Time, 3600, "h hr hrs hour hours"),
        (Quantity.Time, 86400, "d day days"),
        (Quantity.Length, 1, "m metre metres meter meters masl maod"),
        (Quantity.Length, 0.01, "cm"),
        (Quantity.Length, 0.001, "mm"),
        (Quantity.Length, 1000, "km"),
        (Quantity.Length, Foot, "ft feet foot"),
        (Quantity.Length, 1200.0 / 3937, "usft ftus"),
        (Quantity.Discharge, 1, "m3/s m3s m3/sec m3s-1 cms cumec cumecs m3ps"),
        (Quantity.Discharge, 1, "cubicmeterspersecond cubicmetrespersecond"),
        (Quantity.Discharge, 0.001, "l/s ls lps l/sec ls-1 litres/s liters/s"),
        (Quantity.Discharge, 0.001 / 60, "l/min lmin"),
        (Quantity.Discharge, CubicFoot, "cfs ft3/s ft3s ft3/sec ft3s-1 cusec cusecs cubicfeetpersecond"),
        (Quantity.Discharge, 1000 * CubicFoot, "kcfs"),
        (Quantity.Discharge, 1.0 / 60, "m3/min m3min"),
        (Quantity.Discharge, 1.0 / 3600, "m3/h m3h m3/hr"),
        (Quantity.Discharge, 1.0 / 86400, "m3/d m3d m3/day"),
        (Quantity.UnitDischarge, 1, "m2/s m2s m2s-1"),
        (Quantity.Speed, 1, "m/s ms-1 mps"),
        (Quantity.Speed, Foot, "ft/s fps"),
        (Quantity.Speed, 1 / 3.6, "km/h kmh"),
        (Quantity.Speed, 0.001 / 3600, "mm/h mmh mm/hr mmhr mmh-1"),
        (Quantity.Speed, 0.001 / 86400, "mm/d mmd mm/day mmday"),
        (Quantity.Speed, 0.0254 / 3600, "in/h in/hr"),
        (Quantity.Concentration, 1, "kg/m3 kgm3 kgm-3 g/l"),
        (Quantity.Concentration, 0.001, "mg/l mgl g/m3"),
        (Quantity.MassRate, 1, "kg/s kgs"),
    ];

    private static readonly Dictionary<string, Unit> Known = Definitions
        .SelectMany(row => row.Names.Split(' ').Select(name => (name, new Unit(row.Quantity, row.Factor))))
        .ToDictionary();

    public static Unit? Find(string text)
    {
        string plain = text.ToLowerInvariant().Replace('³', '3').Replace('²', '2');
        return Known.GetValueOrDefault(Noise().Replace(plain, ""));
    }

    /// <summary>
    /// Parts "Flow (cfs)", "flow_m3_s" or "time in min" into a lower-case name and the unit's text.
    /// </summary>
    public static (string Name, string Unit) Split(string header)
    {
        header = header.Trim().ToLowerInvariant();
        if (Bracketed().Match(header) is { Success: true } bracket)
        {
            string name = bracket.Groups[1].Value.Trim(' ', '_');
            string unit = bracket.Groups[2].Value.Trim();

            // A level may name its datum too, as in (m NN).
            string firstWord = unit.Split(' ', ',', '+')[0];
            bool namesDatum = Find(unit) is null && Find(firstWord)?.Quantity == Quantity.Length;
            return (name, namesDatum ? firstWord : unit);
        }

        if (Find(header) is not null)
        {
            return (header, header.Length > 1 ? header : "");
        }

        if (header.Length <= 100)
        {
            foreach (Match separator in Separator().Matches(header))
            {
                string rest = header[(separator.Index + separator.Length)..];
                if (Find(rest) is not null)
                {
                    return (header[..separator.Index], rest);
                }
            }
        }

        return (header, "");
    }

    /// <summary>The first word of a text that names a unit of this quantity other than the SI one.</summary>
    public static string? Mention(string text, Func<Quantity, bool> matters)
    {
        string[] words = text.Split([' ', '\t', ',', ';', ':', '=', '(', ')', '[', ']', '"', '_']);
        return words.FirstOrDefault(word =>
            word.Length > 1 && Find(word) is { Factor: not 1 } unit && matters(unit.Quantity)
        );
    }

    [GeneratedRegex(@"[\s_^*.·]")]
    private static partial Regex Noise();

    [GeneratedRegex(@"^([^(\[]*)[(\[]([^)\]]*)[)\]]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"[ _]in[ _]|[ _,/-]+")]
    private static partial Regex Separator();
}

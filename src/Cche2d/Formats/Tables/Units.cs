using System.Globalization;
using System.Text.RegularExpressions;
using Spellings = (double Factor, string Names);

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
internal sealed record Unit(Quantity Quantity, double Factor)
{
    public bool IsTime => Quantity == Quantity.Time;

    /// <summary>Whether it is the foot or its cube, beside which other columns are seldom in SI.</summary>
    public bool IsImperial => Math.Abs(Factor - Units.Foot) < 1e-5 || Factor == Units.CubicFoot;
}

/// <summary>The units that files may name. Names are in lower case, and without spaces.</summary>
internal static partial class Units
{
    public const double Foot = 0.3048;
    public const double CubicFoot = Foot * Foot * Foot;
    private const double UsGallon = 0.003785411784;
    private const double Day = 86400;

    private static readonly Spellings[] Times =
    [
        (1, "s sec secs second seconds sek sekunde sekunden seconde secondes segundo segundos"),
        (60, "min mins minute minutes minuten"),
        (3600, "h hr hrs hour hours stunde stunden heure heures hora horas"),
        (Day, "d day days tag tage jour jours dia dias"),
        (7 * Day, "week weeks"),
    ];

    private static readonly Spellings[] Lengths =
    [
        (1, "m metre metres meter meters"),
        (0.1, "dm"),
        (0.01, "cm centimetre centimetres centimeter centimeters"),
        (0.001, "mm millimetre millimetres millimeter millimeters"),
        (1000, "km kilometre kilometres kilometer kilometers"),
        (0.0254, "in inch inches"),
        (Foot, "ft feet foot"),
        (1200.0 / 3937, "usft ftus us-ft ussurveyfoot ussurveyfeet usfeet footus"),
        (3 * Foot, "yd yards"),
        (6 * Foot, "fathom fathoms"),
        (5280 * Foot, "mile miles"),
    ];

    private static readonly Spellings[] Volumes =
    [
        // Whether a lost power of the metre was ² or ³, the factor is 1.
        (1, $"m3 m{TextFile.LostLetter} cum cubicmeter cubicmeters cubicmetre cubicmetres"),
        (0.001, "l dm3 litre litres liter liters"),
        (1e-6, "cm3"),
        (1000, "dam3 megalitres megaliters"),
        (1e6, "hm3"),
        (CubicFoot, "ft3 cf cuft cubicfoot cubicfeet"),
        (43560 * CubicFoot, "af acft ac-ft acre-ft acreft acre-feet acrefeet"),
        (UsGallon, "usgal"),
    ];

    private static readonly Spellings[] Areas = [(1, "m2"), (Foot * Foot, "ft2")];

    private static readonly Spellings[] Masses =
    [
        (1, "kg"),
        (0.001, "g"),
        (1e-6, "mg milligrams"),
        (1000, "t tonnes"),
    ];

    /// <summary>Those that are not spelled as one of the above per another.</summary>
    private static readonly (Quantity Quantity, double Factor, string Names)[] Others =
    [
        (Quantity.Time, 0.001, "ms msec milliseconds"),
        (Quantity.Length, 1, "masl maod mahd mnap mnn mnhn müa müm münn mngf"),
        (Quantity.Length, 0.01, "cmnap"),
        (Quantity.Discharge, 1, "m3s cms cumec cumecs m3ps m3sec"),
        (Quantity.Discharge, 0.001, "ls lps"),
        (Quantity.Discharge, 0.001 / 60, "lmin lpm"),
        (Quantity.Discharge, CubicFoot, "cfs ft3s cusec cusecs"),
        (Quantity.Discharge, 1000 * CubicFoot, "kcfs"),
        (Quantity.Discharge, 1.0 / 60, "m3min"),
        (Quantity.Discharge, 1.0 / 3600, "m3h"),
        (Quantity.Discharge, 1 / Day, "m3d"),
        (Quantity.Discharge, 1000 / Day, "ml/d ml/day mld"),
        (Quantity.Discharge, UsGallon / 60, "gpm"),
        (Quantity.Discharge, 1e6 * UsGallon / Day, "mgd"),
        (Quantity.UnitDischarge, 1, "m2s m3/s/m"),
        (Quantity.Speed, 1, "mps"),
        (Quantity.Speed, Foot, "fps"),
        (Quantity.Speed, 1 / 3.6, "kmh kph"),
        (Quantity.Speed, 5280 * Foot / 3600, "mph"),
        (Quantity.Speed, 1852.0 / 3600, "kn kt kts knot knots"),
        (Quantity.Speed, 0.001 / 3600, "mmh mmhr"),
        (Quantity.Speed, 0.001 / Day, "mmd mmday"),
        (Quantity.Concentration, 1, "kgm3 kgm-3"),
        (Quantity.Concentration, 0.001, "mgl"),
        (Quantity.MassRate, 1, "kgs"),
    ];

    /// <summary>Of two with one name, the first holds.</summary>
    private static readonly Dictionary<string, Unit> Known = Others
        .SelectMany(row => Named(row.Quantity, (row.Factor, row.Names)))
        .Concat(Named(Quantity.Time, Times))
        .Concat(Named(Quantity.Length, Lengths))
        .Concat(Ratios(Quantity.Discharge, Volumes, Times))
        .Concat(Ratios(Quantity.UnitDischarge, Areas, Times))
        .Concat(Ratios(Quantity.Speed, Lengths, Times))
        .Concat(Ratios(Quantity.MassRate, Masses, Times))
        .Concat(Ratios(Quantity.Concentration, Masses, Volumes))
        .DistinctBy(each => each.Name)
        .ToDictionary();

    /// <summary>m3_s, m3 s-1 and "cubic metres per second" are all m3/s.</summary>
    public static Unit? Find(string text)
    {
        string plain = text.Trim().ToLowerInvariant().Replace('³', '3').Replace('²', '2').Replace('⁻', '-');
        plain = plain.Replace('¹', '1').Replace('\u2212', '-');
        string compact = Noise().Replace(Per().Replace(plain, "/"), "");
        if (PerSeveral().Match(compact) is { Success: true } several && !plain.Contains('.'))
        {
            int count = int.Parse(several.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
            return Find(several.Result("$1/$3")) is { } unit
                ? unit with
                {
                    Factor = unit.Factor / count,
                }
                : null;
        }

        return Known.GetValueOrDefault(plain.Replace('_', '/')) ?? Known.GetValueOrDefault(compact);
    }

    /// <summary>
    /// Tells a unit from other text even if it has lost its power. Its factor may be wrong.
    /// </summary>
    public static Unit? FindLoosely(string text) => Find(text.Replace(TextFile.LostLetter, '³'));

    /// <summary>Whether a word can stand above the stroke of a unit, as kg does in kg/m.</summary>
    public static bool IsNumerator(string word) => word.Length > 1 && Find($"{word}/s") is not null;

    /// <summary>The factor of a unit that the user gave under the name <paramref name="option"/>.</summary>
    public static double Factor(string? given, Quantity quantity, string option) =>
        given is null or "1" ? 1
        : Find(given) is { } unit && unit.Quantity == quantity ? unit.Factor
        : throw new InputException(
            $"{option} must be a unit of {Describe(quantity)}, not {Names.Quote(given)}."
        );

    public static string Describe(Quantity quantity) =>
        quantity switch
        {
            Quantity.UnitDischarge => "discharge per width",
            Quantity.MassRate => "mass per time",
            _ => quantity.ToString().ToLowerInvariant(),
        };

    private static IEnumerable<(string Name, Unit Unit)> Named(Quantity quantity, params Spellings[] rows) =>
        rows.SelectMany(row => row.Names.Split(' ').Select(name => (name, new Unit(quantity, row.Factor))));

    private static IEnumerable<(string Name, Unit Unit)> Ratios(
        Quantity quantity,
        Spellings[] over,
        Spellings[] under
    ) =>
        from above in Named(quantity, over)
        from below in Named(quantity, under)
        from divisor in new[] { $"/{below.Name}", $"per{below.Name}", $"{below.Name}-1" }
        select (above.Name + divisor, new Unit(quantity, above.Unit.Factor / below.Unit.Factor));

    [GeneratedRegex(@"[\s_^*.·]")]
    private static partial Regex Noise();

    [GeneratedRegex(" (per|par|pro|por) ")]
    private static partial Regex Per();

    /// <summary>As in mm/15min.</summary>
    [GeneratedRegex("^([a-z]+)/([1-9][0-9]{0,3})([a-z]+)$")]
    private static partial Regex PerSeveral();
}

using System.Globalization;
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
internal sealed record Unit(Quantity Quantity, double Factor)
{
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

    private static readonly (double Factor, string Names)[] Times =
    [
        (1, "s sec secs second seconds sek sekunde sekunden secondes"),
        (60, "min mins minute minutes minuten"),
        (3600, "h hr hrs hour hours stunde stunden heure heures horas"),
        (Day, "d day days tage jour jours dias"),
        (7 * Day, "week weeks"),
    ];

    private static readonly (double Factor, string Names)[] Lengths =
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

    private static readonly (double Factor, string Names)[] Volumes =
    [
        (1, "m3 cum cubicmeter cubicmeters cubicmetre cubicmetres"),
        (0.001, "l dm3 litre litres liter liters"),
        (1e-6, "cm3"),
        (1000, "dam3 megalitres megaliters"),
        (1e6, "hm3"),
        (CubicFoot, "ft3 cf cuft cubicfoot cubicfeet"),
        (43560 * CubicFoot, "af acft ac-ft acre-ft acreft acre-feet acrefeet"),
        (UsGallon, "usgal"),
    ];

    private static readonly (double Factor, string Names)[] Areas = [(1, "m2"), (Foot * Foot, "ft2")];

    private static readonly (double Factor, string Names)[] Masses =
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

    private static readonly Dictionary<string, Unit> Known = ListAll();

    /// <summary>m3_s, m3 s-1 and "cubic metres per second" are all m3/s.</summary>
    public static Unit? Find(string text)
    {
        string plain = text.Trim().ToLowerInvariant().Replace('³', '3').Replace('²', '2').Replace('⁻', '-');
        plain = plain.Replace('¹', '1').Replace('\u2212', '-');
        string compact = Noise().Replace(plain, "");
        if (
            PerSeveral().Match(compact) is { Success: true } several
            && !plain.Contains('.', StringComparison.Ordinal)
        )
        {
            var unit = Known.GetValueOrDefault(several.Result("$1/$3"));
            return unit is null
                ? null
                : unit with
                {
                    Factor =
                        unit.Factor / int.Parse(several.Groups[2].ValueSpan, CultureInfo.InvariantCulture),
                };
        }

        return Known.GetValueOrDefault(plain.Replace('_', '/')) ?? Known.GetValueOrDefault(compact);
    }

    /// <summary>Whether a word can stand above the stroke of a unit, as kg does in kg/m.</summary>
    public static bool IsNumerator(string word) => word.Length > 1 && Find($"{word}/s") is not null;

    /// <summary>The factor of a unit that the user gave under the name <paramref name="option"/>.</summary>
    public static double Factor(string? given, Quantity quantity, string option)
    {
        if (given is null or "1")
        {
            return 1;
        }

        if (Find(given) is not { } unit || unit.Quantity != quantity)
        {
            throw new InputException(
                $"{option} must be a unit of {Describe(quantity)}, not {Names.Quote(given)}."
            );
        }

        return unit.Factor;
    }

    public static string Describe(Quantity quantity) =>
        quantity switch
        {
            Quantity.UnitDischarge => "discharge per width",
            Quantity.MassRate => "mass per time",
            _ => quantity.ToString().ToLowerInvariant(),
        };

    private static Dictionary<string, Unit> ListAll()
    {
        Dictionary<string, Unit> known = [];
        foreach (var (quantity, factor, names) in Others)
        {
            Add(quantity, [(factor, names)]);
        }

        Add(Quantity.Time, Times);
        Add(Quantity.Length, Lengths);
        AddRatios(Quantity.Discharge, Volumes, Times);
        AddRatios(Quantity.UnitDischarge, Areas, Times);
        AddRatios(Quantity.Speed, Lengths, Times);
        AddRatios(Quantity.MassRate, Masses, Times);
        AddRatios(Quantity.Concentration, Masses, Volumes);
        return known;

        static IEnumerable<(string Name, double Factor)> Each((double Factor, string Names)[] rows) =>
            rows.SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Factor)));

        void Add(Quantity quantity, (double, string)[] rows)
        {
            foreach (var (name, factor) in Each(rows))
            {
                known.Add(name, new Unit(quantity, factor));
            }
        }

        void AddRatios(Quantity quantity, (double, string)[] numerators, (double, string)[] denominators)
        {
            foreach (var above in Each(numerators))
            {
                foreach (var below in Each(denominators))
                {
                    var unit = new Unit(quantity, above.Factor / below.Factor);
                    known.TryAdd($"{above.Name}/{below.Name}", unit);
                    known.TryAdd($"{above.Name}per{below.Name}", unit);
                    known.TryAdd($"{above.Name}{below.Name}-1", unit);
                }
            }
        }
    }

    [GeneratedRegex(@"[\s_^*.·]")]
    private static partial Regex Noise();

    /// <summary>As in mm/15min.</summary>
    [GeneratedRegex("^([a-z]+)/([1-9][0-9]{0,3})([a-z]+)$")]
    private static partial Regex PerSeveral();
}

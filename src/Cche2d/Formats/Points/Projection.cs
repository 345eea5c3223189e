using System.Globalization;
using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Points;

/// <summary>
/// What a .prj file says of units, for hosts without PROJ, and whether coordinates without one look like degrees.
/// </summary>
internal static partial class Projection
{
    public const string Remedy = "Project them to metres, as read_terrain does with source_crs= and crs=";
    public const string LikeDegrees =
        $"its coordinates look like degrees. {Remedy}, or give xy_unit=\"m\" if they are metres";

    /// <summary>The share by which a map's lengths may differ from those on the ground.</summary>
    public const double MostStretch = 0.02;

    private const double EarthRadius = 6378137;

    /// <summary>The text of the .prj file beside a file; empty if there is none.</summary>
    public static string Beside(string path) =>
        Files.Beside(path, "prj") is { } found
            ? string.Join(' ', new TextFile(found).Lines.Select(line => line.Trim())).Trim()
            : "";

    /// <summary>The unit of x and y, such as degrees or feet, unless it is the metre.</summary>
    public static string? ForeignUnit(string crs)
    {
        string horizontal = Vertical().Split(crs)[0];
        string keyword = KeywordUnit().Match(crs).Groups[1].Value.ToUpperInvariant();
        if (keyword == "DD" || (Geographic().IsMatch(horizontal) && !horizontal.Contains("PROJ")))
        {
            return "degrees";
        }

        return LastUnit(horizontal) switch
        {
            _ when keyword == "FEET" => "feet",
            null or (_, 1) => null,
            var (_, factor) when Math.Abs(factor - Units.Foot) < 1e-4 => "feet",
            var (name, _) => name,
        };
    }

    /// <summary>Metres to a unit of the levels, if the system states it.</summary>
    public static double? VerticalUnit(string crs) =>
        KeywordFeetOfLevels().IsMatch(crs)
            ? Units.Foot
            : LastUnit(string.Concat(Vertical().Split(crs).Skip(1)))?.Factor;

    /// <summary>Of Web and World Mercator at a northing. Other projections need PROJ, and give 0.</summary>
    public static double MercatorStretch(string crs, double y) =>
        Mercator().IsMatch(crs) ? Math.Cosh(y / EarthRadius) - 1 : 0;

    /// <summary>A flume is as small, but lies near the origin or along an axis.</summary>
    /// <param name="pixel">The size of a raster's pixels.</param>
    public static bool LookLikeDegrees(double[] x, double[] y, double? pixel = null)
    {
        var (west, east) = Range(x);
        var (south, north) = Range(y);
        bool isOnGlobe = west >= -180 && east <= 360 && south >= -90 && north <= 90;
        double span = Math.Max(east - west, north - south);
        double remoteness = Math.Max(Math.Max(west, -east), Math.Max(south, -north));
        bool isSmall = pixel < 0.01 || (span is > 0 and < 1.5 && Math.Max(south, -north) > span);

        // Global terrains have pixels of whole arcseconds, which are no round lengths.
        bool hasArcseconds = pixel is < 0.1 and var size && IsWhole(3 * 3600 * size) && !IsWhole(1e4 * size);
        return isOnGlobe && ((isSmall && remoteness > 5) || hasArcseconds);

        static bool IsWhole(double number) => number > 0.5 && Math.Abs(number - Math.Round(number)) < 1e-3;

        static (double, double) Range(double[] values)
        {
            var finite = values.Where(double.IsFinite).DefaultIfEmpty();
            return (finite.Min(), finite.Max());
        }
    }

    private static (string Name, double Factor)? LastUnit(string wkt) =>
        WktUnit().Matches(wkt) is [.., var last]
        && double.TryParse(last.Groups[2].Value, CultureInfo.InvariantCulture, out double factor)
            ? (last.Groups[1].Value, factor)
            : null;

    [GeneratedRegex(@"UNIT\[""([^""]*)"",\s*([\d.eE+-]+)")]
    private static partial Regex WktUnit();

    [GeneratedRegex(@"VERT_?CR?S\[")]
    private static partial Regex Vertical();

    [GeneratedRegex(@"GEOG(?:CS|CRS)\[")]
    private static partial Regex Geographic();

    /// <summary>Before WKT, ESRI wrote a keyword to a line.</summary>
    [GeneratedRegex(@"\bUnits\s+(FEET|DD)\b", RegexOptions.IgnoreCase)]
    private static partial Regex KeywordUnit();

    [GeneratedRegex(@"\bZunits\s+FEET\b", RegexOptions.IgnoreCase)]
    private static partial Regex KeywordFeetOfLevels();

    [GeneratedRegex("(Pseudo|Web|World).Mercator|Auxiliary.Sphere", RegexOptions.IgnoreCase)]
    private static partial Regex Mercator();
}

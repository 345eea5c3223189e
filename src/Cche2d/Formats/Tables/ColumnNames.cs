using System.Text.RegularExpressions;

namespace Cche2d.Formats.Tables;

/// <summary>
/// What columns are called, spelled as <see cref="ColumnTitle.Name"/> is. Earlier names win.
/// </summary>
internal static partial class ColumnNames
{
    public static readonly string[] Time = List(
        "time, t, elapsed time, elapsed, zeit, temps, tiempo, tijd, timestamp"
    );
    public static readonly string[] Date = List("datetime, date time, date, datum, fecha");
    public static readonly string[] Clock = List(
        "time, clock, time of day, zeit, uhrzeit, heure, hora, tijd, hhmm, hrmn, hhmmss"
    );
    public static readonly string[] Zone = List("tz cd, tz, timezone, time zone, zeitzone, utc offset");
    public static readonly string[] Year = List(
        "year, yyyy, yy, yr, jahr, année, annee, año, ano, jaar, year nu"
    );
    public static readonly string[] Month = List("month, mm, mo, mon, mn, monat, mois, mes, maand, month nu");
    public static readonly string[] Day = List("day, dd, dy, da, tag, jour, día, dia, dag, day nu");
    public static readonly string[] DayOfYear = List("doy, day of year, jday, julian day, yday");
    public static readonly string[] Hour = List("hour, hh, hr, hours, stunde");
    public static readonly string[] Minute = List("minute, min, mm, mi, mn, minutes");
    public static readonly string[] Second = List("second, sec, ss, seconds, sekunde");

    /// <summary>Words of dates that tell when a record was handled, and not when it was measured.</summary>
    public static readonly string[] Bookkeeping = List(
        "modified, updated, update, created, changed, approved, approval, retrieved, issued, issue, published, "
            + "exported, export, downloaded, loaded, entered, received, processed, revised"
    );

    public static readonly string[] Value = List(
        "value, values, wert, messwert, valeur, valor, waarde, result"
    );
    public static readonly string[] Discharge = List(
        "q, discharge, flow, streamflow, inflow, outflow, dep, abfluss, durchfluss, débit, debit, caudal"
    );
    public static readonly string[] Level = List(
        "level, stage, water level, elevation, wse, h, gage height, z, indep, wasserstand"
    );

    public static readonly string[] Station = List(
        "site no, site, station, station id, site id, monitoring location id, station number, station no, gauge id"
    );
    public static readonly string[] Parameter = List(
        "parameter code, parameter cd, parm cd, parameter, variable"
    );
    public static readonly string[] Unit = List(
        "unit, units, unit of measure, uom, einheit, unité, eenheid, unit name, unitname"
    );
    public static readonly string[] RowNumber = ["", .. List("unnamed 0, index, id, no, nr")];

    /// <summary>The labels of a last row that sums the others.</summary>
    public static readonly string[] Total = List("total, totals, grand total, sum, summe, gesamt");

    public static readonly string[] East = List(
        "easting, east, eastings, rechtswert, rechts, rw, ost, ostwert, este"
    );
    public static readonly string[] North = List(
        "northing, north, northings, hochwert, hoch, hw, nord, nordwert, norte"
    );
    public static readonly string[] Longitude = List("lon, longitude, long, lng");
    public static readonly string[] Latitude = List("lat, latitude");
    public static readonly string[] Bed = List(
        "bed, n elevation, elevation, z, zb, elev, bed level, level, height, altitude, höhe, hoehe"
    );
    public static readonly string[] NotGround = List(
        "water, antenna, rod, error, accuracy, precision, std, sd"
    );
    public static readonly string[] Depth = List(
        "depth, depths, sounding, soundings, tiefe, wassertiefe, profondeur, diepte"
    );

    /// <summary>Words of distances along or across a river.</summary>
    public static readonly string[] Chainage = List("station, sta, chainage, offset, distance, section, rs");

    /// <summary>Numbers that tell which shape a point belongs to.</summary>
    public static readonly string[] Shape = List(
        "id, fid, part, line, polygon, section, river station, ring, shape, feature, island, poly, group"
    );

    /// <summary>Whether a title is one that only a header has.</summary>
    public static bool IsTimeOrAxis(string title)
    {
        string name = ColumnTitle.Parse(title).Name;
        return name is "x" or "easting" || Time.Contains(name) || Date.Contains(name) || Year.Contains(name);
    }

    public static bool IsRain(string name) => Rain().IsMatch(name);

    public static bool IsRemark(string name) =>
        Station.Contains(name) || Parameter.Contains(name) || Remark().IsMatch(name);

    private static string[] List(string names) => Array.ConvertAll(names.Split(", "), ColumnTitle.Plain);

    [GeneratedRegex(@"rain|precip|niederschlag|pluie|lluvia|^(p|pr|prcp|ppt)$")]
    private static partial Regex Rain();

    [GeneratedRegex(
        @"\b(cd|code|id|flags?|quality|qualifiers?|status|grade|sensor number|latitude|longitude|lat|lon)$"
    )]
    private static partial Regex Remark();
}

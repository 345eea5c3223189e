using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Sources;
using Cche2d.Flow.State;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <summary>Sources, rain and wind.</summary>
internal sealed class SourceSettings(Setting root, Mesh mesh, IReadOnlyDictionary<string, NamedArray> arrays)
{
    /// <summary>The field of sources at the start.</summary>
    public MeshValues? Areal { get; } =
        root["source"].IsEmpty ? null : MeshValues.Read(root["source"], mesh, arrays, Location.Cells);

    public (MeshValues X, MeshValues Y)? WindStress { get; } =
        MeshValues.ReadPair(root["wind_stress"], "a pair (x, y) of stresses in Pa", mesh, arrays);

    public bool HasSources => Areal is not null || !root["rain"].IsEmpty || Items.Length > 0;

    public bool HasWind => WindStress is not null || !root["wind"].IsEmpty;

    private Setting[] Items => root["sources"].IsEmpty ? [] : root["sources"].Items("a list of sources");

    public static Forcing ReadRain(Setting rain) =>
        rain.IsEmpty
            ? new Constant(0)
            : ForcingSettings.Read(rain, "at most 0.01 either way, in m/s (36 mm/h is 1e-5)", rate =>
                Math.Abs(rate) <= 0.01
            );

    public static Forcing ReadDischarge(Setting q) =>
        ForcingSettings.Read(q, "a discharge in m³/s", discharge => Math.Abs(discharge) < 1e12);

    public static Forcing? ReadLoad(Load load, Setting value) =>
        value.IsText
            ? throw value.Expected("a number or a series")
            : BoundarySettings.ReadLoadValue(load, value);

    /// <param name="boundaries">Their names are taken.</param>
    public WaterSources OpenSources(
        FlowFields flow,
        FieldPool pool,
        Sweep sweep,
        Func<PointLocator> locator,
        IEnumerable<string> boundaries
    )
    {
        HashSet<string> taken = [.. boundaries, "rain"];
        return new(flow, pool, sweep, [.. Items.Select(Open)], ReadRain(root["rain"]));

        Source Open(Setting setting, int n)
        {
            setting.AllowKeys("where", "q", "name", "concentration", "tracer");
            string name = setting["name"].OptionalText() ?? $"source{n}";
            nint[] cells = taken.Add(name)
                ? FindCells(setting["where"], flow.Geometry, locator)
                : throw setting.Error($"has the name '{name}', which is taken");
            var source = new Source(
                name,
                cells,
                cells.Sum(k => flow.Geometry.CellArea.At(k)),
                ReadDischarge(setting["q"])
            );
            source.Loads[(int)Load.Concentration] = ReadLoad(Load.Concentration, setting["concentration"]);
            source.Loads[(int)Load.Tracer] = ReadLoad(Load.Tracer, setting["tracer"]);
            return source;
        }
    }

    public Wind OpenWind(FieldPool pool)
    {
        var wind = root["wind"];
        if (wind.IsEmpty)
        {
            return new(pool, new Constant(0), new Constant(0), null);
        }

        wind.AllowKeys("u", "v", "drag");
        return new(
            pool,
            Component(wind["u"]),
            Component(wind["v"]),
            wind["drag"].OptionalNumber("from 0 to 0.1, such as 0.0013", drag => drag is >= 0 and <= 0.1)
        );

        static Forcing Component(Setting speed) =>
            speed.IsEmpty
                ? new Constant(0)
                : ForcingSettings.Read(speed, "at most 150 m/s either way", w => Math.Abs(w) <= 150);
    }

    /// <summary>Those whose centres lie in a polygon; or else the one that holds the point, or the middle of a small polygon.</summary>
    private static nint[] FindCells(Setting where, Geometry geometry, Func<PointLocator> locator)
    {
        var polygon = where.Items("a point (x, y) or a polygon [(x, y), …]") is [{ IsList: true }, ..]
            ? where.Polygon()
            : null;
        nint[] cells = polygon is null
            ? []
            : [.. geometry.ActiveCells().Where(k => polygon.Contains(Centre(geometry.Layout.Locate(k))))];
        return cells.Length > 0 ? cells
            : locator().Find(polygon?.Middle ?? where.Point()) is { } place
                ? [geometry.Layout.Index(place.Row, place.Column)]
            : throw where.Error("lies in no active cell of the mesh");

        Point Centre((int Row, int Column) cell) =>
            geometry.Mesh.Origin + geometry.Mesh.Centre(cell.Row, cell.Column);
    }
}

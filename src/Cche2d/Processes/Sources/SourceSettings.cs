using Cche2d.Flow.Boundaries;
using Cche2d.Flow.MassBalance;
using Cche2d.Forcings;
using Cche2d.Meshes;
using Cche2d.Settings;

namespace Cche2d.Processes.Sources;

/// <summary>Reads rain and the list of sources.</summary>
internal static class SourceSettings
{
    public static Setting[] Items(Setting list) => list.IsEmpty ? [] : list.Items("a list of sources");

    public static Forcing ReadRain(Setting rain)
    {
        const string What = "at most 0.01 either way, in m/s (36 mm/h is 1e-5)";
        return rain.IsEmpty ? new Constant(0) : ForcingSettings.Read(rain, What, w => Math.Abs(w) <= 0.01);
    }

    public static Forcing ReadDischarge(Setting q) =>
        ForcingSettings.Read(q, "a discharge in m³/s", discharge => Math.Abs(discharge) < 1e12);

    public static Forcing? ReadLoad(Load load, Setting value)
    {
        if (load == Load.BedLoad)
        {
            throw new InputException("A source takes no bed_load.");
        }

        if (value.IsText)
        {
            throw value.Expected("a number or a series");
        }

        return BoundarySettings.ReadLoadValue(load, value);
    }

    public static Source[] ReadAll(Setting list, ProcessSite site)
    {
        HashSet<string> takenNames = [.. site.Boundaries.Open.ToArray().Select(open => open.Name), "rain"];
        takenNames.UnionWith(site.Settings.Structures.Select(structure => structure.Name));
        List<Source> sources = [];
        foreach (var setting in Items(list))
        {
            setting.AllowKeys("where", "q", "name", "concentration", "tracer");
            string name = setting["name"].OptionalText() ?? $"source{sources.Count}";
            if (!takenNames.Add(name))
            {
                throw setting.Error($"has the name '{name}', which is taken");
            }

            nint[] cells = FindCells(setting["where"], site.Flow.Geometry, site.Locator);
            double area = cells.Sum(k => site.Flow.Geometry.CellArea.At(k));
            var source = new Source(name, cells, area, ReadDischarge(setting["q"]));
            source.Loads[(int)Load.Concentration] = ReadLoad(Load.Concentration, setting["concentration"]);
            source.Loads[(int)Load.Tracer] = ReadLoad(Load.Tracer, setting["tracer"]);
            sources.Add(source);
        }

        return [.. sources];
    }

    /// <summary>
    /// Those whose centres lie in a polygon; or else the one that holds the point, or the middle of a small
    /// polygon.
    /// </summary>
    private static nint[] FindCells(Setting where, Geometry geometry, Lazy<PointLocator> locator)
    {
        bool isPolygon = where.Items("a point (x, y) or a polygon [(x, y), …]") is [{ IsList: true }, ..];
        var polygon = isPolygon ? where.Polygon() : null;
        nint[] cells = polygon is null ? [] : [.. geometry.ActiveCells().Where(HasCentreInside)];
        if (cells.Length > 0)
        {
            return cells;
        }

        var place = locator.Value.Find(polygon?.Middle ?? where.Point())
            ?? throw where.Error("lies in no active cell of the mesh");
        return [geometry.Layout.Index(place.Row, place.Column)];

        bool HasCentreInside(nint cell)
        {
            var (row, column) = geometry.Layout.Locate(cell);
            return polygon.Contains(geometry.Mesh.Origin + geometry.Mesh.Centre(row, column));
        }
    }
}

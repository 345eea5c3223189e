using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Sources;
using Cche2d.Forcings;
using Cche2d.Settings;

namespace Cche2d.Simulation;

/// <summary>What drives the flow from outside, by name: boundaries, sources, rain and wind.</summary>
internal sealed class ForcingSet
{
    public static readonly string[] SettableFields = ["source", "wind_stress_x", "wind_stress_y"];

    private readonly ModelParts parts;
    private readonly FieldPool pool;
    private readonly ModelSettings settings;
    private readonly HashSet<string> reported = [];

    /// <summary>Until then every series that is not yet reported holds (s).</summary>
    private double coveredUntil = double.NegativeInfinity;

    public ForcingSet(ModelParts parts, FieldPool pool)
    {
        this.parts = parts;
        this.pool = pool;
        settings = parts.Settings;
        parts.Flow.Sources = settings.Sources.HasSources ? OpenSources() : null;
        parts.Flow.Wind = settings.Sources.HasWind ? settings.Sources.OpenWind(pool) : null;
    }

    public Source[] Sources => parts.Flow.Sources?.Named ?? [];

    public OpenBoundary[] Boundaries => parts.Boundaries.Open.ToArray();

    /// <summary>Writes the fields that the settings give under these keys.</summary>
    public void WriteInitialFields(Func<string, bool> applies)
    {
        if (applies("source") && settings.Sources.Areal is { } areal)
        {
            Write("source", areal);
        }

        if (applies("wind_stress") && settings.Sources.WindStress is var (x, y))
        {
            Write("wind_stress_x", x);
            Write("wind_stress_y", y);
        }

        parts.Solver.FindSupplies();
    }

    public void Write(string name, MeshValues values)
    {
        var mesh = parts.Mesh;
        var geometry = parts.Flow.Geometry;
        if (name != "source")
        {
            values.Check(mesh, "a stress in Pa, at most 1000 either way", stress => Math.Abs(stress) <= 1000);
            settings.Stored.Keep("wind_stress");
            parts.Solver.WakeStillWater();
            var stress = (parts.Flow.Wind ??= settings.Sources.OpenWind(pool)).Stress;
            geometry.SetNodes(name == "wind_stress_x" ? stress.X : stress.Y, (row, column) =>
                values.AtNode(mesh, row, column)
            );
            return;
        }

        values.Check(mesh, "a rate in m/s, at most 1000 either way", rate => Math.Abs(rate) <= 1000);
        var areal = StartSources().Areal;
        foreach (nint k in geometry.ActiveCells())
        {
            var (row, column) = geometry.Layout.Locate(k);
            areal.At(k) = values.AtCell(mesh, row, column);
        }

        parts.Solver.FindSupplies();
    }

    /// <param name="name">A boundary's or a source's, perhaps with a full stop and the key of one of its loads; or "rain".</param>
    public void Set(string name, string valueJson)
    {
        var value = Calendar.Align(Setting.Parse(valueJson, "value"), settings.Start);
        int key = Array.FindIndex(BoundarySettings.LoadKeys, key =>
            name.EndsWith($".{key}", StringComparison.Ordinal)
        );
        var (owner, load) = key < 0 ? (name, (Load?)null) : (name[..name.LastIndexOf('.')], (Load)key);
        if (name == "rain" && !Boundaries.Any(boundary => boundary.Name == name))
        {
            var rain = SourceSettings.ReadRain(value);
            StartSources().Rain = rain;
            settings.Stored.SetValue("rain", value);
            parts.Solver.FindSupplies();
        }
        else if (Array.FindIndex(Sources, source => source.Name == owner) is >= 0 and var n)
        {
            SetSource(n, load, value);
        }
        else
        {
            SetBoundary(
                Named(owner) is [var only]
                    ? only
                    : throw new InputException(
                        $"Several boundaries are called '{owner}'. Give each its own name."
                    ),
                load,
                value
            );
        }

        coveredUntil = double.NegativeInfinity;
    }

    /// <summary>Into the mesh (m³/s), through the source or every boundary of that name.</summary>
    public double Discharge(string name) =>
        Array.Find(Sources, source => source.Name == name)?.Discharge
        ?? Named(name).Sum(n => parts.Boundaries.Open[n].Inflow);

    /// <summary>The same, summed over the run (m³).</summary>
    public double Volume(string name) =>
        Array.Find(Sources, source => source.Name == name)?.Volume.Value
        ?? Named(name).Sum(n => parts.Boundaries.Open[n].Volume.Value);

    public void ForgetVolumes()
    {
        Array.ForEach(Sources, source => source.Volume = default);
        Array.ForEach(Boundaries, boundary => boundary.Volume = default);
    }

    /// <summary>Holds every value at that of one time, or with null lets them go on.</summary>
    public void Hold(double? time)
    {
        foreach (var (_, forcing) in Forcings())
        {
            forcing.HeldAt = time;
        }
    }

    /// <summary>Warns, once for each, of the series that do not cover the steps just taken.</summary>
    public void CheckCoverage(double start, double end)
    {
        if (end <= coveredUntil || end <= start)
        {
            return;
        }

        coveredUntil = double.PositiveInfinity;
        foreach (var (name, forcing) in Forcings())
        {
            var (first, last) = forcing.Extent;
            double slack = 1e-9 * Math.Abs(end);
            if (start + slack < first && reported.Add($"start of {name}"))
            {
                parts.Warnings.Add(
                    $"The series for {name} starts at {first:G10} s, after the run. Until then it keeps its first value, {forcing.At(first):G6}."
                );
            }

            if (end - slack > last && reported.Add($"end of {name}"))
            {
                parts.Warnings.Add(
                    $"The run outlasts the series for {name}, which ends at {last:G10} s. From then on it keeps its last value, {forcing.At(last):G6}."
                );
            }

            coveredUntil = end - slack > last ? coveredUntil : Math.Min(coveredUntil, last);
        }
    }

    private IEnumerable<(string Name, Forcing Forcing)> Forcings()
    {
        List<(string Name, Forcing? Forcing)> all =
        [
            ("rain", parts.Flow.Sources?.Rain),
            ("wind.u", parts.Flow.Wind?.U),
            ("wind.v", parts.Flow.Wind?.V),
        ];
        all.AddRange(Boundaries.OfType<Inlet>().Select(inlet => ($"{inlet.Name}.depth", inlet.GivenDepth)));
        foreach (
            var (name, forcing, loads) in Boundaries
                .Select(b => (b.Name, b.Forcing, b.Loads))
                .Concat(Sources.Select(s => (s.Name, (Forcing?)s.Forcing, s.Loads)))
        )
        {
            all.AddRange([
                (name, forcing),
                .. loads.Select((load, n) => ($"{name}.{BoundarySettings.LoadKeys[n]}", load)),
            ]);
        }

        return all.Where(entry => entry.Forcing is not null)
            .Select(entry => ($"'{entry.Name}'", entry.Forcing!));
    }

    private int[] Named(string name)
    {
        var open = Boundaries;
        int[] found = [.. Enumerable.Range(0, open.Length).Where(n => open[n].Name == name)];
        return found.Length > 0
            ? found
            : throw Names.Unknown(
                "boundary",
                name,
                [
                    .. open.Select(boundary => boundary.Name).Distinct(),
                    .. Sources.Select(source => source.Name),
                ]
            );
    }

    private void SetSource(int n, Load? load, Setting value)
    {
        if (load is { } kind)
        {
            var forcing =
                kind == Load.BedLoad
                    ? throw new InputException("A source takes no bed_load.")
                    : SourceSettings.ReadLoad(kind, value);
            Sources[n].Loads[(int)kind] = Admit(kind, forcing);
        }
        else
        {
            Sources[n].Forcing = SourceSettings.ReadDischarge(value);
        }

        settings.Stored.SetValue(
            "sources",
            n,
            load is null ? "q" : BoundarySettings.LoadKeys[(int)load],
            value
        );
    }

    private void SetBoundary(int n, Load? load, Setting value)
    {
        var boundary = parts.Boundaries.Open[n];
        if (load is { } kind)
        {
            boundary.Loads[(int)kind] = Admit(kind, settings.Boundaries[n].ReadLoad(kind, value));
        }

        settings.Stored.SetValue(
            "boundaries",
            n,
            load is null
                ? settings.Boundaries[n].SetValue(boundary, value)
                : BoundarySettings.LoadKeys[(int)load],
            value
        );
    }

    private Forcing? Admit(Load load, Forcing? forcing)
    {
        parts.CarriedScalars.Admit(load, BoundarySettings.LoadKeys[(int)load]);
        return forcing;
    }

    private WaterSources StartSources()
    {
        settings.Stored.Keep("source");
        parts.Solver.WakeStillWater();
        return parts.Flow.Sources ??= OpenSources();
    }

    private WaterSources OpenSources() =>
        settings.Sources.OpenSources(
            parts.Flow,
            pool,
            parts.Sweep,
            () => parts.Locator,
            Boundaries.Select(boundary => boundary.Name)
        );
}

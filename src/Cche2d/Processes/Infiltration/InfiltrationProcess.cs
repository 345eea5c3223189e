using Cche2d.Flow.MassBalance;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Processes.Sources;
using Cche2d.Settings;

namespace Cche2d.Processes.Infiltration;

/// <summary>
/// Water that soaks into the ground. The soil takes the rain before it can flow, and is a sink for the rest
/// of its demand. It comes after the sources in a step, since it needs their supply.
/// </summary>
internal sealed class InfiltrationProcess : Process
{
    private const string Key = "infiltration";

    private static readonly FieldEntry Infiltrated = new(
        "infiltrated",
        "m",
        "infiltrated depth",
        "soil_surface_water__time_integral_of_infiltration_volume_flux"
    )
    {
        Location = Location.Cells,
    };

    private static readonly SettingsSchema Schema = new(Keys: [Key], MapPaths: [])
    {
        CellPaths = [$"{Key}.conductivity", $"{Key}.suction", $"{Key}.deficit", $"{Key}.number"],
    };

    public static readonly ProcessKind Kind = new(Schema, [Infiltrated], site => new InfiltrationProcess(
        site
    ));

    private readonly ProcessSite site;
    private readonly SourceProcess sources;
    private readonly Soil? soil;

    /// <summary>The present step's mean (m/s).</summary>
    private double rain;

    /// <summary>Into the mesh, and so never positive (m³/s).</summary>
    private double discharge;

    private CompensatedSum volume;

    private InfiltrationProcess(ProcessSite site)
    {
        this.site = site;
        sources = (SourceProcess)site.Get(SourceProcess.Kind);
        var setting = site.Settings.Root[Key];
        if (setting.IsEmpty)
        {
            return;
        }

        var names = site.Boundaries.Open.ToArray().Select(open => open.Name);
        if (names.Concat(sources.Gauges.Select(gauge => gauge.Name)).Contains(Key))
        {
            throw setting.Error($"needs the name '{Key}', which a boundary or a source has");
        }

        bool isGreenAmpt = setting.Kind("green-ampt", "curve-number") == "green-ampt";
        soil = isGreenAmpt ? ReadGreenAmpt(setting) : ReadCurveNumber(setting);
        site.Solver.OpenSources().Footprints.Add(() => site.Flow.Geometry.ActiveCells().Where(soil.Drains));
    }

    public override bool StirsStillWater => soil is not null;

    public override IEnumerable<ProcessField> Fields =>
        [soil is null ? ProcessField.Missing(Infiltrated, Key) : new(Infiltrated, () => soil.Infiltrated)];

    public override IEnumerable<Gauge> Gauges =>
        soil is null ? [] : [new("soil", Key, () => discharge, () => volume.Value, () => volume = default)];

    public override void Start(Beginning beginning)
    {
        if (soil is not null)
        {
            site.Solver.FindSupplies();
        }
    }

    public override void Visit(IStateVisitor visitor)
    {
        if (soil is null)
        {
            return;
        }

        var ofSettings = visitor.ResetBy(Key);
        soil.Visit(ofSettings);
        ofSettings.Visit("infiltration.volume", ref volume);
        ofSettings.Visit("infiltration.discharge", ref discharge);
    }

    public override void Begin(StepPlan plan)
    {
        if (soil is null)
        {
            return;
        }

        rain = Math.Max(sources.MeanRain(plan), 0);
        soil.Ask(plan, rain);
        site.Sweep.Run(new Claim(site.Flow.Sources!, soil.Demand, site.Flow.Geometry.CellArea, rain));
    }

    public override void Age(StepPlan plan) => soil?.Age(plan.Duration, rain);

    public override void Advance(StepPlan plan, double courant)
    {
        if (soil is null)
        {
            return;
        }

        var area = site.Flow.Geometry.CellArea;
        var soak = new Soak(
            site.Flow.Sources!,
            soil,
            area,
            rain,
            plan.Duration,
            kept: plan.RealDuration / plan.Duration
        );
        double taken = site.Sweep.Reduce(soak).Sum;
        volume += -taken;
        discharge = -taken / plan.Duration;
    }

    private GreenAmpt ReadGreenAmpt(Setting setting)
    {
        setting.AllowKeys("type", "conductivity", "suction", "deficit");
        const string Rate = "from 0 to 0.1, in m/s (36 mm/h is 1e-5)";
        var conductivity = Read(setting["conductivity"], Rate, value => value is >= 0 and <= 0.1);
        var suction = Read(setting["suction"], "from 0 to 10, in metres", value => value is >= 0 and <= 10);
        var deficit = Read(setting["deficit"], "from 0 to 1", value => value is >= 0 and <= 1);
        Field pull = ByCell(cell => suction(cell) * deficit(cell));
        return new GreenAmpt(site.Flow, site.Pool, site.Sweep, ByCell(conductivity), pull);
    }

    private CurveNumber ReadCurveNumber(Setting setting)
    {
        setting.AllowKeys("type", "number");
        var number = Read(setting["number"], "from 1 to 100", value => value is >= 1 and <= 100);
        return new CurveNumber(site.Pool, site.Sweep, ByCell(cell => CurveNumber.Retention(number(cell))));
    }

    /// <summary>The values become state, so the stored settings keep only a valid stand-in.</summary>
    private Func<Cell, double> Read(Setting setting, string what, Func<double, bool> isValid)
    {
        var mesh = site.Settings.Mesh;
        var values = MeshValues.Read(setting, mesh, site.Settings.Arrays, Location.Cells);
        values.Check(mesh, what, isValid);
        site.Settings.Stored.StandIn(setting.Path, isValid(0) ? 0 : 100);
        return cell => values.AtCell(mesh, cell.Row, cell.Column);
    }

    private Field ByCell(Func<Cell, double> valueAt)
    {
        Field field = site.Pool.Allocate();
        foreach (var cell in site.Settings.Mesh.ActiveCells())
        {
            field.At(site.Pool.Layout.Index(cell.Row, cell.Column)) = valueAt(cell);
        }

        return field;
    }

    /// <summary>Takes the demand from the rain, and asks for what is left of it.</summary>
    private readonly struct Claim(CellSources cells, Field demand, Field area, double rain) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide wanted = (area[k] > 0) & demand[k];
            Wide ofRain = Min(wanted, rain);
            cells.Added[k] = Positive(cells.Added[k] - ofRain);
            cells.Asked[k] += wanted - ofRain;
        }
    }

    /// <summary>Sums what the soil really took (m³). Sinks that share a cell are cut alike.</summary>
    /// <param name="kept">The share of it that the soil remembers.</param>
    private readonly struct Soak(
        CellSources cells,
        Soil soil,
        Field area,
        double rain,
        double duration,
        double kept
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide wanted = (area[k] > 0) & soil.Demand[k];
            Wide ofRain = Min(wanted, rain);
            Wide depth = duration * ofRain + cells.Taken[k] * (wanted - ofRain) / (cells.Asked[k] + Tiny);
            soil.Infiltrated[k] += kept * depth;
            tally.Sum += area[k] * depth;
        }
    }
}

using System.Text.Json.Nodes;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;
using Cche2d.Settings;

namespace Cche2d.Processes.Wind;

/// <summary>Wind on the surface. Any model has it from the moment that it is given a stress.</summary>
internal sealed class WindProcess : Process
{
    private static readonly FieldEntry StressX = StressEntry("x");
    private static readonly FieldEntry StressY = StressEntry("y");

    private static readonly SettingsSchema Schema = new(
        Keys: ["wind", "wind_stress"],
        MapPaths: ["wind_stress[0]", "wind_stress[1]"]
    );

    public static readonly ProcessKind Kind = new(Schema, [StressX, StressY], site => new WindProcess(site));

    private readonly ProcessSite site;
    private WindStress? stress;

    private WindProcess(ProcessSite site)
    {
        this.site = site;
        var root = site.Settings.Root;
        if (!root["wind"].IsEmpty || !root["wind_stress"].IsEmpty)
        {
            Open();
        }

        if (!root["wind_stress"].IsEmpty)
        {
            KeepGivenStress();
        }
    }

    public override bool StirsStillWater => stress is not null;

    public override IEnumerable<ProcessField> Fields =>
        [
            new(StressX, () => stress?.Given.X ?? site.Zeros()) { Write = WriteX },
            new(StressY, () => stress?.Given.Y ?? site.Zeros()) { Write = WriteY },
        ];

    public override IEnumerable<(string Name, Forcing Forcing)> Forcings =>
        stress is null ? [] : [("wind.u", stress.U), ("wind.v", stress.V)];

    public override void Start(Beginning beginning)
    {
        var settings = site.Settings;
        const string What = "a pair (x, y) of stresses in Pa";
        var given = MeshValues.ReadPair(settings.Root["wind_stress"], What, settings.Mesh, settings.Arrays);
        if (beginning.Takes("wind_stress") && given is var (x, y))
        {
            WriteX(x);
            WriteY(y);
        }
    }

    public override void Visit(IStateVisitor visitor)
    {
        if (stress is not null)
        {
            var ofSettings = visitor.ResetBy("wind_stress").OptionalAfter("wind");
            ofSettings.Visit("wind_stress.x", stress.Given.X);
            ofSettings.Visit("wind_stress.y", stress.Given.Y);
        }
    }

    public override double Reach(double start, double end) =>
        stress is null ? end : stress.V.Reach(start, stress.U.Reach(start, end));

    public override void Begin(StepPlan plan) => stress?.Update(plan.EndTime);

    private static FieldEntry StressEntry(string axis) =>
        new(
            $"wind_stress_{axis}",
            "Pa",
            $"wind stress, {axis}-component",
            $"land_surface_air_flow__{axis}_component_of_shear_stress",
            $"surface_downward_{axis}_stress"
        )
        {
            IsSettable = true,
            IsForcing = true,
        };

    private static Forcing ReadComponent(Setting speed) =>
        speed.IsEmpty
            ? new Constant(0)
            : ForcingSettings.Read(speed, "at most 150 m/s either way", w => Math.Abs(w) <= 150);

    private WindStress Open()
    {
        var wind = site.Settings.Root["wind"];
        if (!wind.IsEmpty)
        {
            wind.AllowKeys("u", "v", "drag");
        }

        var u = ReadComponent(wind["u"]);
        var v = ReadComponent(wind["v"]);
        double? drag = wind["drag"]
            .OptionalNumber("from 0 to 0.1, such as 0.0013", c => c is >= 0 and <= 0.1);
        stress = new WindStress(site.Pool, u, v, drag);
        site.Solver.WakeStillWater();
        site.Solver.MomentumTerms.AddAcceleration(new WindStress.Acceleration(stress));
        return stress;
    }

    private void WriteX(MeshValues values) => site.SetNodes(Admit(values).X, values);

    private void WriteY(MeshValues values) => site.SetNodes(Admit(values).Y, values);

    /// <summary>Checks a component, and gives the field that takes it.</summary>
    private VectorField Admit(MeshValues values)
    {
        values.Check(site.Settings.Mesh, "a stress in Pa, at most 1000 either way", pa =>
            Math.Abs(pa) <= 1000
        );
        KeepGivenStress();
        return (stress ?? Open()).Given;
    }

    private void KeepGivenStress() => site.Settings.Stored.StandIn("wind_stress", JsonNode.Parse("[0, 0]"));
}

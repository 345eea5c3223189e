using Cche2d.Flow.Structures;
using Cche2d.Flow.TimeMarching;
using Cche2d.Settings;

namespace Cche2d.Processes.Structures;

/// <summary>The structures as users see them. Their physics is part of the flow itself.</summary>
internal sealed class StructureProcess(ProcessSite site) : Process
{
    public static readonly ProcessKind Kind = new(
        new SettingsSchema(Keys: [], MapPaths: []),
        Fields: [],
        site => new StructureProcess(site)
    );

    private readonly Structure[] all = site.Solver.Structures.All.ToArray();

    public override IEnumerable<Control> Controls => all.Select(ControlOf);

    public override IEnumerable<Gauge> Gauges => all.Select(GaugeOf);

    public override double Reach(double start, double end)
    {
        foreach (var structure in all)
        {
            end = structure.Reach(start, end);
        }

        return end;
    }

    /// <summary>A switch cannot come too late in a step in which a wave crosses less than a cell.</summary>
    public override double Judge(StepPlan plan, double courant)
    {
        double most = 0;
        foreach (var structure in plan.WaveCourant < 1 ? [] : all)
        {
            most = Math.Max(most, structure.Judge(plan));
        }

        return most;
    }

    private static Gauge GaugeOf(Structure structure) =>
        new(
            Kind: "structure",
            structure.Name,
            Discharge: () => structure.Discharge,
            Volume: () => structure.Volume.Value,
            Reset: () => structure.Volume = default
        );

    private Control ControlOf(Structure structure, int n)
    {
        var settings = site.Settings.Structures[n];
        return new Control(structure.Name, () => structure.Forcing, Set)
        {
            Exchange =
                structure.Forcing is not null && settings.Control is var (key, unit)
                    ? ($"structure~{structure.Name}__imposed_{(key == "q" ? "volume_flow_rate" : key)}", unit)
                    : null,
        };

        void Set(Setting value)
        {
            structure.Forcing = settings.ReadControl(value);
            site.Settings.Stored.SetValue("structures", n, settings.Control!.Value.Key, value);
        }
    }
}

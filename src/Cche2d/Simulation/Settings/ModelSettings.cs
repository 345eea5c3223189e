using Cche2d.Flow;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Settings;

/// <summary>The one schema of a model's settings, with their defaults and limits. Null means automatic, or none.</summary>
internal sealed class ModelSettings
{
    private const int MaxThreads = 256;

    public ModelSettings(string json, Mesh mesh, IReadOnlyDictionary<string, NamedArray> arrays)
    {
        var root = Setting.Parse(json, "");
        root.AllowKeys(
            "surface", "depth", "velocity", "friction", "turbulence", "walls", "boundaries", "advection",
            "dt", "theta", "threads", "solver", "dry_depth", "gravity", "water_viscosity");
        Surface = root["surface"].IsEmpty ? null : Values(root["surface"], Location.Cells);
        Depth = root["depth"].IsEmpty ? null : Values(root["depth"], Location.Cells);
        if (Surface is not null && Depth is not null)
        {
            throw new InputException("Give surface or depth, not both.");
        }

        if (!root["velocity"].IsEmpty)
        {
            Velocity = root["velocity"].Items("a pair (u, v)") is [var u, var v]
                ? (Values(u, Location.Nodes), Values(v, Location.Nodes))
                : throw root["velocity"].Expected("a pair (u, v)");
        }

        var friction = root["friction"];
        if (friction.IsEmpty)
        {
            Roughness = MeshValues.Uniform("friction.n", mesh, Location.Nodes, friction.IsAbsent ? 0.03 : 0);
        }
        else
        {
            friction.Kind("manning");
            friction.AllowKeys("type", "n");
            Roughness = Values(friction["n"], Location.Nodes);
        }

        ParabolicCoefficient = ReadTurbulence(root["turbulence"]);
        ReadWalls(root["walls"]);
        Boundaries = BoundarySettings.ReadAll(root["boundaries"], mesh);
        if (!root["advection"].IsEmpty)
        {
            root["advection"].Choice("mubs-quick");
        }

        TimeStep = root["dt"].OptionalNumber("a positive number of seconds", dt => dt > 0);
        Theta = root["theta"].OptionalNumber("from 0.5 to 1", theta => theta is >= 0.5 and <= 1);
        Threads = (int)(root["threads"].OptionalNumber($"a whole number from 1 to {MaxThreads}", n => double.IsInteger(n) && n is >= 1 and <= MaxThreads)
            ?? Math.Min(Environment.ProcessorCount, MaxThreads));
        AlwaysSip = !root["solver"].IsEmpty && root["solver"].Choice("auto", "sip") == "sip";
        Constants = new(
            root["gravity"].OptionalNumber("positive, in m/s²", g => g > 0) ?? 9.81,
            root["dry_depth"].OptionalNumber("at least 1e-9, in metres", depth => depth >= 1e-9) ?? 0.001,
            root["water_viscosity"].OptionalNumber("zero or positive, in m²/s", nu => nu >= 0) ?? 1e-6);

        MeshValues Values(Setting setting, Location forNumber) => MeshValues.Read(setting, mesh, arrays, forNumber);
    }

    public MeshValues? Surface { get; }

    public MeshValues? Depth { get; }

    public (MeshValues U, MeshValues V)? Velocity { get; }

    /// <summary>Manning's n; 0 for no friction.</summary>
    public MeshValues Roughness { get; }

    public double? ParabolicCoefficient { get; }

    public BoundarySettings[] Boundaries { get; }

    public double? TimeStep { get; }

    public double? Theta { get; }

    public int Threads { get; }

    public bool AlwaysSip { get; }

    public FlowConstants Constants { get; }

    private static double? ReadTurbulence(Setting turbulence)
    {
        if (turbulence.IsEmpty)
        {
            return turbulence.IsAbsent ? 1 : null;
        }

        turbulence.Kind("parabolic");
        turbulence.AllowKeys("type", "coefficient");
        return turbulence["coefficient"].OptionalNumber("zero or positive", a => a >= 0) ?? 1;
    }

    private static void ReadWalls(Setting walls)
    {
        if (!walls.IsEmpty)
        {
            walls.Kind("slip");
            walls.AllowKeys("type", "coefficient");
            walls["coefficient"].OptionalNumber("1 (only full slip is available)", slip => slip == 1);
        }
    }
}

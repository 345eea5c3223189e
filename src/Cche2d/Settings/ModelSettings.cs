using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;
using Cche2d.Transport;

namespace Cche2d.Settings;

/// <summary>The one schema of a model's settings, with their defaults and limits. Null means automatic, or none.</summary>
internal sealed class ModelSettings
{
    public static readonly string[] InitialStateKeys = ["surface", "depth", "velocity"];

    public static readonly string[] Keys =
    [
        .. InitialStateKeys,
        "friction",
        "turbulence",
        "walls",
        "dikes",
        "boundaries",
        "advection",
        "sediment",
        "tracer",
        "monitors",
        "dt",
        "theta",
        "threads",
        "solver",
        "dry_depth",
        "coriolis",
        "gravity",
        "water_viscosity",
        "sources",
        "source",
        "rain",
        "wind",
        "wind_stress",
        "start",
        "run",
        "bmi",
        "vegetation",
        "secondary_flow",
    ];

    public const int MaxThreads = 256;

    /// <param name="folder">Where the paths of files start.</param>
    public ModelSettings(
        string json,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> given,
        string folder = ""
    )
    {
        var root = Setting.Parse(json, "");
        root.AllowKeys(Keys);
        RequireMemory(root, mesh);
        var files = new FileReferences(mesh, given, new FileSettings(folder, Warnings));
        root = Calendar.Align(files.Resolve(root));
        var arrays = files.Arrays;
        Start = Calendar.ReadDate(root["start"]);
        Surface = root["surface"].IsEmpty ? null : Values(root["surface"], Location.Cells);
        Depth = root["depth"].IsEmpty ? null : Values(root["depth"], Location.Cells);
        if (Surface is not null && Depth is not null)
        {
            throw new InputException("Give surface or depth, not both.");
        }

        Velocity = MeshValues.ReadPair(root["velocity"], "a pair (u, v)", mesh, arrays);
        Friction = FrictionSettings.Read(root["friction"], mesh, arrays);
        Turbulence = TurbulenceSettings.Read(root["turbulence"]);
        Walls = WallSettings.Read(root["walls"]);
        DikeEdges = [.. WallSettings.ReadDikes(root["dikes"], mesh)];
        Boundaries = BoundarySettings.ReadAll(root["boundaries"], mesh);
        var scheme = (
            root["advection"].IsEmpty ? null : root["advection"].Choice("mubs-quick", "mubs", "exponential")
        ) switch
        {
            "mubs" => AdvectionScheme.Mubs,
            "exponential" => AdvectionScheme.Exponential,
            _ => AdvectionScheme.MubsQuick,
        };
        Monitors = root["monitors"].IsEmpty
            ? []
            :
            [
                .. root["monitors"]
                    .Entries("a mapping of names to points (x, y)")
                    .Select(entry => (entry.Name, entry.Value.Point())),
            ];
        TimeStep = root["dt"].OptionalNumber("a positive number of seconds", dt => dt > 0);
        Theta = root["theta"].OptionalNumber("from 0.5 to 1", theta => theta is >= 0.5 and <= 1);
        Threads = (int?)
            root["threads"]
                .OptionalNumber($"a whole number from 1 to {MaxThreads}", n =>
                    double.IsInteger(n) && n is >= 1 and <= MaxThreads
                );
        bool alwaysSip = !root["solver"].IsEmpty && root["solver"].Choice("auto", "sip") == "sip";
        Transport = new TransportOptions(scheme, alwaysSip);
        Constants = new FlowConstants(
            root["gravity"].OptionalNumber("positive, in m/s²", g => g > 0) ?? 9.81,
            root["dry_depth"].OptionalNumber("at least 1e-9, in metres", depth => depth >= 1e-9) ?? 0.001,
            root["water_viscosity"].OptionalNumber("zero or positive, in m²/s", nu => nu >= 0) ?? 1e-6,
            root["coriolis"]
                .OptionalNumber("f in 1/s, which on Earth is at most 1.5e-4, and not a latitude", f =>
                    Math.Abs(f) <= 10
                ) ?? 0
        );
        Sediment = SedimentSettings.Read(root["sediment"], mesh, arrays, Constants);
        Tracer = TracerSettings.Read(root["tracer"], mesh, arrays);
        Sources = new SourceSettings(root, mesh, arrays);
        Vegetation = VegetationSettings.Read(root["vegetation"], mesh, arrays);
        SecondaryFlow = ReadSecondaryFlow(root["secondary_flow"]);
        Run = RunSettings.Read(
            root["run"],
            root["bmi"],
            FieldCatalogue
                .Of(this)
                .Select(field => field.Name)
                .Union(FieldCatalogue.All.Select(field => field.Name))
        );
        Stored = new StoredSettings(root, Friction.IsLogLaw, Sediment?.Options.Grains);

        MeshValues Values(Setting setting, Location forNumber) =>
            MeshValues.Read(setting, mesh, arrays, forNumber);
    }

    public MeshValues? Surface { get; private set; }

    public MeshValues? Depth { get; private set; }

    public (MeshValues U, MeshValues V)? Velocity { get; private set; }

    public FrictionSettings Friction { get; private set; }

    public TurbulenceSettings Turbulence { get; }

    public WallCondition Walls { get; }

    public (int Row, int Column, bool AlongRow)[] DikeEdges { get; }

    public BoundarySettings[] Boundaries { get; }

    public TransportOptions Transport { get; }

    public (string Name, Point Place)[] Monitors { get; }

    public double? TimeStep { get; }

    public double? Theta { get; }

    public int? Threads { get; }

    public FlowConstants Constants { get; }

    public SedimentSettings? Sediment { get; }

    public TracerSettings? Tracer { get; }

    public StoredSettings Stored { get; }

    public SourceSettings Sources { get; }

    public VegetationSettings? Vegetation { get; }

    public SecondaryFlowOptions? SecondaryFlow { get; }

    public RunSettings Run { get; }

    /// <summary>The date of time 0, in UTC.</summary>
    public DateTime? Start { get; }

    /// <summary>No user's setting: tests turn it off to check the lifetimes of temporary fields.</summary>
    public bool SharesTemporaries { get; init; } = true;

    /// <summary>From the files that were read.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Lets go of the arrays that a finished model holds in its own fields.</summary>
    public void ForgetArrays() =>
        (Surface, Depth, Velocity, Friction) = (
            null,
            null,
            null,
            Friction with
            {
                Roughness = Friction.Roughness with { Values = [] },
            }
        );

    private static SecondaryFlowOptions? ReadSecondaryFlow(Setting spiral)
    {
        if (spiral.IsAbsent || spiral.IsOff)
        {
            return null;
        }

        if (spiral.IsFlag)
        {
            return new(Lags: true, Dispersion: 1);
        }

        spiral.AllowKeys("lag", "dispersion");
        var dispersion = spiral["dispersion"];
        return new(
            spiral["lag"].Flag(true),
            dispersion.IsFlag
                ? dispersion.Flag(true)
                    ? 1
                    : 0
                : dispersion.OptionalNumber("true, false or a multiplier from 0 to 2", factor =>
                    factor is >= 0 and <= 2
                ) ?? 1
        );
    }

    private static void RequireMemory(Setting root, Mesh mesh)
    {
        int carried = (root["sediment"]["suspended"].Flag(false) ? 1 : 0) + (root["tracer"].IsEmpty ? 0 : 1);
        new Layout(mesh.Rows, mesh.Columns).RequireMemory(
            Layout.LeastFields
                + (root["sediment"].IsEmpty ? 0 : 20)
                + 13 * carried
                + 30
                    * (
                        root["sediment"]["diameters"].IsList
                            ? root["sediment"]["diameters"].Json.GetArrayLength()
                            : 0
                    )
                + (root["turbulence"]["type"].Is("k-epsilon") ? 7 : 0)
        );
    }
}

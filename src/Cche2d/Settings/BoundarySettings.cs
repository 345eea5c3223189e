using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Forcings;
using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <summary>
/// One open boundary: the edges of a side from its first node to its last, and what it holds there.
/// </summary>
internal sealed class BoundarySettings
{
    /// <summary>By <see cref="Load"/>.</summary>
    public static readonly string[] LoadKeys = ["bed_load", "concentration", "tracer"];

    /// <summary>An opening is choked if the mask takes this share of the river's conveyance.</summary>
    private const double ChokedShare = 0.25;

    private static readonly string[] SideNames = ["west", "east", "south", "north"];

    /// <summary>
    /// Each kind's own keys. The first, if it varies in time, is the one that set_boundary replaces.
    /// </summary>
    private static readonly Dictionary<string, string[]> Kinds = new()
    {
        ["discharge"] = ["q", "angle", "depth", .. LoadKeys],
        ["unit-discharge"] = ["q", "angle", "depth", .. LoadKeys],
        ["stage"] = ["level", .. LoadKeys],
        ["radiation"] = [],
        ["normal-depth"] = ["slope"],
        ["rating-curve"] = ["discharges", "levels"],
    };

    private readonly Setting setting;
    private readonly string kind;
    private readonly string name;
    private readonly Side side;
    private readonly int firstNode;
    private readonly int lastNode;
    private readonly RimMask mask;

    private BoundarySettings(Setting setting, Mesh mesh)
    {
        this.setting = setting;
        kind = setting.Kind([.. Kinds.Keys]);
        setting.AllowKeys(["type", "side", "span", "name", .. Kinds[kind]]);
        side = (Side)Array.IndexOf(SideNames, setting["side"].Choice(SideNames));
        name = setting["name"].IsEmpty ? SideName : setting["name"].Text();
        int nodesOnSide = side is Side.West or Side.East ? mesh.Rows : mesh.Columns;
        (firstNode, lastNode) = ReadSpan(setting["span"], nodesOnSide);
        mask = new RimMask(mesh, CellAt, firstNode, lastNode);

        (int Row, int Column) CellAt(int place, int line) =>
            side switch
            {
                Side.West => (place, line),
                Side.East => (place, mesh.Columns - 2 - line),
                Side.South => (line, place),
                _ => (mesh.Rows - 2 - line, place),
            };
    }

    private string SideName => SideNames[(int)side];

    private string MaskCause =>
        mask.LacksBed ? "the bed has no data there" : "the mesh's mask leaves those cells out";

    public static BoundarySettings[] ReadAll(Setting list, Mesh mesh)
    {
        var items = list.IsEmpty ? [] : list.Items("a list of boundaries");
        BoundarySettings[] all = [.. items.Select(item => new BoundarySettings(item, mesh))];
        for (int later = 0; later < all.Length; later++)
        {
            foreach (var earlier in all.AsSpan(0, later))
            {
                all[later].CheckApartFrom(earlier);
            }
        }

        return all;
    }

    public OpenBoundary Open(FlowFields flow, BedFriction friction)
    {
        var edges = BoundaryEdge.Along(flow, side, firstNode, lastNode);
        if (edges.Length == 0)
        {
            throw TouchesNoCell();
        }

        var uniform = new UniformFlow(flow, friction);
        OpenBoundary boundary = kind switch
        {
            "discharge" => new DischargeInlet(flow, name, edges, new Constant(0), ReadInflow(), friction),
            "unit-discharge" => new UnitDischargeInlet(
                flow,
                name,
                edges,
                new Constant(0),
                ReadInflow(),
                BoundaryEdge.At(flow, side, firstNode).FirstNode
            ),
            "stage" => new StageBoundary(flow, name, edges, new Constant(0)),
            "radiation" => new RadiationOutlet(flow, name, edges, uniform),
            "normal-depth" => OpenNormalDepth(flow, edges, uniform),
            _ => OpenRatingCurve(flow, edges, uniform),
        };
        if (boundary.Forcing is not null)
        {
            SetValue(boundary, setting[Kinds[kind][0]]);
        }

        foreach (var load in Enum.GetValues<Load>())
        {
            boundary.Loads[(int)load] = ReadLoad(load, setting[LoadKeys[(int)load]]);
        }

        return boundary;
    }

    /// <summary>Comes once the processes have added their drags.</summary>
    public void Check(OpenBoundary boundary)
    {
        if (boundary is NormalDepthOutlet { HasFriction: false })
        {
            throw setting.Error(
                "needs bed friction all along it, since without friction there is no normal depth"
            );
        }
    }

    /// <summary>What the user should know about the boundary, in a model that has begun.</summary>
    /// <param name="isFed">Whether any boundary is an inlet.</param>
    public IEnumerable<string> Warnings(OpenBoundary boundary, bool isFed)
    {
        double masked = mask.MaskedShare();
        if (masked > ChokedShare)
        {
            yield return $"The boundary '{name}' is choked: {100 * masked:F0} % of the river's section is masked "
                + $"at the {SideName} side, because {MaskCause}. All the flow must pass the rest. "
                + "End the mesh where the whole section is active; or, if this is meant, "
                + "give the boundary a span of only the open part.";
        }

        if (isFed && boundary is RadiationOutlet { LacksNormalDepth: true })
        {
            yield return $"The bed does not clearly fall towards the Radiation boundary '{name}', "
                + "so a river has no normal depth there, and its level will depend on the start. "
                + "Use NormalDepth, Stage or RatingCurve for a river.";
        }
    }

    /// <summary>Null for equilibrium, or for no tracer.</summary>
    public static Forcing? ReadLoadValue(Load load, Setting value)
    {
        if (value.IsEmpty || (load != Load.Tracer && value.Is("equilibrium")))
        {
            return null;
        }

        const string BedLoadRange = "\"equilibrium\", or zero or positive in kg/s";
        const string MassRange = "\"equilibrium\", or from 0 to 2000 kg/m³";
        return load switch
        {
            Load.BedLoad => ForcingSettings.Read(value, BedLoadRange, rate => rate is >= 0 and < 1e9),
            Load.Concentration => ForcingSettings.Read(value, MassRange, mass => mass is >= 0 and <= 2000),
            _ => ForcingSettings.Read(value, "from 0 to 1e30", amount => amount is >= 0 and <= 1e30),
        };
    }

    /// <inheritdoc cref="ReadLoadValue"/>
    public Forcing? ReadLoad(Load load, Setting value)
    {
        var forcing = ReadLoadValue(load, value);
        string key = LoadKeys[(int)load];
        if (forcing is not null && !Kinds[kind].Contains(key))
        {
            throw new InputException($"The boundary '{name}' is of the type {kind}, which takes no {key}.");
        }

        return forcing;
    }

    /// <summary>Checks a value and gives it to the boundary. Returns the key that it replaces.</summary>
    public string SetValue(OpenBoundary boundary, Setting value)
    {
        if (boundary.Forcing is null)
        {
            throw new InputException(
                $"The boundary '{name}' is of the type {kind}, which has no value to set."
            );
        }

        if (boundary is UnitDischargeInlet inlet)
        {
            double[]? profile = value.IsList ? value.Numbers("zero or positive, in m²/s", q => q >= 0) : null;
            int nodes = lastNode - firstNode + 1;
            if (profile is not null && profile.Length != nodes)
            {
                throw value.Error($"has {profile.Length} values, but the opening has {nodes} nodes");
            }

            inlet.Forcing = profile is null ? ForcingSettings.Read(value) : new Constant(1);
            inlet.Profile = profile;
        }
        else
        {
            boundary.Forcing = ForcingSettings.Read(value);
        }

        return Kinds[kind][0];
    }

    private static (int First, int Last) ReadSpan(Setting span, int nodes)
    {
        if (span.IsEmpty)
        {
            return (0, nodes - 1);
        }

        string what = $"two node indices (first, last) with 0 ≤ first < last ≤ {nodes - 1}";
        if (!span.IsList || span.Numbers() is not [var first, var last])
        {
            throw span.Expected(what);
        }

        bool areWhole = double.IsInteger(first) && double.IsInteger(last);
        if (!areWhole || first < 0 || first >= last || last >= nodes)
        {
            throw span.Expected(what);
        }

        return ((int)first, (int)last);
    }

    private InputException TouchesNoCell()
    {
        string advice = mask.FirstActiveLine() is { } line
            ? $"The first active cells lie {line} in from that side, so end the mesh there"
            : "No cell in line with it is active either, so check the side and the span";
        return setting.Error(
            $"touches no active cell on the {SideName} side, from node {firstNode} to node {lastNode}, "
                + $"because {MaskCause}. {advice}"
        );
    }

    private void CheckApartFrom(BoundarySettings other)
    {
        int first = Math.Max(firstNode, other.firstNode);
        int last = Math.Min(lastNode, other.lastNode);
        if (side == other.side && first < last)
        {
            throw setting.Error(
                $"overlaps {other.setting.Path} on the {SideName} side, from node {first} to node {last}"
            );
        }

        if (name == other.name && !(setting["name"].IsEmpty && other.setting["name"].IsEmpty))
        {
            throw setting.Error($"has the same name, '{name}', as {other.setting.Path}");
        }
    }

    private Inflow ReadInflow()
    {
        double? angle = setting["angle"]
            .OptionalNumber("from −45 to 45 degrees", degrees => Math.Abs(degrees) <= 45);
        var depth = setting["depth"].IsEmpty
            ? null
            : ForcingSettings.Read(setting["depth"], "a positive depth in metres", metres => metres > 0);
        return new Inflow(angle ?? 0, depth);
    }

    private NormalDepthOutlet OpenNormalDepth(FlowFields flow, BoundaryEdge[] edges, UniformFlow uniform)
    {
        double slope = setting["slope"]
            .Number("a positive fall per unit length, such as 0.001", slope => slope is > 0 and <= 1);
        return new NormalDepthOutlet(flow, name, edges, uniform, slope);
    }

    private RatingCurveOutlet OpenRatingCurve(FlowFields flow, BoundaryEdge[] edges, UniformFlow uniform)
    {
        double[] discharges = setting["discharges"].IncreasingNumbers();
        double[] levels = setting["levels"].IncreasingNumbers();
        if (discharges.Length != levels.Length || levels.Length < 2)
        {
            throw setting.Error(
                "needs as many discharges as levels, and at least two, "
                    + $"but has {discharges.Length} and {levels.Length}"
            );
        }

        return new RatingCurveOutlet(flow, name, edges, uniform, discharges, levels);
    }
}

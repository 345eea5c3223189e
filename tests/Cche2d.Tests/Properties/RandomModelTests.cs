using Cche2d.Meshes;
using CsCheck;

namespace Cche2d.Tests.Properties;

internal sealed class RandomModelTests
{
    private static readonly Gen<string> Forcing = Gen.OneOf(
        Gen.Double[-1, 3].Select(value => $"{value}"),
        Gen.Select(Gen.Double[0, 3], Gen.Double[0.1, 100], (peak, time) =>
            $$"""{"type": "series", "times": [0, {{time}}, 200], "values": [0, {{peak}}, 0]}"""
        )
    );

    private static readonly Gen<string> FlowOptions = Join(
        Option("surface", "-5", "0", "0.002", "0.5", "3", "40"),
        Option("velocity", "[1, 0]", "[-3, 6]"),
        Option("friction", "null", """{"type": "manning", "n": 0.2}""", """{"type": "log-law", "ks": 0.1}"""),
        Option(
            "turbulence",
            "null",
            """{"type": "k-epsilon"}""",
            """{"type": "mixing-length"}""",
            """{"type": "constant-viscosity", "nu": 3}"""
        ),
        Option("walls", """{"type": "slip", "coefficient": 0}""", """{"type": "wall-law"}"""),
        Option("advection", "\"mubs\"", "\"exponential\""),
        Option("dt", "null", "0.01", "20"),
        Option("theta", "null", "0.5", "1")
    );

    private static readonly Gen<string> OtherOptions = Join(
        Option(
            "sediment",
            """{"d50": 2e-4, "suspended": true, "morphological_factor": "auto"}""",
            """{"d50": 0.01, "bed_load": "meyer-peter-muller", "hard_bed": -9}""",
            """
            {"diameters": [2e-4, 2e-3], "fractions": [0.4, 0.6], "bed_load": "wu", "suspended": true,
             "dry_repose_angle": 40, "bank_erosion": 0.5}
            """,
            """
            {"diameters": [1e-3, 0.02], "fractions": [1, 0], "bed_load": "wilcock-crowe",
             "adaptation_length": 5, "hard_bed": -9}
            """
        ),
        Option("tracer", """{"initial": 1, "decay": 0.01}"""),
        Option("rain", "1e-4", "-1e-3"),
        Option("wind", """{"u": 30}"""),
        Option(
            "sources",
            """[{"where": [0.3, 0.3], "q": 0.5, "tracer": 2}]""",
            """[{"where": [0.3, 0.3], "q": -50}]"""
        ),
        Option("solver", "\"auto\"", "\"sip\""),
        Option("dry_depth", "1e-6", "0.05"),
        Option("dikes", "[]", "[[[0, 1], [1, 1]]]")
    );

    private static readonly Gen<string> Boundaries = Gen.Select(
        Boundary("west"),
        Boundary("east"),
        Boundary("north"),
        (west, east, north) => string.Join(", ", new[] { west, east, north }.Where(text => text.Length > 0))
    );

    private static readonly Gen<string> Settings = Gen.Select(
        FlowOptions,
        OtherOptions,
        Boundaries,
        Option("vegetation", """{"density": 50, "diameter": 0.01, "height": 0.3}"""),
        Option("secondary_flow", "{}"),
        (flow, others, boundaries, vegetation, secondaryFlow) =>
            $$"""{{{flow}}{{others}}{{vegetation}}{{secondaryFlow}}"boundaries": [{{boundaries}}]}"""
    );

    [Test]
    public void AnyModelStepsSoundlyOrFailsCleanly()
    {
        var sizes = Gen.OneOfConst(0.5, 5, 80);
        var reliefs = Gen.OneOfConst(0, 0.1, 3);
        var models = Gen.Select(Gen.Int[1, 24], Gen.Int[1, 12], sizes, reliefs, Gen.Int, Settings);
        Sampling.ForAll(models, count: 300, sample =>
        {
            var (along, across, size, relief, seed, settings) = sample;
            var mesh = RandomMesh(along, across, size, relief, new Random(seed));
            using var model = TestMeshes.NewModel(mesh, settings);
            Sampling.CheckSteps(model, steps: 40);
        });
    }

    private static Gen<string> Join(params Gen<string>[] options) =>
        options.Aggregate((joined, next) => Gen.Select(joined, next, (first, second) => first + second));

    private static Gen<string> Option(string key, params string[] values) =>
        Gen.OneOfConst(["", .. values.Select(value => $"\"{key}\": {value}, ")]);

    private static Gen<string> Boundary(string side) =>
        Gen.Select(Gen.Int[0, 8], Forcing, TypeAndValues)
            .Select(keys => keys.Length == 0 ? "" : $$"""{"side": "{{side}}", "type": {{keys}}}""");

    /// <summary>Empty for a wall.</summary>
    private static string TypeAndValues(int kind, string value) =>
        kind switch
        {
            0 => $"\"discharge\", \"q\": {value}",
            1 => $"\"unit-discharge\", \"q\": {value}, \"angle\": 20",
            2 => $"\"stage\", \"level\": {value}",
            3 => "\"radiation\"",
            4 => "\"normal-depth\", \"slope\": 0.002",
            5 => "\"rating-curve\", \"discharges\": [0, 10], \"levels\": [0, 1]",
            _ => "",
        };

    /// <summary>Sheared, stretched and shaken, on a rough slope, with some cells masked.</summary>
    private static Mesh RandomMesh(int along, int across, double size, double relief, Random random)
    {
        double shear = random.NextDouble() - 0.5;
        double stretch = Math.Pow(5, 2 * random.NextDouble() - 1);
        double masked = 0.2 * random.Next(2);
        var data = MeshData.Of(across + 1, along + 1, Node).Keep((_, _) => random.NextDouble() >= masked);
        double[] bed = [.. data.X.Select(x => relief * (random.NextDouble() - 0.1 * x / size))];
        return new Mesh(data.Rows, data.Columns, data.X, data.Y, bed, data.Active);

        Point Node(int row, int column) =>
            size * new Point(column + shear * row - Shake(), stretch * (row - Shake()));

        double Shake() => 0.25 * random.NextDouble();
    }
}

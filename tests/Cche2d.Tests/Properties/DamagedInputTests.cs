using System.IO.Hashing;
using System.Text.Json.Nodes;
using Cche2d.Meshes;
using Cche2d.Settings;
using Cche2d.Simulation;
using CsCheck;

namespace Cche2d.Tests.Properties;

/// <summary>Valid input is cut, spliced and overwritten. It must then work or be refused.</summary>
internal sealed class DamagedInputTests
{
    private const string Settings = """
        {"surface": 1.5, "velocity": [0.1, 0], "turbulence": {"type": "k-epsilon"}, "tracer": {"initial": 1},
        "monitors": {"a": [5, 5]}, "sediment": {"d50": 0.0003, "suspended": true},
        "sources": [{"where": [9, 9], "q": 0.1}], "wind": {"u": 3}, "gravity": 9.81, "dry_depth": 0.001,
        "boundaries": [{"type": "discharge", "side": "west", "span": [0, 2],
        "q": {"type": "series", "times": [0, 9], "values": [1, 2], "start": "2020-01-02"}},
        {"type": "stage", "side": "east", "level": 1.5}]}
        """;

    private static readonly string[] Splices =
    [
        "",
        "-",
        "0",
        "9e9",
        "e-300",
        "1e308",
        "nan",
        "null",
        "\"",
        "\n",
        ",",
        ";",
        ".",
        " ",
        "[",
        "]",
        "{",
        "}",
        "=",
        "#",
        "\\",
        "é",
        "\0",
        "2020-13-01",
        new string('[', 9000),
    ];

    private static readonly Dictionary<string, string> Tables = new()
    {
        ["series.csv"] =
            "Gauge\ndate;time;Q (cfs)\n13/01/2020;00:00;1,5\n13/01/2020;01:00;2\n13/01/2020;02:00;3\n",
        ["mesh.csv"] = "i,j,x,y,bed\n0,0,0,0,0\n1,0,9,0,0\n0,1,0,9,0\n1,1,9,9,0.5\n",
        ["mesh.geo"] = "2 2\n0 0 1 0 0 0\n0 9 1 0 0 0\n9 0 1 0 0 0\n9 9 1 0 0 0\n",
        ["mesh.grd"] = "Missing Value = -999\n2 2\n0 0 0\nETA= 1 0 9\nETA= 2 0 9\nETA= 1 0 0\nETA= 2 9 9\n",
        ["terrain.asc"] = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 5\n1 2\n3 4\n",
    };

    private static readonly Mesh Basin = TestMeshes.Map(5, 3, (s, t) => new Point(50 * s, 30 * t));

    private static readonly Gen<(double Place, int Length, int Splice)[]> Edits = Gen.Select(
        Gen.Int[0, 99_999].Select(n => n / 1e5),
        Gen.OneOfConst(0, 0, 1, 1, 3, 9, 99_999),
        Gen.Int[0, Splices.Length - 1]
    ).Array[1, 3];

    private string folder = "";

    [SetUp]
    public void MakeFolder() => folder = Directory.CreateTempSubdirectory().FullName;

    [TearDown]
    public void RemoveFolder() => Directory.Delete(folder, recursive: true);

    [Test]
    public void OfSettings()
    {
        Sampling.ForAll(Damaged(Settings), count: 1500, json =>
        {
            using var model = TestMeshes.NewModel(Basin, json);
            Sampling.CheckSteps(model, steps: 3);
        });
    }

    [TestCase("rectangle\"\nlength = 2000\nwidth = 40")]
    [TestCase("channel\"\ncenterline = [[0, 0], [90, 30], [200, 0]]\nwidth = 40")]
    [TestCase("between\"\nleft_bank = [[0, 40], [90, 70], [200, 40]]\nright_bank = [[0, 0], [200, 0]]")]
    public void OfCaseFiles(string mesh)
    {
        string path = Path.Combine(Native.Header.Repository, "bindings", "examples", "river.toml");
        string example = File.ReadAllText(path);
        string text = example.Replace(
            "rectangle\"\nlength = 2000\nwidth = 40",
            mesh,
            StringComparison.Ordinal
        );
        Sampling.ForAll(Damaged(text), count: 500, damaged =>
        {
            using var model = CaseFile.Open(Write("case.toml", damaged));
            Sampling.CheckSteps(model, steps: 2);
        });
    }

    [Test]
    public void OfTables([ValueSource(nameof(TableNames))] string name) =>
        Sampling.ForAll(Damaged(Tables[name]), count: 1000, damaged =>
        {
            var request = new JsonObject
            {
                ["file"] = Write(name, damaged),
                ["type"] = Path.GetFileNameWithoutExtension(name),
            };
            var setting = Setting.Parse(request.ToJsonString(), "");
            if (name.StartsWith("mesh", StringComparison.Ordinal))
            {
                _ = MeshSettings.Read(setting, new Dictionary<string, NamedArray>());
            }
            else
            {
                _ = new DataFile(setting);
            }
        });

    /// <summary>The checksum is mended, so that the damage reaches what lies behind it.</summary>
    [Test]
    public void OfCheckpoints([Values] bool mendsChecksum)
    {
        using var original = TestMeshes.NewModel(Basin, Settings);
        using var saved = new MemoryStream();
        original.Runner.Step(5);
        original.Save(saved);
        var damages = Gen.Select(Gen.Int[0, (int)saved.Length - 1], Gen.Byte, Gen.Int[0, 9]);
        Sampling.ForAll(damages, count: 1000, sample =>
        {
            var (place, value, kind) = sample;
            byte[] bytes = saved.ToArray();
            bytes[place] = value;
            if (kind == 0)
            {
                bytes = bytes[..Math.Max(place, 8)];
            }

            if (mendsChecksum)
            {
                BitConverter.TryWriteBytes(bytes.AsSpan(^8), Crc64.HashToUInt64(bytes.AsSpan(..^8)));
            }

            using var model = Model.Load(new MemoryStream(bytes), "The data");
            model.Runner.TimeLimit = 1;
            model.Runner.Step(3);
        });
    }

    private static string[] TableNames() => [.. Tables.Keys];

    private static Gen<string> Damaged(string text) => Edits.Select(edits => edits.Aggregate(text, Apply));

    private static string Apply(string text, (double Place, int Length, int Splice) edit)
    {
        int start = (int)(edit.Place * text.Length);
        int end = Math.Min(start + edit.Length, text.Length);
        return text[..start] + Splices[edit.Splice] + text[end..];
    }

    private string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(folder, name), text);
        return Path.Combine(folder, name);
    }
}

using System.Runtime.Intrinsics.X86;

namespace Cche2d.Tests.Native;

[TestFixture("baseline", 2)]
[TestFixture("x86-64-v3", 4)]
[TestFixture("x86-64-v4", 8)]
internal sealed unsafe class PublishedLibraryTests(string build, int lanes)
{
    private const int Rows = 5;
    private const int Columns = 41;
    private const int InputError = 1;
    private const int SolverError = 2;
    private const int HandleError = 3;
    private const double Slope = 1e-3;

    private static readonly double[] X =
    [
        .. Enumerable.Range(0, Rows * Columns).Select(n => 10.0 * (n % Columns)),
    ];
    private static readonly double[] Y =
    [
        .. Enumerable.Range(0, Rows * Columns).Select(n => 5.0 * (n / Columns)),
    ];
    private static readonly double[] Bed = [.. X.Select(x => Slope * (400 - x))];

    private PublishedLibrary library = null!;
    private nint mesh;

    [OneTimeSetUp]
    public void Load()
    {
        if ((lanes == 4 && !Avx2.IsSupported) || (lanes == 8 && !Avx512F.VL.IsSupported))
        {
            Assert.Ignore($"This processor cannot run the {build} build.");
        }

        library = new PublishedLibrary(build);
        Assert.That(library.MeshCreate(Rows, Columns, X, Y, Bed, out mesh), Is.Zero);
    }

    [Test]
    public void ExportsEveryFunctionOfTheHeader() =>
        Assert.That(Header.FunctionNames.Where(name => !library.Exports(name)), Is.Empty);

    [Test]
    public void HasItsVectorWidth() => Assert.That(library.VectorLanes, Is.EqualTo(lanes));

    [Test]
    public void ReachesManningsNormalDepth()
    {
        double normal = Math.Pow(1.5 * 0.03 / Math.Sqrt(Slope), 0.6);
        double time;
        string settings = $$"""
            {"depth": 0.5, "boundaries": [
              {"type": "discharge", "side": "west", "q": 30},
              {"type": "stage", "side": "east", "level": {{normal:R}}}]}
            """;
        double[] depth = new double[Rows * Columns];
        Assert.That(library.Create(mesh, settings, out nint model), Is.Zero);
        Assert.That(library.RunUntil(model, 7200), Is.Zero);
        Assert.That(library.GetTime(model, &time), Is.Zero);
        Assert.That(time, Is.EqualTo(7200));
        Assert.That(library.GetField(model, "depth", location: 0, depth), Is.Zero);
        Assert.That(depth, Is.All.EqualTo(normal).Within(0.1).Percent);
        Assert.That(library.Free("free", model), Is.Zero);
    }

    [Test]
    public void ALoadedModelGoesOnWithTheSameBits()
    {
        const string Settings = """
            {"turbulence": {"type": "k-epsilon"}, "friction": {"type": "log-law", "ks": 0.02}, "boundaries": [
              {"type": "unit-discharge", "side": "west", "q": [0, 1, 2, 1, 0]},
              {"type": "radiation", "side": "east"}]}
            """;
        string path = Path.Combine(TestContext.CurrentContext.WorkDirectory, $"{build}.cche2d");
        double[] expected = new double[Rows * Columns];
        double[] continued = new double[Rows * Columns];
        Assert.That(library.Create(mesh, Settings, out nint model), Is.Zero);
        Assert.That(library.RunUntil(model, 300), Is.Zero);
        Assert.That(library.Save(model, path), Is.Zero);
        Assert.That(library.Load(path, out nint loaded), Is.Zero);
        Assert.That(library.Step(model, 40) + library.Step(loaded, 40), Is.Zero);
        Assert.That(library.GetField(model, "k", location: 0, expected), Is.Zero);
        Assert.That(library.GetField(loaded, "k", location: 0, continued), Is.Zero);
        Assert.That(continued, Is.EqualTo(expected).And.Some.GreaterThan(1e-3));
    }

    [TestCase("{", "not valid JSON")]
    [TestCase("[]", "must be an object")]
    [TestCase("""{"dt": 1, "dt": 2}""", "not valid JSON")]
    [TestCase("""{"surfce": 1}""", "Did you mean 'surface'?")]
    [TestCase("""{"depth": [[1, 2], [3]]}""", "2 values in row 0 but 1 in row 1")]
    [TestCase("""{"depth": {"array": "h"}}""", "Unknown array 'h'")]
    [TestCase("""{"\ud800": 1}""", "not valid JSON")]
    [TestCase("""{"solver": "\ud800"}""", "solver")]
    public void BadSettingsGiveAMessageAndNoModel(string settings, string message)
    {
        Assert.That(library.Create(mesh, settings, out nint model), Is.EqualTo(InputError));
        Assert.That(library.LastError, Does.Contain(message));
        Assert.That(model, Is.EqualTo(nint.Zero));
    }

    [Test]
    public void BadBuffersAreRefused()
    {
        library.Create(mesh, "{}", out nint model);
        Assert.That(library.GetField(model, "depth", location: 0, new double[7]), Is.EqualTo(InputError));
        Assert.That(library.LastError, Does.Contain("7 values").And.Contain("205 nodes"));
        Assert.That(library.GetField(model, "depth", location: 2, new double[205]), Is.EqualTo(InputError));
        Assert.That(library.GetTime(model, null), Is.EqualTo(InputError));
        Assert.That(library.MeshCreate(Rows, Columns, null, Y, Bed, out _), Is.EqualTo(InputError));
        Assert.That(library.LastError, Is.EqualTo("x is a null pointer."));
        Assert.That(library.MeshCreate(1L << 40, 1L << 40, X, Y, Bed, out _), Is.EqualTo(InputError));
    }

    [Test]
    public void BadHandlesAreRefused()
    {
        library.Create(mesh, "{}", out nint freed);
        library.Free("free", freed);
        foreach (nint handle in new[] { 0, 12345, mesh, freed })
        {
            Assert.That(library.Step(handle, 1), Is.EqualTo(HandleError));
            Assert.That(library.Free("free", handle), Is.EqualTo(HandleError));
        }
    }

    [Test]
    public void DivergenceIsAStatus()
    {
        const string Settings = """
            {"depth": 1, "boundaries": [{"type": "discharge", "side": "west", "q": 1e200}]}
            """;
        library.Create(mesh, Settings, out nint model);
        Assert.That(library.Step(model, 1000), Is.EqualTo(SolverError));
        Assert.That(library.LastError, Does.Contain("diverges"));
    }
}

using System.Globalization;

namespace Cche2d.Tests;

/// <summary>The public class, used as a .NET program would.</summary>
internal sealed class RiverModelTests
{
    private const int Rows = 3;
    private const int Columns = 41;
    private const double Width = 20;
    private const double Slope = 1e-3;

    private const string Settings = """
        {"friction": {"type": "manning", "n": 0.03}, "boundaries": [
            {"type": "discharge", "side": "west", "q": 30},
            {"type": "normal-depth", "side": "east", "slope": 0.001}]}
        """;

    [Test]
    public void AChannelSettlesAtManningsDepth()
    {
        using var model = Channel();
        double normalDepth = Math.Pow(30 / Width * 0.03 / Math.Sqrt(Slope), 0.6);

        Assert.That(model.SpinUp());
        Assert.That(model.Shape, Is.EqualTo((Rows, Columns)));
        Assert.That(model.Sample("depth", 500, 10), Is.EqualTo(normalDepth).Within(0.1).Percent);
        Assert.That(model.Discharge("east"), Is.EqualTo(-30).Within(0.1).Percent);
    }

    [Test]
    public void AWarningComesAtTheStepThatShowsIt()
    {
        using var model = Channel(
            """
            {"dt": 10, "depth": 1, "boundaries": [
                {"type": "discharge", "side": "west",
                 "q": {"type": "series", "times": [0, 100], "values": [1, 2]}}]}
            """
        );
        List<double> times = [];
        model.Warned += _ => times.Add(model.Time);

        model.RunUntil(500);

        Assert.That(times, Has.One.Items.And.All.EqualTo(110));
        Assert.That(model.Time, Is.EqualTo(500));
    }

    [Test]
    public void ALoadedModelGoesOnWithTheSameBits()
    {
        string path = Path.GetTempFileName();
        using var model = Channel();
        model.SetField("depth", [.. Enumerable.Repeat(1.0, (Rows - 1) * (Columns - 1))], atCells: true);
        model.RunUntil(100);
        model.Save(path);
        using var loaded = RiverModel.Load(path);
        File.Delete(path);

        model.RunUntil(200);
        loaded.RunUntil(200);

        Assert.That(loaded.Time, Is.EqualTo(200));
        Assert.That(loaded.GetField("u"), Is.EqualTo(model.GetField("u")).And.Some.Positive);
    }

    [Test]
    public void AHostWithDecimalCommasKeepsItsCultureAndItsNumbers()
    {
        var before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            using var model = Channel();
            model.SetBoundary("west", 12.5);
            model.RunUntil(100);

            Assert.That(model.Volume("west"), Is.EqualTo(1250).Within(1e-9));
            Assert.That(CultureInfo.CurrentCulture, Is.SameAs(commas));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Test]
    public void MisuseIsAnExceptionThatNamesItsCause()
    {
        var model = Channel();

        AssertRefused(
            () => RiverModel.Create(2, 2, [0, 1, 0, 1], [0, 0, 1], [0, 0, 0, 0], "{}"),
            "y holds 3"
        );
        AssertRefused(() => RiverModel.OpenCase("no-such.toml"), "no-such.toml");
        AssertRefused(() => model.GetField("dept"), "depth");
        AssertRefused(() => model.SetBoundary("west", double.NaN), "NaN");
        Assert.That(() => model.GetField(null!), Throws.ArgumentNullException);
        model.Dispose();
        model.Dispose();
        Assert.That(() => model.RunUntil(1), Throws.TypeOf<ObjectDisposedException>());
    }

    [TestCase("""{"friction": {"type": "manning", "n": 0.03, "n": 0.04}}""", "friction.n")]
    [TestCase("""{"boundaries": [{"q": 1}, {"q": 1, "\u0071": 2}]}""", "boundaries[1].q")]
    public void ARepeatedKeyIsNamed(string settings, string key) =>
        AssertRefused(() => Channel(settings), $"{key} is given twice");

    private static void AssertRefused(TestDelegate call, string cause) =>
        Assert.That(call, Throws.TypeOf<InputException>().With.Message.Contains(cause));

    /// <summary>1000 m long, and dry.</summary>
    private static RiverModel Channel(string settings = Settings)
    {
        var nodes = Enumerable.Range(0, Rows * Columns);
        double[] x = [.. nodes.Select(node => 25.0 * (node % Columns))];
        double[] y = [.. nodes.Select(node => Width / (Rows - 1) * (node / Columns))];
        double[] bed = [.. x.Select(along => Slope * (1000 - along))];
        return RiverModel.Create(Rows, Columns, x, y, bed, settings);
    }
}

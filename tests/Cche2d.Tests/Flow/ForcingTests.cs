using Cche2d.Forcings;

namespace Cche2d.Tests.Flow;

internal sealed class ForcingTests
{
    private static readonly Series Peak = new([10, 20, 40], [0, 100, 50]);

    [TestCase(-5, 0)]
    [TestCase(15, 50)]
    [TestCase(20, 100)]
    [TestCase(30, 75)]
    [TestCase(99, 50)]
    public void SeriesIsLinearInsideAndConstantOutside(double time, double expected) =>
        Assert.That(Peak.At(time), Is.EqualTo(expected));

    [Test]
    public void MeanIsExactAcrossPoints() =>
        Assert.That(Peak.Mean(0, 50), Is.EqualTo((500 + 1500 + 500) / 50.0).Within(1e-13));

    [Test]
    public void GammaHydrographMeanIsItsIntegral([Values(0.5, 4, 300)] double shape)
    {
        var flood = new GammaHydrograph(baseValue: 10, peak: 110, startTime: 50, peakTime: 250, shape);
        double sum = Enumerable.Range(0, 400_000).Sum(n => flood.At((n + 0.5) / 1000));
        Assert.That((flood.At(0), flood.At(250)), Is.EqualTo((10.0, 110.0)));
        Assert.That(flood.At(450), Is.EqualTo(10 + 100 * Math.Pow(2 / Math.E, shape)).Within(1e-12));
        Assert.That(flood.Mean(0, 400), Is.EqualTo(sum / 400_000).Within(1e-6));
    }

    [Test]
    public void StepsStopAtBendsButNotAtPointsOnALine()
    {
        Assert.That(Peak.Reach(12, 100), Is.EqualTo(20));
        Assert.That(new Series([0, 1, 2, 3, 4], [0, 2, 4, 6, 0]).Reach(0, 10), Is.EqualTo(3));
    }
}

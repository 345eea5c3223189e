using Cche2d.Transport;

namespace Cche2d.Tests.Transport;

internal sealed class AdvectionTests
{
    [TestCase(1, 1, 0.5, Description = "a straight line")]
    [TestCase(1, 2, 0.875, Description = "the parabola through 0, 1, 3, read at 1.5, less 1")]
    [TestCase(-1, -2, -0.875)]
    [TestCase(1, -1, 0, Description = "an extremum")]
    [TestCase(0.1, 2, 0.1, Description = "bound by the step behind")]
    [TestCase(8, 0.1, 0.1, Description = "bound by the downwind value")]
    public void MubsQuickIsQuickWithinItsBounds(double behind, double ahead, double expected) =>
        Assert.That(
            MubsQuick.Increment(new Wide(behind), new Wide(ahead), default)[0],
            Is.EqualTo(expected).Within(1e-15)
        );

    [TestCase(1, 1.5, 0.75)]
    [TestCase(0.2, 1, 0.2)]
    [TestCase(-1, 1, 0)]
    public void MubsIsCentralWithinItsBounds(double behind, double ahead, double expected) =>
        Assert.That(Mubs.Increment(new Wide(behind), new Wide(ahead), default)[0], Is.EqualTo(expected));

    [Test]
    public void ExponentialIsUpwindedByItsPecletNumber(
        [Values(0.01, 0.049, 0.051, 1, 7, 300)] double peclet,
        [Values] bool monotone
    )
    {
        double effective = monotone ? Math.Atan(peclet) : peclet;
        double upwinding = (Math.Sinh(effective) - effective) / (Math.Cosh(effective) - 1);
        Assert.That(
            Exponential.Increment(new Wide(monotone ? 1 : -1), new Wide(2), new Wide(peclet))[0],
            Is.EqualTo(1 - upwinding).Within(1e-8)
        );
    }

    [TestCase(0, 1, 1)]
    [TestCase(1e120, -1, 0)]
    [TestCase(1e120, 1, 1 - 0.48408)]
    public void ExponentialIsSafeAtExtremePecletNumbers(double peclet, double behind, double expected) =>
        Assert.That(
            Exponential.Increment(new Wide(behind), new Wide(2), new Wide(peclet))[0],
            Is.EqualTo(expected).Within(1e-4)
        );
}

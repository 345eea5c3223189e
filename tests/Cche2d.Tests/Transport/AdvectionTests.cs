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
        Assert.That(MubsQuick.Increment(new(behind), new(ahead))[0], Is.EqualTo(expected).Within(1e-15));
}

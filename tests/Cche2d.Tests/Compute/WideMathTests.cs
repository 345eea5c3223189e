namespace Cche2d.Tests.Compute;

internal sealed class WideMathTests
{
    [Test]
    public void InverseCubeRootIsGoodToRoundOff()
    {
        for (double x = 1e-30; x < 1e10; x *= 1.037)
        {
            double product = InverseCubeRoot(new Wide(x))[0] * Math.Cbrt(x);
            Assert.That(product, Is.EqualTo(1).Within(1e-15), $"x = {x}");
        }
    }

    [Test]
    public void ExpAndLogAgreeWithThoseOfTheRuntime()
    {
        for (double x = -699; x < 700; x += 0.173)
        {
            Assert.That(
                Transcendentals.Exp(new Wide(x))[0] / Math.Exp(x),
                Is.EqualTo(1).Within(2e-13),
                $"x = {x}"
            );
        }

        for (double x = 1e-300; x < 1e300; x *= 1.137)
        {
            double allowed = 1e-14 * Math.Abs(Math.Log(x));
            Assert.That(
                Transcendentals.Log(new Wide(x))[0],
                Is.EqualTo(Math.Log(x)).Within(allowed),
                $"x = {x}"
            );
        }
    }

    [Test]
    public void PositivePartKeepsNaN() => Assert.That(Positive(new Wide(double.NaN))[0], Is.NaN);

    [Test]
    public void CompensatedSumKeepsSmallTerms()
    {
        var total = default(CompensatedSum) + 1e16;
        for (int n = 0; n < 1000; n++)
        {
            total += 0.25;
        }

        Assert.That((total + -1e16).Value, Is.EqualTo(250));
    }
}

using Cche2d.Meshes;
using static Cche2d.Tests.TestMeshes;

namespace Cche2d.Tests.Meshes;

internal sealed class ElementTests
{
    private static readonly Analytic Linear = new(p => 7 + 3 * p.X - 2 * p.Y, _ => new Point(3, -2));

    private static readonly Analytic Smooth = new(
        p => Math.Sin(3 * p.X) * Math.Exp(p.Y),
        p => Math.Exp(p.Y) * new Point(3 * Math.Cos(3 * p.X), Math.Sin(3 * p.X))
    );

    [Test]
    public void NineNodeGradientIsExactForLinearFieldsUpToTheRim([Values(1, -1)] int handedness) =>
        Assert.That(NineNodeError(Warped(16, 0.4, handedness), Linear, margin: 0), Is.LessThan(1e-12));

    [Test]
    public void FourNodeGradientIsExactForLinearFieldsWithAnyWeights(
        [Values(1, -1)] int handedness,
        [Values(0, 5)] double scatter
    ) => Assert.That(FourNodeError(Warped(16, 0.4, handedness), Linear, scatter), Is.LessThan(1e-12));

    [Test]
    public void NineNodeGradientIsExactForQuadraticsOnAStretchedMesh()
    {
        var quadratic = new Analytic(
            p => p.X * p.X + p.X * p.Y - 2 * p.Y * p.Y,
            p => new Point(2 * p.X + p.Y, p.X - 4 * p.Y)
        );
        var mesh = Map(8, 8, (s, t) => new Point(Math.Exp(3 * s), t + t * t));
        Assert.That(NineNodeError(mesh, quadratic, margin: 1), Is.LessThan(1e-11));
    }

    [Test]
    public void NineNodeGradientIsOfSecondOrder()
    {
        double coarse = NineNodeError(Warped(64), Smooth, margin: 1);
        double fine = NineNodeError(Warped(128), Smooth, margin: 1);
        Assert.That(Math.Log2(coarse / fine), Is.EqualTo(2).Within(0.1));
    }

    [Test]
    public void FourNodeGradientIsOfSecondOrder()
    {
        double coarse = FourNodeError(Warped(64), Smooth, scatter: 0);
        double fine = FourNodeError(Warped(128), Smooth, scatter: 0);
        Assert.That(Math.Log2(coarse / fine), Is.EqualTo(2).Within(0.1));
    }

    private static double NineNodeError(Mesh mesh, Analytic field, int margin)
    {
        using var pool = new FieldPool(new Layout(mesh.Rows, mesh.Columns));
        var geometry = new Geometry(mesh, pool);
        var phi = Fill(pool.Allocate(), Nodes(geometry), field.Value);
        var element = geometry.Element;
        return Nodes(geometry, margin)
            .Max(node => Miss(element.Gradient(phi, geometry.NodeArea, node.K), field.Gradient(node.Place)));
    }

    private static double FourNodeError(Mesh mesh, Analytic field, double scatter)
    {
        using var pool = new FieldPool(new Layout(mesh.Rows, mesh.Columns));
        var geometry = new Geometry(mesh, pool);
        var random = new Random(2);
        var phi = Fill(pool.Allocate(), Cells(geometry), field.Value);
        var xiWeight = Weights();
        var etaWeight = Weights();
        var velocity = new VectorField(Weights(), Weights());
        var element = new FourNodeElement(geometry, xiWeight, etaWeight, velocity);
        return Nodes(geometry, margin: 1)
            .Max(node => Miss(element.Gradient(phi, Wide.One, node.K), field.Gradient(node.Place)));

        Field Weights() => Fill(pool.Allocate(), Nodes(geometry), _ => 1 + scatter * random.NextDouble());
    }

    private static double Miss((Wide X, Wide Y) computed, Point exact) =>
        (new Point(computed.X[0], computed.Y[0]) - exact).Length;

    private sealed record Analytic(Func<Point, double> Value, Func<Point, Point> Gradient);
}

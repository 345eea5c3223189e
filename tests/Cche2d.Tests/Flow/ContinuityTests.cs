using Cche2d.Flow.MassBalance;
using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Tests.Flow;

internal sealed class ContinuityTests
{
    [Test]
    public void ADeficitThatCirclesAmongEmptyCellsIsSettled()
    {
        var mesh = TestMeshes.Map(3, 2, (s, t) => new Point(3 * s, 2 * t));
        using var pool = new FieldPool(new Layout(mesh.Rows, mesh.Columns));
        using var team = new WorkerTeam(1);
        var constants = new FlowConstants(Gravity: 9.81, DryDepth: 1e-3, WaterViscosity: 0);
        var flow = new FlowFields(new Geometry(mesh, pool), pool, constants);
        var xi = flow.Xi.Flux;
        var eta = flow.Eta.Flux;
        nint above = flow.Geometry.Stride;

        // Four cells pass 1 m³/s round their common node, and a trickle leaves the ring.
        xi.At(1) = 1;
        eta.At(above + 1) = 1;
        xi.At(above + 1) = -1;
        eta.At(above) = -1;
        xi.At(2) = 1e-12;
        var sweep = new Sweep(new Region(pool.Layout), team);
        new Continuity(flow, sweep, conduits: []).Move(isPast: false, duration: 1);

        double[] depths = [.. flow.Geometry.ActiveCells().Select(k => flow.Now.Depth.At(k))];
        Assert.That(depths, Is.All.InRange(0, 1e-14));
    }
}

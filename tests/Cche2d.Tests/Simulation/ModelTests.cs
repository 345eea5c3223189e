using Cche2d.Meshes;
using static Cche2d.Tests.TestMeshes;

namespace Cche2d.Tests.Simulation;

internal sealed class ModelTests
{
    private static readonly Mesh Valley = Map(
        160, 60, (s, t) => new(800 * s, 300 * t), p => 1e-3 * (800 - p.X) + 0.03 * Math.Abs(p.Y - 150 - 40 * Math.Sin(p.X / 90)));

    [Test]
    public void SteppingAllocatesNothing([Values(1, 2)] int threads, [Values("auto", "sip")] string solver)
    {
        using var model = NewModel(Valley, $$$"""
            {"surface": 1, "threads": {{{threads}}}, "solver": "{{{solver}}}", "boundaries": [
              {"type": "discharge", "side": "west", "q": {"type": "series", "times": [0, 30, 900], "values": [0, 60, 90]}},
              {"type": "stage", "side": "east", "level": 1}]}
            """);
        model.Step(30);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.Step(60);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }
}

using Cche2d.Flow;
using Cche2d.Flow.Boundaries;

namespace Cche2d.Simulation;

/// <summary>Volumes in m³ since the start of the run.</summary>
/// <param name="Error">What the model holds beyond what the other entries account for.</param>
internal readonly record struct Budget(double Initial, double Stored, double Inflow, double Outflow, double Sources, double Error);

/// <summary>Books what crosses the boundaries, and measures the store independently of it.</summary>
internal sealed class WaterBudget
{
    private readonly FlowFields flow;
    private double initial;
    private CompensatedSum inflow, outflow, sources;

    public WaterBudget(FlowFields flow)
    {
        this.flow = flow;
        initial = Stored();
    }

    public Budget Read()
    {
        double stored = Stored();
        return new(initial, stored, inflow.Value, outflow.Value, sources.Value, stored - initial - (inflow.Value - outflow.Value) - sources.Value);
    }

    /// <summary>Each boundary's net volume in the step counts as inflow or as outflow.</summary>
    public void Book(BoundarySet boundaries, StepPlan plan)
    {
        foreach (var boundary in boundaries.Open)
        {
            double volume = boundary.VolumeIn(plan);
            inflow += Math.Max(volume, 0);
            outflow += Math.Max(-volume, 0);
        }
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("water.initial", ref initial);
        visitor.Visit("water.inflow", ref inflow);
        visitor.Visit("water.outflow", ref outflow);
        visitor.Visit("water.sources", ref sources);
    }

    public void BookSource(double volume) => sources += volume;

    public double Stored()
    {
        CompensatedSum volume = default;
        var layout = flow.Geometry.Layout;
        for (nint k = 0, end = layout.Index(layout.Rows, 0); k < end; k++)
        {
            volume += flow.Geometry.CellArea.At(k) * flow.Now.Depth.At(k);
        }

        return volume.Value;
    }
}

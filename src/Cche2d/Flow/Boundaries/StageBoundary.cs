using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;

namespace Cche2d.Flow.Boundaries;

/// <summary>A water level that is given in time.</summary>
internal sealed class StageBoundary(FlowFields flow, string name, BoundaryEdge[] edges, Forcing forcing)
    : LevelBoundary(flow, name, edges, forcing)
{
    public override void Predict(double time) => Hold(Stage(time));

    protected override double FirstLevel(double time) => Stage(time);

    protected override double NextLevel(StepPlan plan, Section section) => Stage(plan.EndTime);

    private double Stage(double time) => Forcing!.At(time) - Flow.Geometry.Datum;
}

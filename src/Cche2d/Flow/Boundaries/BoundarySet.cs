using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Boundaries;

/// <summary>All the boundaries of a model, as the stages of a step call on them.</summary>
internal sealed class BoundarySet(FlowFields flow, OpenBoundary[] open)
{
    private readonly DischargeInlet[] inlets = [.. open.OfType<DischargeInlet>()];
    private readonly StageBoundary[] stages = [.. open.OfType<StageBoundary>()];
    private readonly Walls walls = new(flow);

    public ReadOnlySpan<OpenBoundary> Open => open;

    /// <summary>The cells that water from outside reaches first.</summary>
    public nint[] InnerCells() => [.. open.SelectMany(boundary => boundary.Edges).Select(edge => edge.Cell)];

    public OpenBoundary[] Named(string name)
    {
        OpenBoundary[] found = [.. open.Where(boundary => boundary.Name == name)];
        return found.Length > 0 ? found : throw Names.Unknown("boundary", name, [.. open.Select(boundary => boundary.Name).Distinct()]);
    }

    public void Restart(double time)
    {
        foreach (var boundary in open)
        {
            boundary.Restart(time);
        }
    }

    public void Save() => CopyGhosts(flow.Now, flow.Start);

    public void Restore() => CopyGhosts(flow.Start, flow.Now);

    /// <summary>When the surface inside has been extrapolated in time, the stages follow.</summary>
    public void BeginStages(StepPlan plan)
    {
        foreach (var stage in plan.Foresight > 0 ? stages : [])
        {
            stage.SetLevel(plan.StartTime + plan.Foresight * plan.Duration);
        }
    }

    public void BeginInflow(StepPlan plan)
    {
        foreach (var inlet in inlets)
        {
            inlet.Begin(plan);
        }
    }

    public void ShareInflow()
    {
        foreach (var inlet in inlets)
        {
            inlet.Share();
        }
    }

    public void WetInlets()
    {
        foreach (var inlet in inlets)
        {
            inlet.WetNodes();
            inlet.ExtendSlope();
        }
    }

    public void ConstrainVelocity()
    {
        walls.Project(flow.Now.Velocity);
        foreach (var inlet in inlets)
        {
            inlet.SetVelocity(walls);
        }
    }

    /// <summary>What an inlet imposes is no rate to coast on.</summary>
    public void ConstrainAcceleration() => walls.Project(flow.PastAcceleration);

    public void AddMomentum(TransportAssembly transport, VectorField residual, double tau)
    {
        foreach (var boundary in open)
        {
            boundary.AddMomentum(transport.Matrix, residual);
        }

        walls.Constrain(transport, residual, tau);
    }

    public void SetCorrection(Field correction, double time)
    {
        foreach (var stage in stages)
        {
            stage.SetCorrection(correction, time);
        }
    }

    public void ApplyCorrection(Field correction)
    {
        foreach (var stage in stages)
        {
            stage.ApplyCorrection(correction);
        }
    }

    private void CopyGhosts(FlowState from, FlowState to)
    {
        foreach (var stage in stages)
        {
            stage.CopyGhosts(from, to);
        }
    }
}

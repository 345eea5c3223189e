using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A given water level, held by ghost cells that are centred on the boundary (the report's figure 3.7).
/// Water may pass either way. A level too low to hold the outflow gives way to a free overfall, and
/// supercritical outflow feels a level only if it could force a jump.
/// </summary>
internal sealed class StageBoundary : OpenBoundary
{
    public StageBoundary(FlowFields flow, string name, BoundaryEdge[] edges, Forcing forcing)
        : base(flow, name, edges, forcing)
    {
        foreach (var edge in edges)
        {
            edge.Family.Edges.Open(edge.Index);
        }
    }

    public override void Restart(double time)
    {
        foreach (var edge in Edges)
        {
            Flow.Geometry.CellBed.At(edge.Ghost) = edge.Bed;
        }

        SetLevel(time);
    }

    public void SetLevel(double time)
    {
        double stage = FeltStage(time);
        foreach (var edge in Edges)
        {
            Flow.Now.Level.At(edge.Ghost) = GhostLevel(edge, stage);
        }
    }

    /// <summary>A change of level enters as a correction, so that the surface inside moves with it.</summary>
    public void SetCorrection(Field correction, double time)
    {
        double stage = FeltStage(time);
        foreach (var edge in Edges)
        {
            correction.At(edge.Ghost) = GhostLevel(edge, stage) - Flow.Now.Level.At(edge.Ghost);
        }
    }

    public void ApplyCorrection(Field correction)
    {
        foreach (var edge in Edges)
        {
            Flow.Now.Level.At(edge.Ghost) = Math.Max(Flow.Now.Level.At(edge.Ghost) + correction.At(edge.Ghost), edge.Bed);
        }
    }

    /// <summary>Sweeps do not reach ghost cells to the west and south.</summary>
    public void CopyGhosts(FlowState from, FlowState to)
    {
        foreach (var edge in Edges)
        {
            to.Level.At(edge.Ghost) = from.Level.At(edge.Ghost);
        }
    }

    public override double WaveRate(double time)
    {
        double stage = Stage(time), rate = 0;
        foreach (var edge in Edges)
        {
            rate = Math.Max(rate, WaveRate(edge, stage - edge.Bed));
        }

        return rate;
    }

    /// <summary>Inflow is at right angles. A level alone cannot define supercritical inflow, so it is at most critical.</summary>
    protected override Point IncomingVelocity(int edge, Point nodeVelocity)
    {
        var normal = Edges[edge].Normal / Edges[edge].Length;
        return Math.Min(nodeVelocity.Dot(normal), Math.Sqrt(Flow.Gravity * Flow.LevelDepthAt(Edges[edge].Ghost))) * normal;
    }

    private double Stage(double time) => Forcing.At(time) - Flow.Geometry.Datum;

    /// <summary>The level to hold: none where the section as a whole is supercritical and would sweep a jump out.</summary>
    private double FeltStage(double time)
    {
        double stage = Stage(time), outflow = 0, area = 0, width = 0, stageArea = 0;
        foreach (var edge in Edges)
        {
            if (InnerDepth(edge) > Flow.DryDepth)
            {
                (outflow, width) = (outflow - edge.Inflow, width + edge.Length);
                area += edge.Length * InnerDepth(edge);
                stageArea += edge.Length * Math.Max(stage - edge.Bed, 0);
            }
        }

        double froude = outflow / (area * Math.Sqrt(Flow.Gravity * area / (width + Tiny)) + Tiny);
        double sequentRatio = 0.5 * (Math.Sqrt(1 + 8 * froude * froude) - 1);
        return froude > 1 && stageArea < sequentRatio * area ? double.NegativeInfinity : stage;
    }

    private double InnerDepth(BoundaryEdge edge) => Math.Clamp(Flow.Now.Level.At(edge.Cell) - edge.Bed, 0, Flow.LevelDepthAt(edge.Cell));

    /// <summary>At least the depth at which the Riemann invariant u + 2c from inside gives critical flow, u = c.</summary>
    private double GhostLevel(BoundaryEdge edge, double stage)
    {
        double depth = InnerDepth(edge);
        double froude = Math.Max(-edge.Inflow, 0) / (edge.Length * depth * Math.Sqrt(Flow.Gravity * depth) + Tiny);
        return Math.Max(stage, edge.Bed + depth * Math.Pow((Math.Min(froude, 1) + 2) / 3, 2));
    }
}

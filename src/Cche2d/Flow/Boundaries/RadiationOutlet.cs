using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// The radiation condition ∂h/∂t + c ∂h/∂n = 0 (5.9, 5.10), averaged over the section. The momentum
/// equation stands in for ∂h/∂n, which gives ∂η/∂t = (∂Q/∂t) / (W (c + u)) + c (S_f − S₀). In that form it
/// lets a wave out at any Courant number, and a steady river leaves at normal depth.
/// </summary>
internal sealed class RadiationOutlet(FlowFields flow, string name, BoundaryEdge[] edges)
    : LevelBoundary(flow, name, edges, null)
{
    /// <summary>The level that the last step left (m).</summary>
    private double pastLevel;

    /// <summary>The outflow that agrees with it (m³/s).</summary>
    private double pastOutflow;

    public override void Restart(double time)
    {
        base.Restart(time);
        pastLevel = Level;
        pastOutflow = -Inflow;
    }

    /// <summary>The residual that the passes left is carried over, so that it does not accumulate.</summary>
    public override void Accept(StepPlan plan)
    {
        var section = Measure(plan.ImplicitTime) with { Admittance = 0 };
        pastLevel = NextLevel(plan, section);
        pastOutflow = section.Outflow;
    }

    public override void Visit(IStateVisitor visitor, string prefix)
    {
        base.Visit(visitor, prefix);
        visitor.Visit(prefix + "past_level", ref pastLevel);
        visitor.Visit(prefix + "past_outflow", ref pastOutflow);
    }

    /// <summary>One Newton step, in which the outflow falls by the admittance as the level rises.</summary>
    protected override double NextLevel(StepPlan plan, Section section)
    {
        if (section.Area == 0)
        {
            return LowestBed;
        }

        double celerity = Math.Sqrt(Flow.Gravity * section.Depth);
        double travel = celerity * plan.Duration;
        double perOutflow = 1 / (section.Width * (celerity + Math.Max(section.Outflow, 0) / section.Area));
        double waveRise = perOutflow * (section.Outflow - pastOutflow);
        double frictionRise = travel * (section.FrictionSlope - BedSlope());
        double residual = pastLevel + waveRise + frictionRise - Level;

        // S_f ∝ Q² / h^(10/3). From rest, its secant to uniform flow stands in for a tangent of zero.
        double friction = Math.Max(Math.Abs(section.FrictionSlope), BedSlope());
        double outflowScale = Math.Max(Math.Abs(section.Outflow), 0.05 * celerity * section.Area);
        double byOutflow = perOutflow + travel * 2 * friction / outflowScale;
        double byDepth = travel * (10.0 / 3) * friction / section.Depth;
        double derivative = 1 + byDepth + byOutflow * section.Admittance;
        return Math.Max(Level + residual / derivative, LowestBed);
    }

    /// <summary>
    /// S₀, the mean fall of the wet bed towards the opening; an adverse one counts as none.
    /// </summary>
    private double BedSlope()
    {
        double fall = 0;
        double area = 0;
        foreach (var edge in Edges)
        {
            double weight = edge.Length * InnerDepth(edge);
            double distance = edge.Length / edge.Family.Edges.Shape.At(edge.Index);
            fall += weight * (Flow.Geometry.CellBed.At(edge.Cell) - edge.Bed) / distance;
            area += weight;
        }

        return Math.Max(fall / (area + Tiny), 0);
    }
}
